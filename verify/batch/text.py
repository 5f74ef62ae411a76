"""A batch's audit in words, and as the row of a paper's table. Intervals are rounded outwards."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction

from ctvrp.io.text.messages import listed
from ctvrp.quantities.numbers import show
from ctvrp.report.display import counted, plain
from verify.batch.summary import AuditedBatch

_INVALID_PLANS = "Invalid plans"
_LATEX_WORDS = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}


def interval(ends: Sequence[float | None] | None, places: int = 6, unit: str = "") -> str:
    """One figure if the ends are equal.

    >>> interval([1.23456, 1.23456], 3), interval([1.2346, 1.2351], 3), interval([1.5, None], 1)
    ('1.235', '1.234 to 1.236', 'at least 1.5')
    """
    least, most = ends or (None, None)
    if least is None:
        return "-"
    if least == most:
        text = f"{least:.{places}f}"
        return f"<{show(1, places)}{unit}" if least and not float(text) else f"{text}{unit}"
    lower = show(math.floor(Fraction(least) * 10**places), places) + unit
    if most is None:
        return f"at least {lower}"
    return f"{lower} to {show(math.ceil(Fraction(most) * 10**places), places)}{unit}"


def figure(value: float | None, places: int = 6) -> str:
    return interval([value, value], places)


def gap(ends: Sequence[float] | None) -> str:
    return interval(ends and [100 * end for end in ends], 3, "%")


def has_plans(found: AuditedBatch) -> bool:
    return any(found.verdicts.values())


def _with_valid_plans(found: AuditedBatch) -> AuditedBatch:
    return AuditedBatch(entry for entry in found.entries if entry.gap is not None)


def headline(found: AuditedBatch) -> str:
    if found.mean_gap is None:
        return f"The mean optimum is {interval(found.mean_optimum)}."
    valid = _with_valid_plans(found).instances
    plans = counted(valid, "valid plan" if valid < found.instances else "plan")
    return f"The mean gap of {plans} to the optimum is {gap(found.mean_gap)}."


def progress(found: AuditedBatch) -> str:
    proved = f"{found.proved:,} of {found.instances:,} proved"
    if found.mean_gap is None:
        return f"{proved}; mean optimum {interval(found.mean_optimum, 4)}"
    return f"{proved}, {found.invalid:,} invalid; mean gap {gap(found.mean_gap)}"


def facts(found: AuditedBatch) -> list[tuple[str, str]]:
    """The main figures, each after its label."""
    variants = listed(found.variants, most=3)
    rows = [("Instances", f"{found.instances:,} ({variants})"), ("Proved optima", f"{found.proved:,}")]
    if found.infeasible:
        rows.append(("Without any plan", f"{found.infeasible:,}"))
    rows.append(("Mean optimum", interval(found.mean_optimum)))
    if not has_plans(found):
        return rows
    verdicts = found.verdicts
    rows += [
        ("Mean cost", figure(found.mean_cost)),
        ("Mean gap", gap(found.mean_gap)),
        ("Optimal plans", f"{verdicts['confirmed']:,}"),
        ("Above the optimum", f"{verdicts['refuted']:,}"),
        (_INVALID_PLANS, f"{found.invalid:,}"),
    ]
    if verdicts["undecided"]:
        rows.append(("Undecided", f"{verdicts['undecided']:,}"))
    return rows


def notes(found: AuditedBatch) -> list[str]:
    """What a reader of the figures must know besides."""
    sentences = []
    if not all(entry.understood for entry in found.entries):
        sentences.append("An array was not understood. The figures are those of the problem without it.")
    valid = _with_valid_plans(found)
    if 0 < valid.instances < found.instances:
        sentences.append(
            "The mean cost and gap are of the valid plans, whose instances have a mean optimum of "
            f"{interval(valid.mean_optimum)}."
        )
    if found.mispriced:
        sentences.append(f"The stated cost is off by more than 1% in {counted(found.mispriced, 'plan')}.")
    if borderline := sum(entry.checked.borderline for entry in found.entries if entry.checked):
        sentences.append(
            f"A limit is passed by less than the noise of float32 in {counted(borderline, 'plan')}, "
            "which counts as valid."
        )
    unsettled = [entry for entry in found.entries if not entry.bounds.settled]
    if unsettled:
        which = listed(entry.index for entry in unsettled)
        advice = "More time narrows the intervals."
        remarks = dict.fromkeys(entry.bounds.remark or advice for entry in unsettled)
        noun = "instance" if len(unsettled) == 1 else "instances"
        sentences.append(f"The optimum is open in {noun} {which}. {' '.join(remarks)}")
    if found.from_ledger:
        sentences.append(
            f"The ledger gave the optimum of {counted(found.from_ledger, 'instance')}. Its plans were "
            "checked again, and its proofs were not."
        )
    if found.tolerance:
        place = 10.0 ** math.ceil(math.log10(found.tolerance))
        sentences.append(f"Distances are unrounded, and each optimum holds to within {place:.0e}.")
    return sentences


def describe(found: AuditedBatch) -> str:
    lines = []
    for label, value in facts(found):
        lines.append(f"{label:<19}{value}")
        if label == _INVALID_PLANS:
            lines += [f"  {cause}: {plans:,}" for cause, plans in found.causes.items()]
    return "\n".join([headline(found), "", *lines, "", *notes(found)]).rstrip()


def paper_cells(found: AuditedBatch, method: str) -> dict[str, str]:
    """By heading. All the means are over the same instances: those with a valid plan."""
    valid = _with_valid_plans(found)
    return {
        "Method": plain(method),
        "Valid": f"{valid.instances}/{found.instances}",
        "Optimal": str(found.verdicts["confirmed"]),
        "Obj.": figure(found.mean_cost, 4),
        "Optimum": interval(valid.mean_optimum, 4),
        "Gap": gap(found.mean_gap),
    }


def latex_rows(cells: dict[str, str]) -> str:
    r"""The headings and the row.

    >>> print(latex_rows({"Method": "my_model", "Gap": "<0.001%"}))
    Method & Gap \\
    my\_model & $<$0.001\% \\
    """

    def escaped(cell: str) -> str:
        cell = re.sub(r"[\\~^&%$#_{}]", lambda sign: _LATEX_WORDS.get(sign[0], f"\\{sign[0]}"), cell)
        return re.sub(r"[<>|[]", r"$\g<0>$", cell)

    return "\n".join(" & ".join(map(escaped, row)) + r" \\" for row in (cells, cells.values()))


def markdown_rows(cells: dict[str, str]) -> str:
    values = [re.sub(r"[\\|*_`<[]", r"\\\g<0>", cell) for cell in cells.values()]
    return "\n".join(f"| {' | '.join(row)} |" for row in (cells, ["---"] * len(cells), values))
