"""What a problem remembers of how it was read. None of it is part of the problem's value."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path


class Basis(StrEnum):
    """On what ground a part of the input was used, or was not."""

    STATED = "stated"
    """The file, its format or a flag says so."""
    GUESSED = "guessed"
    """Nothing says so, and it is the likeliest reading."""
    SET_ASIDE = "set aside"
    """Not used, as the user asked."""
    HARMLESS = "harmless"
    """Not used, and known to have no bearing on the answer."""
    LEFT = "not understood"
    """Not used, though it could change the answer. It was warned of."""


@dataclass(frozen=True)
class Reading:
    """One row of the table "how it was read". A part of the input that was not used has no field."""

    field: str
    source: str
    unit: str
    basis: Basis


@dataclass(frozen=True)
class Provenance:
    """What was stated, guessed and skipped. The defaults are those of a problem that was made in Python."""

    path: Path | None = None
    """The file, if there is one."""
    readings: tuple[Reading, ...] = ()
    """Where each field came from, and what became of every other part of the input."""
    notes: tuple[str, ...] = ()
    """Sentences for the user on what belongs to no one field."""
    strict: bool = False
    """Every warning about the input is an error, also for a plan that is read against this problem."""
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
    """The file is of a family, such as Solomon's, that makes smaller instances of its first customers."""
    vehicle_lines: tuple[int, ...] = ()
    """The type of each vehicle, in the order of a file that has a line for each."""

    def after(self, changed: Set[str]) -> Provenance:
        """For a copy of the problem in which the user changed these arguments, and so stated them."""
        keywords = self.keywords | changed
        new_distances = "distances" in changed
        if new_distances:
            keywords -= {"decimals", "metric"}
        # New distances are mostly the old ones with another rounding, so their readings stay.
        outdated = changed - {"distances"}
        same_fleet = changed.isdisjoint({"vehicle_types", "vehicles"})
        return replace(
            self,
            keywords=keywords,
            readings=tuple(row for row in self.readings if row.field.replace(" ", "_") not in outdated),
            vehicles_guessed=self.vehicles_guessed and "vehicles" not in changed,
            fleet_stated=self.fleet_stated or not changed.isdisjoint({"vehicles", "fleet"}),
            load_rule_stated=self.load_rule_stated or "load_rule" in changed,
            scale=1 if new_distances else self.scale,
            may_serve_nobody=self.may_serve_nobody and "serve" not in changed,
            vehicle_lines=self.vehicle_lines if same_fleet else (),
        )
