"""Re-checks the evidence of a ctvrp audit. It needs Python 3.11 or later, and nothing else.

    python recheck.py [--seconds N] [ID ...]

For each claim in claims.jsonl it reads the instance, checks and costs the plans, shows that the certificate
is about that very instance, has checker.py verify it, and works out from these alone whether the verdict
follows. The exit code is 0 if every verdict does, 1 if one does not, and else 3 if one could not be checked.

It checks the reading that the audit used, which the instance file spells out. It does not repeat the
searches with which the audit ruled out other readings, such as another fleet.
"""

import argparse
import json
import math
import re
import sys
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

if __package__:
    from verify.audit.standalone import instance_file, plan_check
    from verify.certificate import checker
else:
    if sys.hexversion < 0x030B0000:
        sys.exit("This needs Python 3.11 or later.")
    sys.path.insert(0, str(Path(__file__).resolve().parent))
    sys.dont_write_bytecode = True
    import checker  # type: ignore[import-not-found,no-redef]
    import instance_file  # type: ignore[import-not-found,no-redef]
    import plan_check  # type: ignore[import-not-found,no-redef]

MANIFEST = "claims.jsonl"
HEADER = {"format": "ctvrp-evidence", "version": 1}
FOLLOWS = "follows"
FAILS = "DOES NOT FOLLOW"
UNCHECKED = "not checked"


class Fails(Exception):
    """The evidence does not show what the audit said."""


