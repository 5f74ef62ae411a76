"""The depot's rules in a TSPLIB/VRPLIB file: other people's ways to state them, and our own keys."""

from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Time, Unit, parse_time, unit_named
from ctvrp.io.drafts.draft import Amount, Draft
from ctvrp.io.drafts.options import Options, choose
from ctvrp.io.drafts.route_limits import RouteLimit
from ctvrp.io.text.messages import listed, quoted
from ctvrp.io.text.notation import parse_amount
from ctvrp.io.tsplib.amounts import Amounts
from ctvrp.io.tsplib.document import Document
from ctvrp.io.tsplib.layouts import read_weights
from ctvrp.io.tsplib.scope import DURATIONS, LIMIT_KEYS, RULES_KEY
from ctvrp.problem import Fleet
from ctvrp.quantities.numbers import is_endless
from ctvrp.rules import LoadRule, Serve

_ON_BOARD_TYPES = ("VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW", "MVRPB")


def add_rules(draft: Draft, document: Document, amounts: Amounts, options: Options) -> None:
    """Fill in all the draft's rules. It adds to `draft.notes`."""
    if "STOCK" in document.keys:
        draft.stock = _amount(document, "STOCK")
    if "SERVE" in document.keys:
        draft.serve = choose(document.value("SERVE"), list(Serve), f"{document.where('SERVE')}: SERVE")
    if options.load_rule is None:
        draft.load_rule = _load_rule(draft, document)
    _add_customers(draft, document, amounts)
    _add_times(draft, document, amounts)
    _add_limits(draft, document, amounts)
    _add_durations(draft, document)


def _amount(document: Document, key: str) -> Decimal:
    return parse_amount(document.value(key), f"{document.where(key)}: {key}")


def _load_rule(draft: Draft, document: Document) -> LoadRule | None:
    """This project once wrote TYPE VRPSPD for the rule on totals, always with its own key FLEET."""
    if "LOAD_RULE" in document.keys:
        return choose(
            document.value("LOAD_RULE"), list(LoadRule), f"{document.where('LOAD_RULE')}: LOAD_RULE"
        )
    kind = document.word("TYPE")
    if kind not in _ON_BOARD_TYPES or draft.pickups in (None, draft.deliveries):
        return None
    ours = kind == "VRPSPD" and "FLEET" in document.keys
    rule = LoadRule.TOTALS if ours else LoadRule.ON_BOARD
    draft.notes.append(f"The load rule is {rule}, as the file has TYPE {kind}{' and FLEET' if ours else ''}.")
    return rule


def _add_customers(draft: Draft, document: Document, amounts: Amounts) -> None:
    marks = amounts.column("required mark") or []
    if any(mark not in (0, 1) for mark in marks):
        raise InputError(
            f"{document.where('REQUIRED_SECTION')}: REQUIRED_SECTION must give each node a 1 or a 0."
        )
    draft.required = [k for k, mark in enumerate(marks) if mark]
    draft.prizes = amounts.column("prize")
    if draft.prizes is not None and RULES_KEY not in document.keys:
        draft.required += [k for k, prize in enumerate(draft.prizes) if not prize]
        draft.may_serve_nobody = draft.serve is None
        draft.serve = draft.serve or Serve.ANY
        draft.usual_fleet = Fleet.AT_MOST if draft.vehicles else Fleet.FREE
        draft.notes.append(
            "As in PyVRP, the customers with a prize are optional, and the others are required."
        )


def _add_times(draft: Draft, document: Document, amounts: Amounts) -> None:
    services = amounts.column("service time")
    if "SERVICE_TIME" in document.keys:
        each = _amount(document, "SERVICE_TIME")
        if services is None or not any(services):
            services = [0 if k == draft.depot else each for k in range(len(draft.ids))]
        elif each and any(time != each for k, time in enumerate(services) if k != draft.depot):
            raise InputError(
                f"{document.where('SERVICE_TIME')}: SERVICE_TIME differs from the nodes' own service times; "
                "keep one."
            )
    draft.service_times = _times(services)
    draft.opens = _times(amounts.column("earliest time"))
    draft.closes = _times(amounts.column("latest time"))


def _times(column: list[Amount] | None) -> list[Time | None] | None:
    return None if column is None else [None if is_endless(time) else Time(time) for time in column]


def _add_limits(draft: Draft, document: Document, amounts: Amounts) -> None:
    if closes := [time.amount for time in draft.closes or () if time]:
        # However long a vehicle waits, it waits no longer than until the last window opens.
        allowance = min(closes) - max(time.amount for time in draft.opens or () if time)
        section = amounts.section_of("latest time")
        draft.limits.append(
            RouteLimit(document.where(section), f"time windows ({section})", Decimal(allowance))
        )
    service = _amount(document, "SERVICE_TIME") if "SERVICE_TIME" in document.keys else 0
    for key, counts in LIMIT_KEYS.items():
        if key in document.keys and (value := _amount(document, key)):
            what = f"a route length limit ({key} {value}{f', SERVICE_TIME {service}' if service else ''})"
            draft.limits.append(RouteLimit(document.where(key), what, value, counts))
            draft.shift = draft.shift if counts else Time(value)
    if "SHIFT" in document.keys:
        where = document.where("SHIFT")
        if draft.shift is not None:
            raise InputError(f"{where}: SHIFT and DISTANCE both give the shift; keep one.")
        draft.shift = parse_time(document.value("SHIFT"), f"{where}: SHIFT")
    ours = {RULES_KEY, "SHIFT", DURATIONS} & {*document.keys, *document.sections}
    draft.times_may_be_idle = not ours


def _add_durations(draft: Draft, document: Document) -> None:
    if DURATIONS in document.sections:
        draft.durations = read_weights(document, len(draft.ids), DURATIONS)[0]
    if "DURATION_UNIT" in document.keys:
        text = document.value("DURATION_UNIT")
        where = document.where("DURATION_UNIT")
        draft.duration_unit = unit_named(text)
        if draft.duration_unit is None:
            raise InputError(f"{where}: DURATION_UNIT is {quoted(text)}; choose {listed(Unit, 'or')}.")
