"""The findings as data: the JSON document, and the table for a spreadsheet."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ctvrp.io.tables.sheets import write_table
from ctvrp.quantities.numbers import as_decimal
from ctvrp.report.how_read import how_read_document
from verify.audit.claims.case import fingerprint
from verify.audit.entry import Entry, tally
from verify.audit.reports.measures import Measures, measures
from verify.audit.reports.methods import summaries
from verify.audit.reports.summary import finding_sentence

_COLUMNS = (
    *("id", "verdict", "claimed", "optimum", "best", "bound", "evidence", "reason"),
    *("instance", "vehicles", "capacity", "n0", "decimals", "metric", "fleet"),
    *Measures._fields,
    *("routes", "witness", "certificate", "instance_hash", "seconds", "command"),
    *("column", "reading", "gap", "standing", "bound_is_certain", "figure", "vehicle_types", "method"),
)


def document(entries: Sequence[Entry], flags: Sequence[str]) -> dict[str, Any]:
    """What `--json` prints. `flags` are those that chose the evidence."""
    records = [_record(*each, flags) for each in zip(entries, measures(entries), strict=True)]
    return {
        "claims": records,
        "summary": tally(entries),
        "finding": finding_sentence(entries),
        "convention": entries[0].convention or None,
        "methods": [summary.as_json() for summary in summaries(entries)],
        "versions": versions(entries),
    }


def write_results(path: Path, entries: Sequence[Entry], flags: Sequence[str]) -> None:
    records = document(entries, flags)["claims"]
    for record in records:
        record["routes"] = " | ".join(" ".join(map(str, route)) for route in record["routes"])
        record["vehicle_types"] = " | ".join(map(str, record["vehicle_types"]))
    write_table(path, _COLUMNS, ([record[column] for column in _COLUMNS] for record in records))


def versions(entries: Sequence[Entry]) -> dict[str, str]:
    """Of the libraries that judged the claims. Workers and earlier runs may have had different ones."""
    seen: dict[str, dict[str, None]] = {}
    for entry in entries:
        for library, version in entry.finding.versions.items():
            seen.setdefault(library, {})[version] = None
    return {library: ", ".join(found) for library, found in seen.items()}


def _record(entry: Entry, measured: Measures, flags: Sequence[str]) -> dict[str, Any]:
    claim = entry.claim
    finding = entry.finding
    problem = entry.case.problem if entry.case else None
    return {
        "id": claim.id,
        "verdict": finding.verdict,
        "claimed": entry.claimed,
        "optimum": entry.optimum,
        "reason": entry.reason,
        "routes": [[problem.ids[node] for node in route] for route in finding.routes] if problem else [],
        "vehicle_types": finding.types,
        "figure": problem and ("score" if entry.is_score else "cost"),
        "vehicles_used": claim.routes_used,
        "best": entry.figure(finding.exact_cost),
        "bound": entry.figure(finding.exact_bound),
        "bound_is_certain": finding.bound_is_certain and finding.exact_bound is not None,
        "gap": entry.gap,
        "standing": entry.standing,
        "evidence": finding.evidence,
        "proof": finding.proof,
        "proved_by": finding.proved_by,
        "match": finding.match,
        "slips": finding.slips,
        "notes": entry.notes,
        "contradictions": finding.contradictions,
        "engines": finding.engines,
        "instance": claim.instance,
        "column": claim.column,
        "method": claim.method,
        "reading": entry.reading,
        "how_read": how_read_document(entry.readings),
        "vehicles": problem and problem.vehicles,
        "capacity": problem and as_decimal(problem.loads.capacity, problem.loads.decimals),
        "n0": problem and problem.n0,
        "decimals": problem and problem.decimals,
        "metric": claim.keywords.get("metric"),
        "fleet": problem and str(problem.fleet),
        **measured._asdict(),
        "witness": entry.files.get("witness"),
        "certificate": entry.files.get("certificate"),
        "instance_hash": problem and fingerprint(problem),
        "seconds": finding.seconds,
        "resumed": entry.resumed,
        "command": problem and entry.command(flags),
    }
