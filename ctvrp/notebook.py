"""A result as a notebook shows it: the verdict, a table of the routes, and a map."""

from collections.abc import Iterable, Sequence
from html import escape

from ctvrp.problem import Problem
from ctvrp.report.display import counted, plain, route_figures, titled
from ctvrp.report.summary import tally_lines
from ctvrp.result import Result

_MOST_ROUTES = 40
_MOST_STOPS = 40


def result_html(result: Result) -> str:
    """A result that does not know its problem has no names and no map."""
    problem = result.problem
    routes = result.routes
    parts = [f"<p><strong>{_text(titled(problem, str(result)) if problem else result)}</strong></p>"]
    lines = [result.detail] if result.detail and not result else []
    if routes:
        header = ["Route", "Stops", *["Figures"] * (problem is not None)]
        rows = "".join(_row("td", _cells(problem, k, way)) for k, way in enumerate(routes[:_MOST_ROUTES], 1))
        parts.append(f"<table><thead>{_row('th', header)}</thead><tbody>{rows}</tbody></table>")
        lines += [f"... and {counted(len(routes) - _MOST_ROUTES, 'more route')}."] * (
            len(routes) > _MOST_ROUTES
        )
        lines += tally_lines(problem, routes) if problem else []
    parts += (f"<p>{_text(line)}</p>" for line in lines)
    if problem and routes:
        from ctvrp.plots import plan_svg

        parts.append(f'<div style="max-width: 48em">{plan_svg(problem, routes)}</div>')
    # The classes keep a $ in a name from starting a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _cells(problem: Problem | None, number: int, route: Sequence[int]) -> list[object]:
    stops = [problem.labels[node] if problem else str(node) for node in route[:_MOST_STOPS]]
    stops += [f"{len(route) - _MOST_STOPS:,} more"] * (len(route) > _MOST_STOPS)
    return [number, " → ".join(stops), *([route_figures(problem, route)] if problem else [])]


def _row(tag: str, cells: Iterable[object]) -> str:
    inner = "".join(f'<{tag} style="text-align: left">{_text(cell)}</{tag}>' for cell in cells)
    return f"<tr>{inner}</tr>"


def _text(text: object) -> str:
    return escape(plain(text))
