"""The performance profile, and time against n (the paper's Figs. 6 and 7)."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.records import Record, Rows
from benchmarks.suites import SUITES
from benchmarks.tables import PAPER_MEANS, by_engine, groups
from ctvrp.generate import TABLE_6

COLOURS = {
    "lexi": "#0072b2",
    "certified": "#d55e00",
    "cbc": "#e69f00",
    "cpsat": "#009e73",
    "cpsat-circuit": "#cc79a7",
}

Members = Sequence[dict[str, Record]]


def draw(rows: Rows, folder: Path) -> Iterator[Path]:
    """Write each picture for which there are results, and yield its path."""
    suites = dict(groups(rows))
    compared = {suite: shared for suite, members in suites.items() if (shared := _comparable(members))}
    if compared:
        suite = next(iter(compared))
        figure = Figure(figsize=(7, 4), layout="constrained")
        _profile(figure.subplots(), compared[suite], SUITES[suite].title)
        yield _save(figure, folder / "performance-profile.png")
    panels = {
        "Table 6's recipe": suites.get("table6", []),
        "Sets A, B, E, P, all served": suites.get("cvrp", []) + suites.get("large", []),
    }
    if panels := {title: members for title, members in panels.items() if members}:
        figure = Figure(figsize=(1 + 4.5 * len(panels), 4), layout="constrained")
        for axes, title in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
            _against_size(axes, panels[title], title)
        yield _save(figure, folder / "time-against-n.png")


def _comparable(members: Members) -> Members:
    """The rows on which all of two or more engines ran; none if a race hides how long some would take."""
    if any(record.stopped == "race" for row in members for record in row.values()):
        return []
    engines = len(by_engine(members))
    return [row for row in members if len(row) == engines > 1]


def _profile(axes: Axes, members: Members, title: str) -> None:
    """Dolan and Moré's profile: the share of cases proved within a factor of the fastest proof."""
    factors: dict[str, list[float]] = {engine: [] for engine in by_engine(members)}
    for row in members:
        proofs = {engine: record.seconds for engine, record in row.items() if record.proved}
        for engine, seconds in proofs.items():
            factors[engine].append(seconds / min(proofs.values()))
    widest = 2 * max((factor for each in factors.values() for factor in each), default=1)
    for engine, each in factors.items():
        shares = [100 * count / len(members) for count in (*range(len(each) + 1), len(each))]
        axes.step(
            [1, *sorted(each), widest], shares, where="post", label=engine, color=COLOURS.get(engine), lw=2
        )
    axes.set(xscale="log", xlim=(1, widest), ylim=(0, 102), title=f"{title} ({len(members)} cases)")
    axes.set(xlabel="CPU time, as a multiple of the fastest engine's", ylabel="Cases proved (%)")
    axes.legend(loc="lower right")


def _against_size(axes: Axes, members: Members, title: str) -> None:
    for engine, records in by_engine(members).items():
        colour = COLOURS.get(engine, "black")
        for proved, marker, label in ((True, "o", engine), (False, "x", f"{engine}, not proved")):
            if points := [(record.nodes, record.seconds) for record in records if record.proved == proved]:
                axes.plot(*zip(*points, strict=True), marker, color=colour, label=label, ms=4, alpha=0.7)
        if records[0].suite == "table6":
            sizes = sorted({record.nodes for record in records})
            axes.plot(sizes, [fmean(r.seconds for r in records if r.nodes == n) for n in sizes], color=colour)
    if records[0].suite == "table6":
        sizes = [row.nodes for row in TABLE_6]
        axes.plot(sizes, PAPER_MEANS, "--", color="grey", label="the paper's means, on its machine")
    axes.set(yscale="log", title=title, xlabel="Nodes (n)", ylabel="CPU seconds")
    axes.legend(fontsize="small")


def _save(figure: Figure, path: Path) -> Path:
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=110)
    return path
