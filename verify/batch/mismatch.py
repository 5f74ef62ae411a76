"""Whether plans are those of another set. Their faults would then show only that the wrong file was given."""

from dataclasses import replace
from itertools import pairwise

from ctvrp.errors import InputError, warn
from ctvrp.io.batches.batch import Batch
from ctvrp.io.batches.instance import Instance
from ctvrp.io.batches.plans import Plans
from ctvrp.result import Routes
from verify.batch.checking import CheckedPlan, agrees

_FEWEST = 3
"""Fewer plans show no pattern, and are judged as they stand."""
_AS_BY_CHANCE = 0.85
"""A plan looks random if its legs between customers exceed this share of the mean distance."""
_FEWEST_CUSTOMERS = 10
"""With fewer, a good plan's legs may be as long."""


def check_count(batch: Batch, plans: Plans) -> None:
    """Where only the first instances are kept, either source may go on beyond them."""
    if plans.total < len(batch) or (plans.total != batch.total and batch.first is None):
        raise InputError(
            f"{plans.name} has {plans.total:,} plans for {batch.total:,} instances, and seems to be of "
            f"another set; if both start alike, give --first {min(plans.total, batch.total)}."
        )


class Signs:
    """Counts the plans that show each sign of another set."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._plans = 0
        self._of_other_size = 0
        self._invalid = 0
        self._as_by_chance = 0
        self._mispriced = 0
        self._priced_with_other_ends = 0
        self._last_node = 0
        self._instance: Instance | None = None

    def add(self, instance: Instance, routes: Routes, checked: CheckedPlan, stated: float | None) -> None:
        self._plans += 1
        self._instance = instance
        if not checked.valid:
            self._invalid += 1
        last_node = max(map(max, routes), default=instance.customers)
        if last_node != instance.customers:
            self._of_other_size += 1
            self._last_node = last_node
        if checked.cost is None:
            return
        if _looks_random(instance, routes):
            self._as_by_chance += 1
        if stated is not None and not agrees(stated, checked.cost):
            self._mispriced += 1
            other_ends = replace(instance, open=not instance.open)
            if agrees(stated, other_ends.length(routes)):
                self._priced_with_other_ends += 1

    def raise_or_warn(self) -> None:
        if self._instance is None or self._plans < _FEWEST:
            return
        seems = f"{self._name} seems to be of another set"
        if self._of_other_size == self._plans:
            raise InputError(
                f"{seems}: its nodes go up to {self._last_node:,}, where the instance has the depot 0 and "
                f"{self._instance.customers:,} customers."
            )
        if self._most(self._priced_with_other_ends):
            kind = "closed routes" if self._instance.open else "open routes; if those are meant, give --open"
            raise InputError(f"{seems}: its stated costs are those of {kind}.")
        invalid = f"{self._invalid:,} of its {self._plans:,} plans are invalid"
        mispriced = f"{self._mispriced:,} plans do not cost what it states"
        if self._most(self._invalid) and self._most(self._mispriced):
            raise InputError(f"{seems}, or in another order: {invalid}, and {mispriced}.")
        if self._most(self._invalid) and self._most(self._as_by_chance):
            raise InputError(f"{seems}, or in another order: {invalid}, with legs as long as by chance.")
        if self._most(self._invalid):
            warn(f"{self._name} may be of another set, or keep other rules: {invalid}.")
        if self._most(self._mispriced):
            warn(f"{self._name} may be of another set, or count in another unit: {mispriced}.")

    def _most(self, count: int) -> bool:
        return 2 * count > self._plans


def _looks_random(instance: Instance, routes: Routes) -> bool:
    if instance.customers < _FEWEST_CUSTOMERS:
        return False
    legs = [leg for route in routes for leg in pairwise(route)]
    distances = instance.distances()
    driven = sum(distances[leg] for leg in legs)
    return bool(driven > _AS_BY_CHANCE * len(legs) * distances.mean())
