"""What a problem remembers of how it was read. None of it is part of the problem's value."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass, replace
from pathlib import Path


@dataclass(frozen=True)
class Provenance:
    """What was stated, guessed and skipped. The defaults are those of a problem that was made in Python."""

    path: Path | None = None
    """The file, if there is one."""
    notes: tuple[str, ...] = ()
    """Sentences for the user on how it was read, the depot's first."""
    doubts: tuple[str, ...] = ()
    """The warnings about something skipped or guessed that could change the optimum."""
    keywords: frozenset[str] = frozenset({"fleet"})
    """The keywords of `ctvrp.read` that the user gave."""
    vehicles_guessed: bool = False
    """The number of vehicles comes from a name or a comment."""
    fleet_stated: bool = True
    """The user or the file chose how the number of vehicles binds."""
    load_rule_stated: bool = False
    """The user or the file chose the load rule."""
    times_of_day: bool = False
    """The times count from midnight."""
    scale: int = 1
    """The file's SCALE. Other programs multiply its distances by that, and report costs in that unit."""
    may_serve_nobody: bool = False
    """The problem comes from a tool in which a plan may have no routes at all."""
    cut_to_size: bool = False
    """The file is of a family, such as Solomon's, whose smaller instances are its first customers."""

    def after(self, changed: Set[str]) -> Provenance:
        """For a copy of the problem in which the user changed these arguments, and so stated them."""
        keywords = self.keywords | changed
        new_distances = "distances" in changed
        if new_distances:
            keywords -= {"decimals", "metric"}
        return replace(
            self,
            keywords=keywords,
            vehicles_guessed=self.vehicles_guessed and "vehicles" not in changed,
            fleet_stated=self.fleet_stated or not changed.isdisjoint({"vehicles", "fleet"}),
            load_rule_stated=self.load_rule_stated or "load_rule" in changed,
            scale=1 if new_distances else self.scale,
            may_serve_nobody=self.may_serve_nobody and "serve" not in changed,
        )
