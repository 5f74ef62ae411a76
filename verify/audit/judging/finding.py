"""What the audit found about one claim, as plain data that a journal can hold."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal

from ctvrp.result import Routes
from verify.rounding import Match

Verdict = Literal["refuted", "error", "undecided", "confirmed"]
VERDICTS: tuple[Verdict, ...] = ("refuted", "error", "undecided", "confirmed")
"""In the order of a report, and of the exit codes."""

Proof = Literal["certificate", "engines"]
"""What made the second proof of an optimum: a verified certificate, or an engine of another family."""
Ground = Literal["witness", "plan check", "certificate", "engines"]
"""What a verdict rests on. A witness is a verified plan that is better than the claim."""


@dataclass(frozen=True)
class Finding:
    """A verdict and what it rests on. Costs are exact, in the problem's scaled units.

    `routes`, of cost `exact_cost`, are the witness if there is one, else the best plan known.
    `proof` says how the optimum was proved twice; with a proof and no `exact_optimum`, no plan exists.
    `match` says how a confirmed figure fits the optimum. `slips`, a key of released files, holds
    the likely causes: readings of the problem that reproduce a refuted figure. `mishaps` name the
    engines that failed, rather than ran out of time. `outserved` says that under `most` a plan serves more
    than the submitted one, and `bound_certified` that `exact_bound` is that of a verified certificate.
    `fewer_routes` says that the fewest come first, and that the witness has fewer than the claim.
    `incomparable` says that the claim has no gap, whatever the verdict: its plan is faulty, or a known plan
    serves more or has fewer routes, even one with a flaw.
    `vehicle_types` go with `routes`, and are empty where the problem has one type.
    `finer` says that the finding, with all its costs, is about `Case.finer`.
    A finding is true only if it is confirmed.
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
    bound_certified: bool | None = None
    finer: bool | None = None
    fewer_routes: bool | None = None
    vehicle_types: tuple[int, ...] = ()
    incomparable: bool | None = None

    def __bool__(self) -> bool:
        return self.verdict == "confirmed"

    @property
    def bound_is_certain(self) -> bool:
        """Whether `exact_bound` rests on more than one engine's word."""
        return self.proof is not None or self.evidence == "certificate" or bool(self.bound_certified)

    @property
    def types(self) -> tuple[int, ...]:
        """One for each of `routes`."""
        return self.vehicle_types or (0,) * len(self.routes)

    def encode(self) -> dict[str, Any]:
        """The journal's form. Its keys are released: add to them, and rename none."""
        return {key: value for key, value in asdict(self).items() if value not in (None, (), {})}

    @classmethod
    def decode(cls, entry: dict[str, Any]) -> "Finding":
        return cls(**{each.name: _frozen(entry[each.name]) for each in fields(cls) if each.name in entry})


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
