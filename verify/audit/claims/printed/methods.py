"""Which columns of a printed table hold the costs of a method, and which others go with each."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ctvrp.io.tables.keys import header_key
from ctvrp.io.text.decoding import fold
from verify.audit.claims.columns import FIELDS, NAMED_CLAIMS, NO_COSTS, RULES
from verify.audit.claims.printed.cells import figure_in, has_digit
from verify.audit.claims.printed.layout import Section, Title


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})s?(?![a-z])")


MEAN = _words("avg|average|averaged|mean|median|media|moyenne")
BEST = _words("best|bks|bkv|opt|optimal|optimum|min|minimum")
_REFERENCE = _words("bks|bkv|best[ _-]*known|opt|optimal|optimum|reference")
_COST = _words("cost|distance|dist|td|length|objective|obj|value|solution|result|best|ub")
_BOUND = _words(r"[a-z]?lb|lower|root|relaxation|relaxed|lp|dual|(?<!upper )(?<!and[ -])(?<!& )bound")
_MEASURE = re.compile(
    r"[%δσ]|[(\[](s|ms|sec|min|h)\.?[)\]]|"
    + _words("gap|dev|deviation|error|rpd|std|stdev|sd|time|runtime|cpu|sec|second|diff|improvement").pattern
)
_OF_A_GROUP = re.compile(r"(.+)[ _](nv|veh\.?|vehicles|routes|td|cost|dist\.?|distance)", re.IGNORECASE)
"""A header such as "Ours NV" stands for two levels."""

_FIELD_KEYS = {
    header_key(word): name
    for name, words in FIELDS.items()
    if name not in ("instance", "claimed")
    for word in (name, *words)
}
_VEHICLE_FIELDS = ("routes_used", "k", "vehicles")
_FACTS = (*_VEHICLE_FIELDS, "q", "size", "customers")
"""After the costs, such a header may be about one method's run, as "Nodes" is about its search tree."""
_METHOD_WORDS = ("method", "algorithm", "solver", "heuristic", "approach")
_NEAR = 2
"""A column is taken for costs only if most of its figures are within this factor of the best known."""
_NO_COST = "no cost"
_TEXT = "no figures"
_UNLIKE = "far from the best known"


class Method(NamedTuple):
    """The column of each field of its claims. `is_guessed` says that nobody named it as holding claims."""

    name: str
    columns: dict[str, int]
    is_guessed: bool
    is_reference: bool = False


@dataclass
class Block:
    """The columns that belong to one column of instances, and what became of each.

    Attributes:
        naming: In a table with a row for each method, the column that names it.
        rules: Unused columns whose header may state a rule.
        unknown: Unused columns of numbers between the instance and its costs. They may be parameters.
        labels: Those of text there.
        unused: For each reason, the columns that are not audited.
    """

    instance: int
    methods: list[Method] = field(default_factory=list)
    naming: int | None = None
    rules: list[int] = field(default_factory=list)
    unknown: list[int] = field(default_factory=list)
    labels: list[int] = field(default_factory=list)
    unused: dict[str, list[int]] = field(default_factory=dict)


class Choice(NamedTuple):
    """What the user says of the columns: the methods to audit, or None for all; and the column of a field."""

    methods: Collection[int] | None
    fields: Mapping[str, int]


def block_of(section: Section, instance: int, columns: Collection[int], choice: Choice) -> Block:
    """Sort the `columns` into costs, fields of the claims, and the rest."""
    titles = {column: _levels(section.titles[column]) for column in columns}
    fields = {column: name for column in columns if (name := _field(section, column, titles[column]))}
    fields = {column: name for column, name in fields.items() if name not in choice.fields}
    fields |= {column: name for name, column in choice.fields.items() if column in columns}
    reasons = _why_no_costs(section, {k: title for k, title in titles.items() if k not in fields})
    costs = [column for column in columns if column not in fields and column not in reasons]

    chosen = choice.methods
    has_plans = "plan" in fields.values()
    stated = _headed(titles, FIELDS["claimed"] if has_plans and len(costs) == 1 else NAMED_CLAIMS)
    if chosen is None and (stated or has_plans):
        # It is a plain table of claims, whose other columns are no methods.
        chosen = stated
        costs = stated
    audited = costs if chosen is None else [column for column in columns if column in chosen]
    costs = sorted({*costs, *audited})
    shared = _shared_fields(fields, titles, costs, choice) | {"instance": instance}

    block = Block(instance)
    for column in audited:
        own = {"claimed": column} | _vehicles_used(column, fields, titles, costs)
        name = " ".join(section.titles[column])
        is_reference = _REFERENCE.search(fold(name)) is not None
        block.methods.append(Method(name, shared | own, is_guessed=chosen is None, is_reference=is_reference))
    if not audited and choice.methods is None and "plan" in shared:
        block.methods.append(Method("", shared, is_guessed=False))

    _account_for_rest(block, section, [k for k in columns if k not in costs], reasons, min(costs, default=0))
    return block


