"""Refuse a file whose TYPE, keys or sections describe another problem than ours."""

import difflib
import re
from typing import Literal

from ctvrp.errors import InputError
from ctvrp.io.text.messages import doubt, quoted, suggestion, warn
from ctvrp.io.tsplib.document import Document
from ctvrp.rules import Rule

DELIVERY_SECTIONS = ("DEMAND_SECTION", "LINEHAUL_SECTION", "DELIVERY_SECTION")
PICKUP_SECTIONS = ("BACKHAUL_SECTION", "PICKUP_SECTION")
COMBINED_SECTION = "PICKUP_AND_DELIVERY_SECTION"

DURATIONS = "DURATION_SECTION"
RULES_KEY = "DEPOT_RULES"
"""It names the rules of a file that we wrote. Versions that lack them refuse any key with DEPOT in it."""
LIMIT_KEYS: dict[str, Literal["length", "duration"] | None] = {
    "DISTANCE": None,
    "MAX_DISTANCE": "length",
    "VEHICLES_MAX_DISTANCE": "length",
    "MAX_DURATION": "duration",
    "VEHICLES_MAX_DURATION": "duration",
}
"""What each counts, where that is not the shift."""

_TIME_PARTS = (DURATIONS, "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION")
_SECTIONS = {*DELIVERY_SECTIONS, *PICKUP_SECTIONS, COMBINED_SECTION, *_TIME_PARTS} | {
    f"{name}_SECTION" for name in ("NODE_COORD", "EDGE_WEIGHT", "DISPLAY_DATA", "DEPOT", "PRIZE", "REQUIRED")
}
_PARTS_OF = {
    Rule.ONE_WAY: ("EDGE_WEIGHT_SECTION",),
    Rule.MISSING_ROADS: ("EDGE_WEIGHT_SECTION",),
    Rule.REQUIRED: ("REQUIRED_SECTION",),
    Rule.STOCK: ("STOCK",),
    Rule.PRIZES: ("PRIZE_SECTION",),
    Rule.SERVE: ("SERVE",),
    Rule.ON_BOARD: ("LOAD_RULE",),
    Rule.TIME: (*_TIME_PARTS, "DISTANCE", "SHIFT", "SERVICE_TIME"),
}
_BINDING_KEYS = (
    *("CAPACITY", "VEHICLES", "N0", "FLEET", "SCALE", "SERVICE_TIME", *LIMIT_KEYS),
    *(RULES_KEY, "STOCK", "LOAD_RULE", "SHIFT", "DURATION_UNIT"),
)
_KEYS = {
    *_BINDING_KEYS,
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "SERVE"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_UNIT_OF_MEASUREMENT", "NODE_COORD_TYPE"),
    *("DISPLAY_DATA_TYPE", "BEST_KNOWN", "OPTIMAL_VALUE", "OPTIMUM", "AUTHOR", "AUTHORS", "DATE", "SOURCE"),
}
_CONSTRAINING_KEY = re.compile(
    "MAX|MIN_|LIMIT|DURATION|LENGTH|WINDOW|ENERGY|STATION|RISK|SETS|RELOAD|FIXED|CAPACIT|DEMAND|DEPOT|"
    "SALESMEN|VEHICLE|TRUCK|EDGE_DATA|OPEN|^NO$"
)

# What sets these types apart from ours shows in the content, which is judged on its own.
_JUDGED_BY_CONTENT = re.compile(r"(A?D?C?|CT|MD|HF|PCC?)VRP(TW)?|VRP[SM]PD(TW)?|MVRPB|A?TSP|")
# For these, TYPE may be the only sign.
_OTHER_PROBLEMS = {
    r"(A?D?C?|MD)OVRP.*|OCVRP.*|OPEN.*": "open routes",
    r"CCVRP|TRP|MLP": "a cost that sums arrival times",
    r"SDC?VRP.*": "split deliveries or site dependencies",
    r"C?VRPB(TW)?": "all deliveries before any backhaul",
    r".*PD(P|TSP).*": "goods carried between customers",
    r"MTC?VRP.*": "several trips a vehicle",
    r"T?OP(TW)?": "the most prizes at any distance (orienteering)",
}
_OTHER_SECTIONS = {
    r"(VEHICLES?_)?CAPACIT.*|VEHICLES_(FIXED|UNIT|MAX|ALLOWED).*": "a mixed fleet",
    r"VEHICLES_DEPOT.*": "several depots",
    r".*RELOAD.*": "several trips a vehicle",
}


