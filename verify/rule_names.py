"""A choice among a depot's rules, as users name it."""

from collections.abc import Iterable

from ctvrp.errors import InputError
from ctvrp.rules import FIRST_RULES, Rule

RuleNames = bool | str | Iterable[Rule | str] | None


def named_rules(names: RuleNames) -> tuple[Rule, ...]:
    """True or "all" is every rule. Names come in a collection, or in one text with commas between them.

    >>> [str(rule) for rule in named_rules("time, one-way")], named_rules(False)
    (['one-way', 'time'], ())
    """
    if names is None or isinstance(names, bool):
        return tuple(Rule) if names else ()
    if isinstance(names, str):
        names = names.replace(",", " ").split()
    given = list(names) if isinstance(names, Iterable) else [names]
    for name in given:
        if name not in ("all", *Rule):
            raise InputError(f'There is no rule "{name}"; choose from {", ".join(Rule)}, or all.')
    return tuple(rule for rule in Rule if rule in given or "all" in given)


def taken_rules(names: RuleNames) -> tuple[Rule, ...]:
    """The rules that a solver says it takes. True or "all" are the first eight, and never a later one."""
    if isinstance(names, str):
        names = names.replace(",", " ").split()
    if isinstance(names, Iterable):
        names = [rule for name in names for rule in (FIRST_RULES if name == "all" else [name])]
    return named_rules(FIRST_RULES if names is True else names)
