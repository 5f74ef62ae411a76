"""One search on several workers, which answer late, die and vanish."""

import math
import os
import pickle
import random
import signal
from concurrent.futures import Future, ThreadPoolExecutor

import pytest

import ctvrp
from ctvrp import InputError, InputWarning
from ctvrp.generate import generate
from ctvrp.jobs import Executor, WorkerLost, open_executor
from ctvrp.jobs.executors import SchedulerLost
from ctvrp.lexi import tuning
from ctvrp.lexi.budget import Stopped
from ctvrp.lexi.crew import crew, worker
from ctvrp.lexi.crew.crew import Workers
from ctvrp.lexi.engine import prove
from ctvrp.lexi.settings import Settings
from ctvrp.result import Result, Status, TreeStatus
from ctvrp.terminal.waiting import progress_text
from verify.certificate import check_file

from ..branching import CASES, PRICING, Case

CASE = CASES["routes"]


@pytest.fixture(autouse=True)
def trade_at_every_step(monkeypatch):
    for name in (
        "SOLO_SECONDS",
        "EXCHANGE_EVERY",
        "WAIT_SECONDS",
        "SHORT_TASK",
        "LONG_TASK",
        "ANSWER_SECONDS",
    ):
        monkeypatch.setattr(tuning, name, 0)
    monkeypatch.setattr(tuning, "PLAN_TURN", 100)
    monkeypatch.setattr(worker, "_problems", {})


class Fickle(Executor):
    """Three workers, each in a thread that runs only when the client looks. They answer in any order."""

    def __init__(self, seed=0, deaths=0.0):
        self.draw = random.Random(seed)
        self.deaths = deaths
        self.threads = [ThreadPoolExecutor(1) for _ in range(3)]
        self.waiting = []
        self.nodes = 0
        self.problems = 0

    def submit(self, function, task, problem):
        self.problems += problem is not None
        self.waiting.append((Future(), function, pickle.dumps((task, problem))))
        return self.waiting[-1][0]

    def watch(self):
        if not self.waiting or self.draw.random() < 0.5:
            return
        future, function, request = self.waiting.pop(self.draw.randrange(len(self.waiting)))
        answer = self.draw.choice(self.threads).submit(function, *pickle.loads(request)).result()
        if self.draw.random() < self.deaths:
            future.set_exception(WorkerLost())
        else:
            self.nodes += bool(answer and answer.entries)
            future.set_result(pickle.loads(pickle.dumps(answer)))

    def size(self):
        return len(self.threads)

    appetite = size

    def close(self):
        for thread in self.threads:
            thread.shutdown()


@pytest.mark.long
@pytest.mark.parametrize("name", CASES)
def test_workers_that_answer_late_or_die_prove_the_optimum(name, monkeypatch):
    case = CASES[name]
    case.force(monkeypatch)
    monkeypatch.setattr(crew, "_MOST_LOSSES", math.inf)
    for seed in range(2):
        with Fickle(seed, deaths=0.2 * seed) as executor:
            case.assert_optimal(case.prove(executor=executor))
    if name in ("edges", "routes", "pool", "race"):
        assert executor.nodes


def test_the_problem_is_sent_only_to_a_process_that_lacks_it():
    with Fickle() as executor:
        CASE.prove(executor=executor)
    assert 0 < executor.problems <= executor.size() < executor.nodes


def test_slow_rounds_of_cuts_end_early_only_for_workers_that_lack_nodes(monkeypatch):
    case = Case(generate("uniform", 24, vehicles=6, seed=1), PRICING | {"enumeration": False}, {})
    monkeypatch.setattr(tuning, "ELIMINATION_ROUNDS", 0)

    def branches(slow_pricing, executor=None):
        monkeypatch.setattr(tuning, "SLOW_PRICING", slow_pricing)
        case.assert_optimal(case.prove(executor=executor))
        _, root = prove(case.problem, math.inf, settings=Settings(**case.settings), executor=executor)
        return any(branch.children for branch in root.subtree())

    assert not branches(0)
    with Fickle() as executor:
        assert not branches(math.inf, executor)
        assert branches(0, executor)


def test_idle_workers_find_plans_with_their_types(monkeypatch):
    case = CASES["fewest routes"]
    plans = []
    take_in = Workers._take_in

    def watched(workers, future, *rest):
        if (answer := future.result()) and not answer.entries and answer.plan.routes:
            plans.append(answer.plan)
        take_in(workers, future, *rest)

    monkeypatch.setattr(Workers, "_take_in", watched)
    with Fickle() as executor:
        case.assert_optimal(case.prove(executor=executor))
    assert plans and all(len(plan.types) == len(plan.routes) for plan in plans)