def check_scope(document: Document) -> None:
    """Raise `InputError` at the first sign of another problem, and warn of what is merely unknown."""
    kind = document.word("TYPE")
    for pattern, meaning in _OTHER_PROBLEMS.items():
        if re.fullmatch(pattern, kind):
            raise InputError(
                f"{document.where('TYPE')}: TYPE {quoted(kind)[1:-1]} means {meaning}, which is not "
                "supported; if the file is a plain CVRP, make its TYPE say so."
            )
    for name in document.sections:
        for pattern, meaning in _OTHER_SECTIONS.items():
            if re.fullmatch(pattern, name):
                raise InputError(f"{document.where(name)}: {name} gives {meaning}, which is not supported.")
        if name not in _SECTIONS:
            raise InputError(
                f"{document.where(name)}: {name} is not supported{suggestion(name, _SECTIONS)}, "
                "and ignoring it could change the problem."
            )
    if not document.sections.keys() & {*DELIVERY_SECTIONS, COMBINED_SECTION}:
        if "TSP" in kind or kind in ("TOUR", "HCP", "SOP"):
            raise InputError(
                f"{document.where('TYPE')}: a file of TYPE {quoted(kind)[1:-1]} has no demands and no "
                "capacity; add a DEMAND_SECTION and a CAPACITY to make it a routing problem."
            )
        raise InputError(f"{document.source}: there is no DEMAND_SECTION; is the file cut short?")
    for name in document.keys:
        if name not in _KEYS:
            unknown = f"{document.where(name)}: the key {name} is not supported{suggestion(name, _KEYS)}"
            if _CONSTRAINING_KEY.search(name) or difflib.get_close_matches(name, _BINDING_KEYS, cutoff=0.8):
                raise InputError(f"{unknown}, and ignoring it could change the problem.")
            warn(f"{unknown} and was ignored.")
    _check_rules(document, kind)
    _warn_of_type(document, kind)


def _check_rules(document: Document, kind: str) -> None:
    if re.match("PCC?VRP", kind) and "PRIZE_SECTION" not in document.sections:
        raise InputError(
            f"{document.where('TYPE')}: TYPE {quoted(kind)[1:-1]} means prizes, but there is no "
            "PRIZE_SECTION; is the file cut short?"
        )
    parts = {*document.keys, *document.sections}
    for name in re.findall(r"[^\s,;]+", document.value(RULES_KEY).lower()):
        said = f"{document.where(RULES_KEY)}: {RULES_KEY} names {quoted(name)}"
        if name not in _PARTS_OF:
            raise InputError(f"{said}, which is not supported, and ignoring it could change the problem.")
        if parts.isdisjoint(_PARTS_OF[Rule(name)]):
            doubt(f"{said}, but the file does not give that rule, and was read without.")


def _warn_of_type(document: Document, kind: str) -> None:
    """A section that the TYPE promises may have been cut off."""
    said = f"{document.where('TYPE')}: TYPE {quoted(kind)}"
    if not _JUDGED_BY_CONTENT.fullmatch(kind):
        doubt(f"{said} is unknown, and the file was read as a CVRP.")
    elif "PD" in kind and not document.sections.keys() & {*PICKUP_SECTIONS, COMBINED_SECTION}:
        doubt(f"{said} promises pickups, but the file has none, and was read as a CVRP.")
    elif "TW" in kind and not document.sections.keys() & {"TIME_WINDOW_SECTION", COMBINED_SECTION}:
        doubt(f"{said} promises time windows, but the file has none, and was read without.")
