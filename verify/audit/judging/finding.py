"""What the audit found about one claim, as plain data that a journal can hold."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal

from ctvrp.result import Routes
from verify.rounding import Match

Verdict = Literal["refuted", "error", "undecided", "confirmed"]
VERDICTS: tuple[Verdict, ...] = ("refuted", "error", "undecided", "confirmed")
"""In the order of a report, and of the exit codes."""

Proof = Literal["certificate", "engines"]
Ground = Literal["witness", "plan check", "certificate", "engines"]


@dataclass(frozen=True)
class Finding:
    """A verdict and what it rests on. Costs are exact, in the problem's scaled units.

    `routes`, of cost `exact_cost`, are the witness if there is one, else the best plan known.
    `proof` says how the optimum was proved twice; with a proof and no `exact_optimum`, no plan exists.
    `match` says how a confirmed figure fits the optimum. `slips`, a key of released files, holds
    the likely causes: readings of the problem that reproduce a refuted figure. `mishaps` name the
    engines that failed, rather than ran out of time. `outserved` says that under `most` a plan serves more
    than the submitted one. A finding is true only if it is confirmed.
    """

    verdict: Verdict
    reason: str
    evidence: Ground | None = None
    routes: Routes = ()
    exact_cost: int | None = None
    exact_optimum: int | None = None
    exact_bound: int | None = None
    exact_plan_cost: int | None = None
    match: Match | None = None
    proof: Proof | None = None
    proved_by: tuple[str, ...] = ()
    slips: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    contradictions: tuple[str, ...] = ()
    mishaps: tuple[str, ...] = ()
    engines: dict[str, str] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    seconds: float = 0.0
    certificate: str | None = None
    outserved: bool | None = None

    def __bool__(self) -> bool:
        return self.verdict == "confirmed"

    @property
    def gap(self) -> float | None:
        """(cost - bound) / bound, for the submitted plan if it is valid; with none, for the best known."""
        cost = self.exact_cost if self.exact_plan_cost is None else self.exact_plan_cost
        bound = self.exact_bound
        if self.evidence == "plan check" or self.outserved or cost is None or bound is None:
            return None
        return 0.0 if cost == bound else (cost - bound) / bound if bound > 0 else None

    def encode(self) -> dict[str, Any]:
        """The journal's form. Its keys are released: add to them, and rename none."""
        return {key: value for key, value in asdict(self).items() if value not in (None, (), {})}

    @classmethod
    def decode(cls, entry: dict[str, Any]) -> "Finding":
        return cls(**{each.name: _frozen(entry[each.name]) for each in fields(cls) if each.name in entry})


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
