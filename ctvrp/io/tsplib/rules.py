"""The depot's rules in a TSPLIB/VRPLIB file: other people's ways to state them, and our own keys."""

from dataclasses import replace
from decimal import Decimal

from ctvrp.errors import InputError
from ctvrp.io.drafts.clock import Time, Unit, parse_time, unit_named
from ctvrp.io.drafts.draft import Amount, Draft
from ctvrp.io.drafts.options import Options, choose
from ctvrp.io.drafts.route_limits import RouteLimit
from ctvrp.io.text.account import used
from ctvrp.io.text.messages import listed, quoted
from ctvrp.io.text.notation import parse_amount
from ctvrp.io.tsplib.amounts import Amounts
from ctvrp.io.tsplib.document import Document
from ctvrp.io.tsplib.layouts import read_weights
from ctvrp.io.tsplib.portable import restore_closings
from ctvrp.io.tsplib.scope import DURATIONS, LIMIT_KEYS, RULES_KEY
from ctvrp.quantities.numbers import is_endless
from ctvrp.rules import Departure, LoadRule, Serve

_ON_BOARD_TYPES = ("VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW", "MVRPB")


def add_rules(draft: Draft, document: Document, amounts: Amounts, options: Options) -> None:
    """Fill in all the draft's rules."""
    if "STOCK" in document.keys:
        _add_stock(draft, document)
    if "SERVE" in document.keys:
        draft.serve = choose(document.value("SERVE"), list(Serve), f"{document.where('SERVE')}: SERVE")
    if options.load_rule is None and draft.load_rule is None:
        draft.load_rule = _load_rule(draft, document)
    _add_customers(draft, document, amounts)
    _add_times(draft, document, amounts)
    _add_limits(draft, document, amounts)
    restore_closings(draft, document)
    _add_durations(draft, document)


def _amount(document: Document, key: str) -> Decimal:
    return parse_amount(document.value(key), f"{document.where(key)}: {key}")


def _add_stock(draft: Draft, document: Document) -> None:
    """With several kinds of load it has a figure for each, and inf is no limit."""
    if not draft.other_loads:
        draft.stock = _amount(document, "STOCK")
        return
    what = f"{document.where('STOCK')}: STOCK"
    texts = document.value("STOCK").split()
    if len(texts) != 1 + len(draft.other_loads):
        raise InputError(f"{what} needs a figure for each of the {1 + len(draft.other_loads)} kinds of load.")
    draft.stock, *others = (None if text.lower() == "inf" else parse_amount(text, what) for text in texts)
    draft.other_loads = [
        load._replace(stock=stock) for load, stock in zip(draft.other_loads, others, strict=True)
    ]


def _load_rule(draft: Draft, document: Document) -> LoadRule | None:
    """TYPE VRPSPD with our own key FLEET and no LOAD_RULE is an early file of ours, and means totals."""
    if "LOAD_RULE" in document.keys:
        return choose(
            document.value("LOAD_RULE"), list(LoadRule), f"{document.where('LOAD_RULE')}: LOAD_RULE"
        )
    kind = document.word("TYPE")
    if draft.pickups is None or (draft.pickups == draft.deliveries and not draft.other_loads):
        return None
    if kind not in _ON_BOARD_TYPES:
        if "BACKHAUL_SECTION" not in document.sections:
            return None
        if draft.vehicle_types:
            used("load rule", "on-board, as in PyVRP")
            return LoadRule.ON_BOARD
        used("load rule", "totals, though PyVRP takes it as on-board; --load-rule settles it", guessed=True)
        return None
    ours = kind == "VRPSPD" and "FLEET" in document.keys
    rule = LoadRule.TOTALS if ours else LoadRule.ON_BOARD
    used("load rule", f"{rule}, as the file has TYPE {kind}{' and FLEET' if ours else ''}")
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
        draft.let_vehicles_idle()
        used("must serve", "the customers without a prize, as in PyVRP")


def _add_times(draft: Draft, document: Document, amounts: Amounts) -> None:
    services = amounts.column("service time")
    if "SERVICE_TIME" in document.keys:
        each = _amount(document, "SERVICE_TIME")
        if services is None or not any(services):
            services = [0 if k in draft.depots else each for k in range(len(draft.ids))]
        elif each and any(time != each for k, time in enumerate(services) if k not in draft.depots):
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
            kind = "duration" if counts == "duration" else "length"
            what = f"a route {kind} limit ({key} {value}{f', SERVICE_TIME {service}' if service else ''})"
            draft.limits.append(RouteLimit(document.where(key), what, value, counts))
            if counts is None:
                draft.shift = Time(value)
    if "SHIFT" in document.keys:
        where = document.where("SHIFT")
        if draft.shift is not None:
            raise InputError(f"{where}: SHIFT and DISTANCE both give the shift; keep one.")
        draft.shift = parse_time(document.value("SHIFT"), f"{where}: SHIFT")
    _settle_own_shifts(draft, document)
    ours = {RULES_KEY, "SHIFT", DURATIONS} & {*document.keys, *document.sections}
    draft.times_may_be_idle = not ours


def _settle_own_shifts(draft: Draft, document: Document) -> None:
    """The section gives each vehicle a shift or none. One that repeats the problem's is not its own."""
    name = "VEHICLES_MAX_DURATION_SECTION"
    if name not in document.sections:
        return
    if draft.shift is not None and draft.departure is None:
        raise InputError(f"{document.where(name)}: {name} is not supported beside another shift; keep one.")
    if draft.departure is None:
        draft.departure = Departure.FREE
        used("departure", f"free, as {name} means in PyVRP")
    common = draft.shift.amount if draft.shift else Decimal("inf")
    draft.vehicle_types = [
        replace(vehicle, shift=None) if vehicle.shift == common else vehicle
        for vehicle in draft.vehicle_types
    ]
    if RULES_KEY not in document.keys and draft.shift is None:
        draft.share_shift()


def _add_durations(draft: Draft, document: Document) -> None:
    if DURATIONS in document.sections:
        draft.durations = read_weights(document, len(draft.ids), DURATIONS)[0]
    if "DURATION_UNIT" in document.keys:
        text = document.value("DURATION_UNIT")
        where = document.where("DURATION_UNIT")
        draft.duration_unit = unit_named(text)
        if draft.duration_unit is None:
            raise InputError(f"{where}: DURATION_UNIT is {quoted(text)}; choose {listed(Unit, 'or')}.")