class Unchecked(Exception):
    """The folder does not hold what it would take."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise Fails(otherwise)


class Proof(NamedTuple):
    """What a verified certificate proves: `optimal`, `infeasible` or `bound`, with its bound and its plan."""

    proves: str
    bound: Any
    plan: list[list[int]]


class Folder:
    """The files. Each certificate is verified once, however many claims name it."""

    def __init__(self, path: Path, seconds: float) -> None:
        self._path = path.resolve()
        self._seconds = seconds
        self.instance = lru_cache(4)(self._instance)
        self.proof = cache(self._proof)

    def file(self, name: str) -> Path:
        path = (self._path / name).resolve()
        require(path.is_relative_to(self._path) and path.is_file(), f"the folder has no file {name}")
        return path

    def text(self, name: str) -> str:
        return self.file(name).read_text(encoding="utf-8-sig", errors="replace")

    def _instance(self, name: str) -> instance_file.Instance:
        return instance_file.Instance(self.text(name))

    def _proof(self, name: str, instance: str) -> Proof:
        document = checker.load(str(self.file(name)))
        difference = self.instance(instance).difference(document["problem"])
        require(not difference, f"the certificate is about another problem: they differ in {difference}")
        is_open = checker.leaves_priorities_open(document)
        require(not is_open, "the certificate leaves the most served, or the fewest routes, open")
        verdict, reason = checker.check(document, self._seconds)
        if verdict == "undecided":
            raise Unchecked(f"the check of the certificate did not end: {reason}")
        require(verdict == "verified", f"the certificate is rejected: {reason}")
        return Proof(document["claim"]["proves"], document["claim"]["bound"], document["plan"])


def served(routes: plan_check.Routes) -> int:
    return sum(map(len, routes))


def arcs_of(routes: plan_check.Routes) -> int:
    return sum(len(route) + 1 for route in routes if route)


class Claim:
    """A line of the manifest. Costs are whole numbers, in units of the instance's last decimal."""

    def __init__(self, line: dict[str, Any], folder: Folder) -> None:
        if line["instance"] is None:
            raise Unchecked("the folder does not hold its instance")
        self.line = line
        self.folder = folder
        self.instance = folder.instance(line["instance"])
        self.submitted = line["submitted"]
        self.submitted_types = line.get("submitted_types")
        stated = self.instance.stated
        self.most = stated.get("serve") == "most"
        self.fewest = "fewest" in stated
        self.customers = stated["n0"] - stated["depots"]
        self.most_arcs = self.customers + stated["routes"][1]
        self.scored = line.get("scored", False)
        self.prizes = sum(stated.get("prizes", ()))
        self.routes_used = line.get("routes_used") if self.fewest else None
        self.proof = line["certificate"] and folder.proof(line["certificate"], line["instance"])

    def recheck(self) -> list[str]:
        """What was found, a sentence a line, if the verdict follows from it."""
        line = self.line
        if line["verdict"] == "confirmed":
            grounds = self.optimal()
        elif line["verdict"] != "refuted":
            grounds = self.open()
        elif line["evidence"] == "witness":
            grounds = self.beaten()
        elif line["evidence"] == "plan check":
            grounds = self.faulty()
        else:
            grounds = self.impossible()
        return list(filter(None, [grounds, self.certified(), self.source()]))

    def optimal(self) -> str:
        proof = self.needed_proof()
        require(proof.proves == "optimal", "the certificate proves no optimum")
        if self.submitted is None:
            require(self.is_claimed(proof.bound, self.error(self.most_arcs)), "the figure is not the optimum")
            require(self.routes_used in (None, len(proof.plan)), "the optimum has another number of routes")
            return f"The figure {self.line['value']} is the optimum."
        cost = self.submitted_cost()
        legs = plan_check.rated_legs(self.instance, self.submitted, self.submitted_types)
        summed = Fraction(legs * self.instance.last_place, 2) if self.line["summed"] else 0
        misprinted = self.misprinted(cost, max(self.error(arcs_of(self.submitted)), summed + self.error(0)))
        require(not misprinted, "the submitted plan does not cost what is stated")
        require(cost == proof.bound, "the submitted plan does not cost the optimum")
        require(not self.most or served(self.submitted) == served(proof.plan), "another plan serves more")
        require(self.tier(self.submitted) == self.tier(proof.plan), "another plan has fewer routes")
        return f"The submitted plan is valid and {self.worth(cost)}, which is optimal."

    def beaten(self) -> str:
        rows = re.findall(r"(?m)^Route #\d+:(.*)", self.folder.text(self.line["witness"]))
        witness = [list(map(int, row.split())) for row in rows if row.split()]
        by_first_stop = self.line.get("witness_types")
        types = [by_first_stop.get(str(route[0]), -1) for route in witness] if by_first_stop else None
        cost = self.cost(witness, types, "the witness")
        if self.submitted is None:
            claimed_tier = self.tier_of_figure(witness)
            value = self.line["value"]
            cheaper = cost < self.claimed_cost() and not self.is_claimed(cost, self.error(arcs_of(witness)))
        else:
            own = self.submitted_cost()
            claimed_tier = self.tier(self.submitted)
            value = self.figure(own)
            exact_costs = "arc_error" not in self.line and not self.line["unrounded"]
            cheaper = cost + (0 if exact_costs else 2 * self.error(self.most_arcs)) < own
        if self.tier(witness)[0] < claimed_tier[0]:
            return f"The witness is valid and serves {served(witness)}, more than the submitted plan does."
        if self.tier(witness) < claimed_tier:
            return f"The witness is valid and has fewer routes than are claimed: {len(witness)}."
        require(self.tier(witness) == claimed_tier, "the witness serves fewer, or has more routes")
        require(cheaper, "the witness is not cheaper than claimed, beyond what rounding explains")
        better = "more" if self.scored else "less"
        return f"The witness is valid and {self.worth(cost)}, {better} than the claimed {value}."

    def tier(self, routes: plan_check.Routes) -> tuple[int, int]:
        """What comes before the cost, where less is better: those served, and then the routes."""
        customers = served(routes) if self.most else 0
        driven = sum(map(bool, routes)) if self.fewest else 0
        return -customers, driven

    def tier_of_figure(self, witness: plan_check.Routes) -> tuple[int, int]:
        """A figure is in the optimum's tier, but for its routes if it names them. That may take a proof."""
        top_served = -self.customers if self.most else 0
        top_routes = self.instance.stated["routes"][0] if self.fewest else 0
        own_served, own_routes = self.tier(witness)
        if own_served > top_served or (self.routes_used is None and own_routes > top_routes):
            proof = self.needed_proof()
            require(proof.proves == "optimal", "the witness is not shown to serve the most with the fewest")
            top_served, top_routes = self.tier(proof.plan)
        return top_served, self.routes_used or top_routes

    def impossible(self) -> str:
        proof = self.needed_proof()
        value = self.line["value"]
        require(self.submitted is None, "a plan was submitted, and is not shown to be faulty")
        plan = "plan that serves the most" if self.most else "plan"
        if proof.proves != "infeasible":
            ranked = self.most or self.fewest
            require(not ranked or proof.proves == "optimal", "a bound refutes no figure under most or fewest")
            if self.routes_used not in (None, len(proof.plan)):
                require(self.routes_used < len(proof.plan), "the optimum has fewer routes than are claimed")
                return f"No {plan} has as few routes as the claimed {self.routes_used}."
            error = self.error(self.most_arcs)
            below = self.claimed_cost() < proof.bound and not self.is_claimed(proof.bound, error)
            require(below, "the figure is not under the bound, beyond what rounding explains")
        plan += " with the fewest routes" if self.fewest else ""
        return f"No {plan} {'scores as much' if self.scored else 'costs as little'} as the claimed {value}."

    def faulty(self) -> str:
        if self.line.get("subtours"):
            return "The submitted plan has a cycle that touches no depot."
        if fault := plan_check.fault(self.instance, self.submitted, self.submitted_types):
            return f"The submitted plan {fault}."
        cost = self.submitted_cost()
        highest_rate = max(1, *(each["rate"] for each in self.instance.stated["types"]))
        legs = plan_check.rated_legs(self.instance, self.submitted, self.submitted_types)
        figure = self.misprinted(cost, self.error(Fraction(legs, highest_rate)))
        require(figure, "the submitted plan is valid, and costs what is stated")
        worth = self.worth(cost) if figure == self.line["value"] else f"costs {self.shown(cost)}"
        return f"The submitted plan {worth}, and not the stated {figure}."

    def open(self) -> str:
        if not self.line["best"]:
            return "Nothing is said against the claim."
        cost = self.cost(self.line["best"], self.line.get("best_types"), "that plan")
        return f"The best plan known is valid and {self.worth(cost)}."

    def certified(self) -> str | None:
        """What the certificate shows, which must be the optimum, bound and gap that the report gives."""
        line = self.line
        proof = self.proof
        if not proof:
            return "There is no certificate, so no optimum or bound is re-checked."
        if proof.proves == "infeasible":
            require(line["bound"] is None, "a bound is reported for a problem that has no plan")
            return "The certificate is about this instance, and proves that it has no plan."
        bound = self.shown(proof.bound)
        require(line["bound"] in (None, bound), f"the certificate's bound is {bound}, not {line['bound']}")
        optimum = bound if proof.proves == "optimal" else None
        require(
            line["optimum"] in (None, optimum), f"the certificate does not prove {line['optimum']} optimal"
        )
        fact = f"that the optimum is at least {bound}" if optimum is None else f"that the optimum is {bound}"
        if self.scored:
            fact = f"that the best score is {'at most ' if optimum is None else ''}{self.figure(proof.bound)}"
        return f"The certificate is about this instance, and proves {fact}.{self.gap(proof.bound)}"

    def gap(self, bound: int) -> str:
        base = self.prizes - bound if self.scored else bound
        if self.line["gap"] is None or self.line["verdict"] == "confirmed" or not base:
            return ""
        cost = self.claimed_cost() if self.submitted is None else self.submitted_cost()
        share = Fraction(cost - bound, base)
        require(math.isclose(share, self.line["gap"]), f"the gap is {float(share)}, not {self.line['gap']}")
        side = "below" if self.scored else "above"
        return f" The claim is at most {math.ceil(share * 10_000) / 100:.2f}% {side} that."

    def source(self) -> str | None:
        if (name := self.line["source"]) is None:
            return None
        parts = instance_file.shared_parts(self.folder.text(self.line["instance"]), self.folder.text(name))
        for part in self.line["shared"]:
            require(part in parts, f"the instance differs from {name} in its {part}")
        return f"The instance agrees with {name} in its {', '.join(parts)}."

    def needed_proof(self) -> Proof:
        if not self.proof or (self.proof.proves == "bound" and self.line["proof"] == "engines"):
            why = "it rests on two engines" if self.line["proof"] == "engines" else "none was kept"
            raise Unchecked(f"there is no certificate of the optimum, as {why}")
        proof: Proof = self.proof
        return proof

    def cost(self, routes: plan_check.Routes, types: list[int] | None, what: str) -> int:
        """Of a plan that must be valid. `what` names it in the complaint."""
        fault = plan_check.fault(self.instance, routes, types)
        require(fault is None, f"{what} {fault}")
        return plan_check.cost(self.instance, routes, types)

    def submitted_cost(self) -> int:
        return self.cost(self.submitted, self.submitted_types, "the submitted plan")

    def claimed_cost(self) -> Fraction:
        value = self.exact(self.line["value"])
        return self.prizes - value if self.scored else value

    def is_claimed(self, cost: int, error: Fraction) -> bool:
        """Whether the claimed value is this cost, or its score."""
        if self.scored:
            return self.fits(
                self.line["value"], self.prizes - cost, error + Fraction(self.line["score_error"])
            )
        return self.fits(self.line["value"], cost, error)

    def misprinted(self, cost: int, error: Fraction) -> str | None:
        """A figure that is stated for the submitted plan, and is not its own."""
        stated: str | None = self.line["stated"]
        value: str | None = self.line["value"]
        if stated and not self.fits(stated, cost, error):
            return stated
        if value and not self.is_claimed(cost, Fraction(0) if self.scored else error):
            return value
        return None

    def error(self, arcs: int | Fraction) -> Fraction:
        """The most by which rounding that nobody chose has moved the cost of a plan with so many arcs."""
        line = self.line
        if "arc_error" not in line:  # the list is from a release that allowed half a place for each arc
            return Fraction(arcs * self.instance.last_place, 2) if line["summed"] else Fraction(0)
        routes: int | Fraction = min(arcs, self.instance.stated["routes"][1])
        of_routes = routes * Fraction(line.get("route_error", 0))
        return arcs * Fraction(line["arc_error"]) + of_routes + Fraction(line["prize_error"])

    def fits(self, figure: str, cost: int, error: Fraction) -> bool:
        """Whether it is the cost to within `error` and half of its own last place, or the noise of floats."""
        half = self.exact("1") * Fraction(10) ** min(0, int(Decimal(figure).as_tuple().exponent)) / 2
        noise = min(Fraction(cost, 10**13), Fraction(1, 4))
        return abs(self.exact(figure) - cost) <= error + max(half, noise)

    def exact(self, figure: str) -> Fraction:
        return Fraction(figure) * int(10**self.instance.decimals)

    def figure(self, cost: int) -> str:
        """A cost as the claim counts it."""
        if not self.scored:
            return self.shown(cost)
        return f"{Decimal(self.shown(self.prizes - cost)).normalize():f}"

    def worth(self, cost: int) -> str:
        return f"{'scores' if self.scored else 'costs'} {self.figure(cost)}"

    def shown(self, cost: int) -> str:
        return checker.show(cost, self.instance.decimals)


