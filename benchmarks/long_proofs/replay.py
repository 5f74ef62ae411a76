"""`python -m benchmarks.long_proofs.replay`: a recorded tree on 2 to 1,024 simulated workers.

The tree, the time of each node and the size of each message are measured in one process. The simulation hands
out the nodes by the client's rules. It keeps the tree as it was, so it leaves out that workers find plans
sooner and hear of them later. The network's figures are assumed.
"""

import heapq
import json
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from benchmarks.long_proofs.recording import Visit, record
from ctvrp import console, read
from ctvrp.lexi.crew.crew import task_seconds
from ctvrp.terminal.flags import add_problem_flags, problem_keywords

WORKERS = (2, 4, 16, 64, 256, 1024)
LATENCY = 0.005
"""The seconds for which each message is under way, through the scheduler."""
BYTES_PER_SECOND = 100e6
"""The speed of the client's link."""
TASK_SECONDS = 0.002
"""What the client spends on each task, beside its bytes."""


def simulate(visits: list[Visit], workers: int) -> float:
    """The seconds that the proof takes. The root is the client's, which then only hands out nodes."""
    now = visits[0].seconds
    waiting = list(visits[0].children)
    answers: list[tuple[float, int, list[int], float]] = []
    """When each arrives, its open nodes, and the client's time for it."""
    serial = count()
    while waiting or answers:
        while waiting and len(answers) < workers:
            node = waiting.pop(0)
            short, long = task_seconds(len(answers) + 1)
            now += TASK_SECONDS + visits[node].node_bytes / BYTES_PER_SECOND
            seconds, done, still_open = _task(visits, node, long if len(waiting) > workers else short)
            sent = [visits[each] for each in done + still_open]
            size = sum(visits[each].step_bytes for each in done)
            size += sum(visits[each].node_bytes for each in still_open)
            arrival = now + 2 * LATENCY + seconds + sum(visit.packing_seconds for visit in sent)
            handling = size / BYTES_PER_SECOND + sum(visit.shelving_seconds for visit in sent)
            heapq.heappush(answers, (arrival, next(serial), still_open, handling))
        arrival, _, still_open, handling = heapq.heappop(answers)
        now = max(now, arrival) + handling
        waiting += still_open
    return now


def _task(visits: list[Visit], first: int, enough: float) -> tuple[float, list[int], list[int]]:
    """The time of a task, the nodes that it visits, and those that it leaves open."""
    seconds = 0.0
    done = []
    still_open = [first]
    while still_open and (seconds < enough or len(still_open) == 1):
        node = still_open.pop()
        seconds += visits[node].seconds
        done.append(node)
        still_open += visits[node].children
    return seconds, done, still_open


def longest_path(visits: list[Visit]) -> float:
    """The seconds from the root to the slowest leaf, which no number of workers can shorten."""
    below = [0.0] * len(visits)
    for place in reversed(range(len(visits))):  # children come after their parents
        visit = visits[place]
        below[place] = visit.seconds + max((below[child] for child in visit.children), default=0.0)
    return below[0]


def main(argv: Sequence[str] | None = None) -> int:
    return console.run(_main, argv)


def _main(argv: list[str]) -> int:
    parser = console.Parser(prog="python -m benchmarks.long_proofs.replay", description=__doc__)
    parser.add_argument("tree", type=Path, metavar="FILE", help="the recorded tree; it is made if missing")
    add_problem_flags(parser, required=False)
    console.add_time_limit(parser, 3600, "the recording")
    args = parser.parse_args(argv)
    if not args.tree.exists():
        recorded = record(read(args.instance, **problem_keywords(args)), args.time_limit)
        args.tree.write_text(json.dumps(recorded), encoding="utf-8")
    visits = [Visit(*fields) for fields in json.loads(args.tree.read_text(encoding="utf-8"))]
    total = sum(visit.seconds for visit in visits)
    node_size = sum(visit.node_bytes for visit in visits) / max(1, len(visits) - 1)
    step_size = sum(visit.step_bytes for visit in visits) / len(visits)
    print(f"{len(visits):,} nodes in {total:.0f} s, of which the root took {visits[0].seconds:.0f} s.")
    print(f"A mean node has {node_size / 1e3:.0f} kB, and its evidence {step_size / 1e3:.0f} kB.")
    print(f"The longest path allows a speed-up of {total / longest_path(visits):.1f}.")
    for workers in WORKERS:
        print(f"{workers:,} simulated workers: {total / simulate(visits, workers):.1f}")
    return console.HOLDS


if __name__ == "__main__":
    raise SystemExit(main())
