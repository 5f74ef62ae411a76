"""Saving witnesses and certificates, as files that the other commands can check."""

import re
from dataclasses import replace
from pathlib import Path

from ctvrp.console import explain
from ctvrp.errors import InputError
from ctvrp.io.plans.sol import format_sol
from ctvrp.io.text.atomic import write_atomically
from ctvrp.io.text.messages import warn
from verify.audit.claims.case import fingerprint
from verify.audit.claims.reading import WITNESS_ENDING
from verify.audit.entry import Entry


class Keeper:
    """Fills `folder`, which is made with the first file. `complete` says that every file was written."""

    def __init__(self, folder: Path, certificates: bool) -> None:
        self.folder, self._certificates = folder, certificates
        self.complete = True

    def keep(self, entry: Entry) -> None:
        """Save an entry's evidence, and let go of its certificate, which may be large."""
        finding = entry.finding
        if finding.evidence == "witness":
            text = format_sol(finding.routes, f"{entry.figure(finding.exact_cost):f}")
            self._save(entry, "witness", WITNESS_ENDING, text)
        if self._certificates and finding.certificate is not None:
            self._save(entry, "certificate", ".certificate.json", finding.certificate)
        elif self._certificates and "certificate" in (finding.proof, finding.evidence):
            warn("Some verdicts come from a run that kept no certificates; use a new journal to have those.")
        entry.finding = replace(finding, certificate=None)

    def _save(self, entry: Entry, kind: str, ending: str, text: str) -> None:
        """The name has the problem's hash, so that evidence about another problem is never replaced."""
        assert entry.case is not None
        stem = re.sub(r"[^A-Za-z0-9_]+", "-", entry.claim.id)[:60].strip("-") or "claim"
        path = self.folder / f"{stem}-{fingerprint(entry.case.problem)[:12]}{ending}"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            write_atomically(path, text)
        except (InputError, OSError) as error:
            if self.complete:
                warn(f"Not all the evidence was saved: {explain(error)}")
            self.complete = False
        else:
            entry.files[kind] = str(path)