def _account_for_rest(
    block: Block, section: Section, columns: Collection[int], reasons: Mapping[int, str], first_cost: int
) -> None:
    """Note what each of these columns is, unless a method uses it."""
    used = {column for method in block.methods for column in method.columns.values()}
    for column in columns:
        if column in used:
            continue
        header = " ".join(section.titles[column])
        if header_key(header) in _METHOD_WORDS:
            block.naming = column
        elif section.cells(column):
            block.unused.setdefault(reasons.get(column, _NO_COST), []).append(column)
            is_before_costs = block.instance < column < first_cost
            is_option = _field(section, column, section.titles[column]) not in (None, "id", "plan", *_FACTS)
            if is_option or RULES.search(fold(header)):
                block.rules.append(column)
            elif is_before_costs and reasons.get(column) == _UNLIKE:
                block.unknown.append(column)
            elif is_before_costs and reasons.get(column) == _TEXT:
                block.labels.append(column)


def _headed(titles: Mapping[int, Title], headers: Collection[str]) -> list[int]:
    keys = set(map(header_key, headers))
    return [column for column, title in titles.items() if title and header_key(title[-1]) in keys]


def _levels(title: Title) -> Title:
    """The title, with a last header such as "Ours NV" split into its two levels."""
    joined = _OF_A_GROUP.fullmatch(title[-1]) if title else None
    if joined is None or header_key(title[-1]) in _FIELD_KEYS or RULES.search(fold(title[-1])):
        return title
    return (*title[:-1], joined[1], joined[2])


def _field(section: Section, column: int, title: Title) -> str | None:
    """The field of a claim that the header names. "Routes" may also head the routes themselves."""
    name = _FIELD_KEYS.get(header_key(title[-1])) if title else None
    if name in _FACTS and not any(map(figure_in, section.cells(column))):
        return None
    return name


def _why_no_costs(section: Section, titles: Mapping[int, Title]) -> dict[int, str]:
    """The reason for each column that does not hold the costs of plans."""
    reasons = {}
    for column, title in titles.items():
        header = fold(" ".join(title))
        cells = [cell for cell in section.cells(column) if has_digit(cell)]
        figures = list(filter(figure_in, cells))
        if _MEASURE.search(header):
            reasons[column] = _NO_COST
        elif 2 * len(figures) <= len(cells):
            reasons[column] = _TEXT
        elif _BOUND.search(header):
            reasons[column] = "a bound"
        elif MEAN.search(header):
            reasons[column] = "a mean over runs"
    others = {column: fold(" ".join(title)) for column, title in titles.items() if column not in reasons}
    reference = next((column for column, header in others.items() if _REFERENCE.search(header)), None)
    for column, header in others.items():
        is_near = reference is not None and _is_near(section, column, reference)
        last = fold(titles[column][-1]) if titles[column] else ""
        if RULES.search(header) or (NO_COSTS.search(last) and not _COST.search(header) and not is_near):
            reasons[column] = _NO_COST
        elif reference is not None and not is_near:
            reasons[column] = _UNLIKE
    return reasons


def _is_near(section: Section, column: int, reference: int) -> bool:
    """Whether most of the column's figures are within the factor `_NEAR` of the reference's."""
    pairs = [(figure_in(each.row.cell(column)), figure_in(each.row.cell(reference))) for each in section.rows]
    sizes = [sorted((figure.size, known.size)) for figure, known in pairs if figure and known]
    return 2 * sum(larger <= _NEAR * smaller for smaller, larger in sizes) > len(sizes)


def _shared_fields(
    fields: Mapping[int, str], titles: Mapping[int, Title], costs: list[int], choice: Choice
) -> dict[str, int]:
    """Those that hold for every method. Where it is not clear whose a column is, it is nobody's."""
    groups = {titles[column][:-1] for column in costs} - {()}
    shared = {}
    for column, name in fields.items():
        follows_costs = bool(costs) and column > costs[0] and name in _FACTS
        is_about_a_run = name in ("routes_used", "plan") or follows_costs
        may_count_a_tree = follows_costs and "node" in fold(titles[column][-1])
        is_unclear = (is_about_a_run and len(costs) > 1) or may_count_a_tree
        is_in_a_methods_group = titles[column][:-1] in groups
        if name in choice.fields or not (is_unclear or is_in_a_methods_group):
            shared[column] = name
    counts = Counter(shared.values())
    return {name: column for column, name in shared.items() if counts[name] == 1}


def _vehicles_used(
    cost: int, fields: Mapping[int, str], titles: Mapping[int, Title], costs: list[int]
) -> dict[str, int]:
    """The one column of vehicles in a method's group goes with the first costs of that group."""
    group = titles[cost][:-1]
    first = next(column for column in costs if titles[column][:-1] == group)
    counts = [k for k, name in fields.items() if name in _VEHICLE_FIELDS and titles[k][:-1] == group]
    return {"routes_used": counts[0]} if group and cost == first and len(counts) == 1 else {}