def test_a_checkpoint_of_several_workers_resumes_with_any_number(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "LOOK_EVERY", -1)
    path = tmp_path / "proof.checkpoint"
    seen = []

    def stop_in_the_tree(result):
        seen.append(result.tree)
        if result.tree.open_nodes > 3 and executor.nodes > 1:
            raise Stopped("time")

    with Fickle() as executor:
        first = CASE.prove(executor=executor, checkpoint=path, progress=stop_in_the_tree)
    assert not first.proved and seen[-1].workers == 4 and seen[-1].busy_workers > 1
    halfway = path.read_bytes()
    CASE.assert_optimal(CASE.prove(checkpoint=path))
    path.write_bytes(halfway)
    with Fickle(1) as executor:
        CASE.assert_optimal(CASE.prove(executor=executor, checkpoint=path))


@pytest.mark.parametrize("fault", ["scheduler", "deaths"])
def test_the_client_goes_on_alone(fault):
    class Failing(Fickle):
        def watch(self):
            if self.nodes and fault == "scheduler":
                raise SchedulerLost
            self.deaths = float(self.nodes > 0)
            super().watch()

    with Failing() as executor, pytest.warns(InputWarning, match="goes on in this process alone"):
        CASE.assert_optimal(CASE.prove(executor=executor))


@pytest.mark.parametrize("workers_left", [0, 3])
def test_a_node_that_never_comes_back_is_taken_back(workers_left, monkeypatch):
    monkeypatch.setattr(tuning, "OVERDUE_SECONDS", 0 if workers_left else math.inf)

    class Silent(Fickle):
        def watch(self):
            pass

        def size(self):
            return workers_left if self.waiting else 3

    with Silent() as executor:
        CASE.assert_optimal(CASE.prove(executor=executor))
    assert executor.waiting


def test_evidence_is_refused_without_the_plan_that_it_rests_on(monkeypatch):
    def boastful(task, problem):
        answer = worker.work_on(task, problem)
        return answer and answer._replace(plan=answer.plan._replace(upper_bound=1))

    monkeypatch.setattr(crew, "work_on", boastful)
    with Fickle() as executor, pytest.raises(AssertionError, match="rests on a plan"):
        CASE.prove(executor=executor)


@pytest.mark.long
def test_a_real_cluster_proves_the_optimum_although_a_worker_is_killed(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(tuning, "WAIT_SECONDS", 0.05)
    loopback = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    graft = Workers._graft
    submit = Workers._submit
    grafts = []
    killed = []

    def killing_at_the_first_loan(workers, loan, *rest, **keywords):
        submit(workers, loan, *rest, **keywords)
        if not killed:
            killed.append(next(iter(cluster.workers.values())).pid)
            os.kill(killed[0], signal.SIGKILL)

    monkeypatch.setattr(Workers, "_submit", killing_at_the_first_loan)
    monkeypatch.setattr(Workers, "_graft", lambda *given: grafts.append(graft(*given)))
    case = CASES["edges"]
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", **loopback) as cluster,
        open_executor(scheduler=cluster.scheduler_address) as executor,
    ):
        case.assert_optimal(case.prove(executor=executor, checkpoint=tmp_path / "proof.checkpoint"))
        assert killed and grafts
        certificate = tmp_path / "proof.json"
        result = ctvrp.solve(case.problem, scheduler=cluster.scheduler_address, certificate=certificate)
        case.assert_optimal(result)
        assert check_file(certificate, scheduler=cluster.scheduler_address)


def test_more_cores_prove_the_same_optimum(tmp_path):
    CASE.assert_optimal(ctvrp.solve(CASE.problem, 600, jobs=2, certificate=tmp_path / "proof.json"))
    assert check_file(tmp_path / "proof.json", CASE.problem, 600)


@pytest.mark.parametrize(
    "keywords", [{"jobs": 0}, {"jobs": 1.5}, {"jobs": 2, "alphabet": "edges"}, {"scheduler": 8786}]
)
def test_workers_that_cannot_be_are_refused(keywords):
    with pytest.raises(InputError, match=r"jobs|core|address"):
        ctvrp.solve(CASE.problem, **keywords)


@pytest.mark.parametrize(
    ("tree", "ending"),
    [
        (TreeStatus(1, 1, 1, None), "gap 10.00%"),
        (TreeStatus(1200, 3, 4, None), "gap 10.00%  open 1,200  busy 3/4"),
        (TreeStatus(5, 1, 1, 0.2), "open 5  ~1 s left"),
        (TreeStatus(5, 1, 1, 1000), "~17 min left"),
        (TreeStatus(5, 1, 1, 1e30), "years left"),
    ],
)
def test_the_line_of_progress(tree, ending):
    assert progress_text(Result(Status.FEASIBLE, ((1,),), 100, 90, tree=tree)).endswith(ending)