def outcome(line: dict[str, Any], folder: Folder) -> tuple[str, list[str]]:
    try:
        return FOLLOWS, Claim(line, folder).recheck()
    except Unchecked as error:
        return UNCHECKED, [f"Because {error}."]
    except plan_check.TooManyChoices:
        return UNCHECKED, ["Because the plan names no vehicles, and there are too many choices of them."]
    except Fails as error:
        return FAILS, [f"Because {error}."]
    except (checker.Malformed, OSError, ValueError, LookupError, TypeError, ArithmeticError) as error:
        return FAILS, [f"Because a file cannot be read: {error!r}."]


def say(text: str) -> None:
    """Names are their authors' text, and must not steer the terminal."""
    encoding = sys.stdout.encoding or "ascii"
    plain = "".join(sign if sign.isprintable() else "?" for sign in text)
    print(plain.encode(encoding, "replace").decode(encoding), flush=True)


def main(arguments: list[str], path: Path) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("ids", nargs="*", metavar="ID", help="re-check only these claims")
    parser.add_argument("--seconds", type=float, default=math.inf, help="a limit for each certificate")
    options = parser.parse_args(arguments)
    try:
        header, *lines = map(json.loads, (path / MANIFEST).read_bytes().splitlines())
        ids = {line["id"] for line in lines if line["verdict"] and line["reading"]}
    except (OSError, ValueError, LookupError, TypeError) as error:
        parser.exit(2, f"{path / MANIFEST} cannot be read: {error}.\n")
    if header != HEADER:
        parser.exit(2, f"{path / MANIFEST} is no list of claims of version {HEADER['version']}.\n")
    if unknown := sorted(set(options.ids) - ids):
        parser.exit(2, f"There is no claim {', '.join(unknown)} in {MANIFEST}.\n")

    folder = Folder(path, options.seconds)
    counts = Counter[str]()
    for line in lines:
        if line["id"] in options.ids or not options.ids:
            say(f"{line['id']}: {line['reading']}")
            result, sentences = outcome(line, folder)
            for sentence in (*sentences, f'"{line["verdict"]}": {result}'):
                say(f"  {sentence}")
            counts[result] += 1
    others = f"{counts[FAILS]} that do not, {counts[UNCHECKED]} not checked"
    say(f"Verdicts that follow from the evidence: {counts[FOLLOWS]} of {counts.total()} ({others}).")
    if counts[FAILS]:
        return 1
    return 3 if counts[UNCHECKED] or not counts else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:], Path(__file__).resolve().parent))
