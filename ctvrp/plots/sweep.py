"""The chart of a sweep: the length of the best plan above, and what each further customer adds below."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ctvrp.plots.lettering import Lettering
from ctvrp.plots.palette import COLOURS, FAINT
from ctvrp.result import Result, Status
from ctvrp.sweep import Step, Sweep

_BLUE, _RED = COLOURS[:2]
_MOST_FIGURES = 36
_UNPROVED = (Status.FEASIBLE, Status.UNKNOWN)
_SERIES: tuple[tuple[str, tuple[Status, ...], str, dict[str, Any]], ...] = (
    ("proved optimum", (Status.OPTIMAL,), "cost", {"marker": "o", "color": _BLUE}),
    ("best plan, not proved", _UNPROVED, "cost", {"marker": "o", "color": _RED, "mfc": "white", "ls": ""}),
    ("lower bound", _UNPROVED, "bound", {"marker": "^", "color": _RED, "ls": ""}),
)


def draw_sweep(found: Sweep, title: str, lettering: Lettering) -> Figure:
    depots = found.depots
    lettering.choose_fonts([title])
    figure = Figure(figsize=(8, 5.6))
    lengths, marginals = figure.subplots(2, sharex=True, height_ratios=(3, 2), gridspec_kw={"hspace": 0.08})
    figure.subplots_adjust(left=0, right=1, bottom=0, top=1)
    lengths.set_title(lettering.label(title, 90), fontsize=11, pad=10, **lettering.style())
    _draw_lengths(lengths, found.steps, depots)
    _draw_marginals(marginals, found.steps, depots)

    # The chart ends a little past the fleet's reach, however far the range goes on.
    first = found.steps[0].n0 - depots
    last = min(found.steps[-1].n0, max(found.out_of_reach, found.steps[0].n0) + 1) - depots
    capped = any(step.served not in (None, step.n0 - depots) for step in found.steps)
    without_plan = [step.n0 - depots for step in found.steps if step.result.status is Status.INFEASIBLE]
    for axes in (lengths, marginals):
        for k, served in enumerate(without_plan):
            label = None if k else "no plan exists"
            axes.axvspan(served - 0.5, served + 0.5, color="#e4e4e4", linewidth=0, zorder=0, label=label)
        axes.grid(axis="y")
        axes.tick_params(length=0)
    served_label = f"Customers served{' at most' if capped else ''} (n0 - {depots})"
    marginals.set(xlim=(first - 0.5, last + 0.5), xlabel=served_label)
    marginals.xaxis.set_major_locator(MaxNLocator(32, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    if lengths.get_legend_handles_labels()[0]:
        lengths.legend(loc="upper left")
    figure.align_ylabels()
    return figure


def _draw_lengths(axes: Axes, steps: tuple[Step, ...], depots: int) -> None:
    served = [step.n0 - depots for step in steps]
    for label, statuses, figure, style in _SERIES:
        values = [getattr(step.result, figure) if step.result.status in statuses else None for step in steps]
        if any(value is not None for value in values):
            axes.plot(served, [math.nan if y is None else y for y in values], label=label, ms=5, **style)
    axes.set_ylabel(_figure_name([step.result for step in steps if step]))


def _figure_name(plans: list[Result]) -> str:
    """What the axis calls a plan's cost."""
    for plan in plans:
        if plan.exact_length is not None and plan.exact_length + plan.exact_forgone != plan.exact_cost:
            return "Cost of the plan"
    return "Length and prizes forgone" if any(plan.exact_forgone for plan in plans) else "Length of the plan"


def _draw_marginals(axes: Axes, steps: tuple[Step, ...], depots: int) -> None:
    added = {step.n0 - depots: step.marginal for step in steps if step.marginal is not None}
    bars = axes.bar(list(added), list(added.values()), width=0.7, color=_BLUE)
    if len(added) <= _MOST_FIGURES:
        figures = [f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}" for value in added.values()]
        axes.bar_label(bars, figures, padding=2, fontsize=7, color=FAINT)
    axes.margins(y=0.15)
    axes.set_ylabel("Added by one more customer")
