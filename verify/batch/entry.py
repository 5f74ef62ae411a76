"""All that is kept of one instance: a few figures and one plan. Its verdict follows from them."""

from dataclasses import dataclass
from typing import Any, Literal

from verify.batch.checking import CheckedPlan, agrees
from verify.batch.proving import Bounds

Verdict = Literal["confirmed", "refuted", "invalid", "undecided"]

_TIE = 1e-12
"""Lengths within this share are equal, as plans that tie on points such as 100.1 do not quite in floats."""


@dataclass(frozen=True, slots=True)
class Entry:
    """An instance, by its position in the batch, and what is known of it.

    Attributes:
        checked: The user's plan, or None without plans.
        fault: A sentence on the first fault of an invalid plan.
        understood: Whether every array of the batch was. If not, the problem may be another.
    """

    index: int
    variant: str
    bounds: Bounds
    checked: CheckedPlan | None = None
    stated_cost: float | None = None
    fault: str = ""
    understood: bool = True
    from_ledger: bool = False
    resumed: bool = False

    @property
    def optimum(self) -> float | None:
        return self.bounds.best if self.bounds.status == "optimal" else None

    @property
    def tolerance(self) -> float:
        """The most by which any plan is shorter than a proved `optimum`."""
        return 0.0 if self.optimum is None else max(0.0, self.optimum - self.bounds.bound)

    @property
    def bound(self) -> float | None:
        """A proved optimum is its own bound. None if there is no plan at all."""
        if self.bounds.status == "infeasible":
            return None
        return self.bounds.bound if self.optimum is None else self.optimum

    @property
    def valid_cost(self) -> float | None:
        return self.checked.cost if self.checked and self.checked.valid else None

    @property
    def mispriced(self) -> bool:
        if self.checked is None or self.checked.cost is None or self.stated_cost is None:
            return False
        return not agrees(self.stated_cost, self.checked.cost)

    @property
    def gap(self) -> tuple[float, float] | None:
        """The least and the most that (cost - optimum) / optimum is, for a valid plan."""
        cost = self.valid_cost
        if cost is None or self.bound is None:
            return None
        best = self.bounds.best
        return _excess(cost, cost if best is None else best), _excess(cost, self.bound)

    @property
    def verdict(self) -> Verdict | None:
        """On the claim that the plan is optimal."""
        if self.checked is None:
            return None
        if not self.understood:
            return "undecided"
        if (gap := self.gap) is None:
            return "invalid"
        if gap[0] > 0:
            return "refuted"
        return "undecided" if self.optimum is None else "confirmed"

    def as_json(self) -> dict[str, Any]:
        checked = self.checked
        gap = self.gap
        return {
            "instance": self.index,
            "variant": self.variant,
            "optimum": self.optimum,
            "bound": self.bound,
            "best": self.bounds.best,
            "cost": checked and checked.cost,
            "stated_cost": self.stated_cost,
            "gap": gap and list(gap),
            "verdict": self.verdict,
            "causes": list(checked.causes) if checked else [],
            "reason": self._reason(),
            "from_ledger": self.from_ledger,
            "best_plan": list(self.bounds.plan),
        }

    def _reason(self) -> str:
        sentences = [self.fault, self.bounds.remark]
        if self.checked and self.checked.borderline:
            sentences.append("The plan passes a limit, but by less than the noise of float32.")
        if self.bounds.status == "infeasible":
            sentences.append("The instance has no plan.")
        if self.checked and not self.understood:
            sentences.append("An array of the batch was not understood.")
        return " ".join(filter(None, sentences))


def _excess(cost: float, base: float) -> float:
    """(cost - base) / base, or 0 for a tie or less. A base is 0 only where every plan costs 0."""
    return 0.0 if cost <= base * (1 + _TIE) else cost / base - 1
