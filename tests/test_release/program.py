"""A user's program, with every name and keyword that the release's manual, examples or `__all__` showed.

It runs in an empty folder, and has no `__main__` guard, since the manual says that none is needed.
"""

import contextlib
import io
import json
import warnings
from pathlib import Path

from hypothesis import given, settings

import ctvrp
import verify
from ctvrp import Fleet, InputError, InputWarning, Problem, Result, Status, console, read, solve
from ctvrp.edges.alphabet import Alphabet
from ctvrp.edges.trace import trace
from ctvrp.generate import KINDS, TABLE_6, Setting, generate
from ctvrp.io.plans import PLAN_SUFFIXES, check_format, plan_document, write_plan
from ctvrp.jobs import (
    Done,
    Executor,
    Job,
    Journal,
    WorkerLost,
    add_job_flags,
    job_key,
    open_executor,
    open_journal,
    run_jobs,
)
from ctvrp.plots import PICTURE_SUFFIXES, plan_svg, plot_plan, plot_sweep
from ctvrp.result import Progress
from ctvrp.sweep import Step, Sweep, sweep
from verify import Command, Report, audit, certificate, crosscheck, engines, exhaustive, fuzz, plan
from verify.strategies import Features, problems

TRIANGLE = Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 1, 1], vehicles=1, capacity=2, ids="DAB")


def raised(kind, function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except kind as error:
        return error
    raise AssertionError(f"{function} raised no {kind}")


def problems_and_results():
    problem = Problem(
        distances=[[0, 2, 3.5], [2, 0, 1], [3.5, 1, 0]],
        demands=[0, 4, 5],
        vehicles=2,
        capacity=9,
        n0=2,
        pickups=[0, 1, 2],
        fleet="at-most",
        name="three",
        ids=[7, 8, 9],
        labels=["Depot", "Ford", "Mill"],
    )
    assert (problem.n, problem.n0, problem.vehicles, problem.capacity, problem.decimals) == (3, 2, 2, 9, 1)
    assert (problem.name, problem.ids, problem.labels[1]) == ("three", (7, 8, 9), "Ford")
    assert (problem.demands, problem.pickups) == ((0, 4, 5), (0, 1, 2))
    assert problem.fleet is Fleet.AT_MOST and problem.replace(fleet="free").fleet is Fleet.FREE
    deliveries, pickups, capacity, decimals = problem.loads
    assert (deliveries, pickups, capacity, decimals) == ((0, 4, 5), (0, 1, 2), 9, 0)
    assert [list(row) for row in problem.distances.matrix()] == [[0, 20, 35], [20, 0, 10], [35, 10, 0]]
    assert problem.distances.between(0, 2) == 35 and problem.route_counts[-1] == 1
    assert TRIANGLE.fleet is Fleet.EXACT
    assert Problem([[0, 2, 3], [2, 0, 1], [3, 1, 0]], [0, 1, 1], 1, 2, 3).digest() == TRIANGLE.digest()

    result = Result(Status.FEASIBLE, ((1,),), 40, 30, 1, 0.5, "a remark", "time")
    assert result == Result(
        status=Status.FEASIBLE,
        routes=((1,),),
        exact_cost=40,
        exact_bound=30,
        decimals=1,
        seconds=0.5,
        detail="a remark",
        stopped="time",
    )
    assert (result.cost, result.bound, result.proved, result.unserved(problem)) == (4, 3, False, (2,))
    assert result.as_json(problem)["routes"] == [[8]]
    statuses = Status.OPTIMAL, Status.INFEASIBLE, Status.FEASIBLE, Status.UNKNOWN, Status.ERROR
    assert statuses == ("optimal", "infeasible", "feasible", "unknown", "error")


def reading():
    Path("library").mkdir()
    Path("library/small.vrp").write_text(
        "DIMENSION : 2\nCAPACITY : 5\nEDGE_WEIGHT_TYPE : EUC_2D\n"
        "NODE_COORD_SECTION\n1 0 0\n2 3 4\nDEMAND_SECTION\n1 0\n2 1\nEOF\n"
    )
    small = read(instance="small", library="library", vehicles=1, decimals=2, metric="manhattan", n0=2)
    assert small.distances.between(0, 1) == 700

    Path("places.csv").write_text("Hamlet,Refills\nFord,3\nYard,0\nMill,4\n")
    Path("roads.csv").write_text("from,to,distance\nYard,Ford,2\nFord,Yard,4\nYard,Mill,5\nFord,Mill,6\n")
    table = {"vehicles": 2, "capacity": 9, "depot": "Yard", "distances": "roads.csv", "fleet": "at-most"}
    for columns in ("name=Hamlet,demand=Refills", {"name": "Hamlet", "demand": "Refills"}):
        places = read("places.csv", customers=1, columns=columns, symmetrize="max", **table)
        assert (places.labels, places.n0, solve(places).cost) == (("Yard", "Ford", "Mill"), 2, 8)

    raised(InputError, read, "E-n13-k4", n0=14)
    Path("fine.csv").write_text("x,y,demand\n0,0,0\n3,4,1.00000001\n")
    with warnings.catch_warnings(action="error", category=InputWarning):
        raised(InputWarning, read, "fine.csv", vehicles=1, capacity=2)


def solving_and_certifying():
    problem, seen = ctvrp.read("P-n21-k2", n0=17), []
    result = ctvrp.solve(problem, time_limit=60, memory_limit=4, progress=seen.append, certificate="p.json")
    assert (result.status, result.cost, result.bound) == ("optimal", 172, 172)
    assert result.summary() == "optimal: cost 172" and all(isinstance(one, Result) for one in seen)
    assert solve(TRIANGLE.replace(n0=2), 60, alphabet="routes").routes == ((1,),)
    assert solve(problem=TRIANGLE, alphabet="edges").cost == exhaustive.solve(TRIANGLE).exact_cost == 6

    outcome = certificate.check_file(path="p.json", problem=problem, time_limit=60)
    assert isinstance(outcome, certificate.Outcome) and "P-n21-k2" in outcome.problem
    assert (outcome.verdict, outcome.proves, outcome.cost, outcome.bound) == ("verified", "optimal", 172, 172)
    assert "172" in outcome.reason
    assert certificate.check_file("p.json", TRIANGLE, 60).verdict == "rejected"

    assert trace(TRIANGLE).endswith("The search is over, with VT = 6.")
    assert len(list(Alphabet.of(TRIANGLE).letters())) == 5


def planning():
    assert {"paper", "uniform", "clustered"} <= set(KINDS)
    assert TABLE_6[0] == Setting(nodes=10, n0=8, vehicles=2, capacity=4, span=50)
    problem = generate(
        kind="clustered",
        nodes=7,
        seed=1,
        vehicles=2,
        capacity=20,
        n0=6,
        fleet="exact",
        span=100,
        max_demand=5,
        clusters=2,
    )
    result = solve(problem)
    assert (result.cost, plan_document(problem=problem, result=result)["cost"]) == (136, 136)
    for suffix in (".sol", ".json", ".csv", ".xlsx", ".geojson"):
        check_format(path=f"plan{suffix}", problem=problem)
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # GeoJSON of planar points
            write_plan(path=f"plan{suffix}", problem=problem, result=result)
        assert suffix in PLAN_SUFFIXES and Path(f"plan{suffix}").stat().st_size
    raised(InputError, check_format, "plan.geojson", TRIANGLE)

    seen = []
    found = sweep(
        problem=problem,
        first=5,
        last=6,
        time_limit=60,
        memory_limit=4,
        alphabet="routes",
        jobs=1,
        scheduler=None,
        journal="steps.journal",
        progress=lambda n0, result: seen.append(n0),
    )
    fewer, more = found.steps
    assert isinstance(found, Sweep) and isinstance(more, Step) and {5, 6} <= set(seen)
    assert (more.n0, more.result.cost, more.marginal) == (6, result.cost, result.cost - fewer.result.cost)
    assert len(more.joins) - len(more.leaves) == 1
    assert (found.largest_n0, found.reached, found.out_of_reach, found.interrupted) == (7, 7, 8, False)

    assert {".svg", ".png", ".pdf"} <= set(PICTURE_SUFFIXES)
    plot_plan(path="map.pdf", problem=problem, routes=result.routes, title="Monday")
    plot_sweep(path="sweep.svg", found=found, title="Tuesday")
    assert Path("map.pdf").read_bytes().startswith(b"%PDF") and "Tuesday" in Path("sweep.svg").read_text()
    assert plan_svg(problem=problem, routes=result.routes, title="Monday").startswith("<svg")


def in_file_order(problem: Problem, *, time_limit: float = 60, progress: Progress | None = None) -> Result:
    """An engine that calls one route optimal, whatever the problem."""
    stops, matrix = tuple(range(1, problem.n)), problem.distances.matrix()
    cost = sum(matrix[start][end] for start, end in zip((0, *stops), (*stops, 0), strict=True))
    return Result(Status.OPTIMAL, (stops,), exact_cost=cost, decimals=problem.decimals)


def crosschecking():
    updates = []
    report = verify.cross_check(
        problem=TRIANGLE,
        engines=["exhaustive", in_file_order],
        time_limit=60,
        model="two-index",
        progress=updates.append,
    )
    assert isinstance(report, Report) and Report is crosscheck.Report
    assert verify.cross_check is crosscheck.cross_check and report.verdict is crosscheck.Verdict.AGREE
    assert (report.verdict, report.cost, report.bound) == ("agree", 6, 6)
    assert report.engines["exhaustive"].status == "optimal" and report.reason in report.summary()
    assert updates and all(isinstance(update, engines.Update) for update in updates)

    check = verify.check_plan(problem=TRIANGLE, routes=report.routes, stated_cost=5)
    assert str(check.violations[0]) == "(1) The stated cost is 5, but the routes cost 6."
    assert (check.valid, check.cost, check.warnings) == (False, 6, ())

    results = {"right": report.engines["exhaustive"], "wrong": Result(Status.INFEASIBLE)}
    judged = crosscheck.judge(problem=TRIANGLE, results=results, entrants=())
    assert judged.verdict is crosscheck.Verdict.DISAGREE and list(judged.convicted) == ["wrong"]
    assert judged.findings[0] == crosscheck.Finding(engine="wrong", message=judged.findings[0].message)
    assert crosscheck.judge(TRIANGLE, {}).verdict is crosscheck.Verdict.UNDECIDED


def running_engines():
    assert {"lexi", "lexi-edges", "cbc", "cpsat", "cpsat-circuit", "exhaustive"} <= set(engines.ENGINES)
    assert engines.DEFAULT_ENGINES == ("lexi", "cbc", "cpsat")
    assert {"auto", "three-index", "two-index"} <= set(engines.MODELS)
    named = engines.resolve(engines="cbc,cpsat/three-index", model="two-index")
    assert [one.model for one in named] == ["two-index", "three-index"]

    mine = engines.Entrant(name="mine", target=in_file_order, family="own", heuristic=True, model=None)
    shell = Command(command="""sh -c 'echo "Route #1: 1 2" > "$1"' {instance} {solution}""", name="shell")
    with engines.Race(problem=TRIANGLE, engines=[mine, shell], time_limit=60, model="auto") as race:
        ends = {(update.engine, update.stage, update.result.routes) for update in race if update.finished}
    assert ends == {("mine", "returned", ((1, 2),)), ("shell", "returned", ((1, 2),))}
    assert crosscheck.judge(TRIANGLE, race.results, race.entrants).cost == 6
    assert engines.resolve(Command("sh {instance} {solution}", heuristic=True))[0].heuristic

    assert engines.run_isolated(int, "ff", base=16, time_limit=60) == 255
    assert not raised(engines.WorkerError, engines.run_isolated, "os:_exit", 1).overran


def fuzzing():
    features = {
        "min_nodes": 3,
        "max_nodes": 4,
        "fleets": ["exact"],
        "non_metric": False,
        "coordinates": False,
        "truncated": False,
        "pickups": True,
        "infeasible": False,
        "oversize": False,
        "fractional": False,
        "large": False,
        "zero_demands": True,
        "zero_distances": True,
    }
    assert Features(**features).max_nodes == 4

    @settings(deadline=None, max_examples=5, database=None)
    @given(problems(**features))
    def a_free_fleet_never_costs_more(problem):
        assert 3 <= problem.n0 == problem.n <= 4
        assert exhaustive.solve(problem.replace(fleet="free")).cost <= exhaustive.solve(problem).cost

    a_free_fleet_never_costs_more()
    tally = verify.check_solver(
        solver="exhaustive", examples=3, seed=1, heuristic=True, time_limit=60, **features
    )
    assert isinstance(tally, fuzz.Tally) and (tally.verdict, tally.examples) == ("passed", 3)
    fault = raised(AssertionError, fuzz.check_solver, in_file_order, save="faults", max_nodes=3)
    assert isinstance(fault, fuzz.SolverFault) and fault.tally.failure.verdict == "disagree"
    assert len(list(Path("faults").glob("*/instance.vrp"))) == 1
    verify.close_workers()
    engines.close_workers()


def running_jobs():
    jobs = [Job(key=job_key("power", n), function=pow, args=(2, n), tag=n) for n in range(3)]
    with open_executor(jobs=2, scheduler=None) as executor, open_journal(path="powers.journal") as journal:
        assert isinstance(executor, Executor) and executor.submit(pow, 2, 5).result() == 32
        finished = run_jobs(jobs=jobs, executor=executor, journal=journal, encode=str, keep=lambda x: x > 1)
        assert sorted((done.job.tag, done.result()) for done in finished) == [(0, 1), (1, 2), (2, 4)]
    with open_executor(1) as executor, Journal(path="powers.journal") as journal:
        again = {done.value: done.resumed for done in run_jobs(jobs, executor, journal, decode=int)}
    assert again == {1: False, 2: True, 4: True}
    raised(WorkerLost, Done(job=jobs[0], value=None, error=WorkerLost("gone"), resumed=False).result)


def writing_a_command():
    codes = console.HOLDS, console.FAILS, console.BAD_INPUT, console.UNSETTLED
    assert (*codes, console.CRASHED, console.INTERRUPTED) == (0, 1, 2, 3, 70, 130)

    def main(argv):
        parser = console.Parser(prog="mine")
        console.add_common_flags(parser=parser)
        add_job_flags(parser=parser)
        parser.add_argument("--share", type=console.positive_number)
        parser.add_argument("--count", type=console.whole_number(least=2))
        console.print_json(document=vars(parser.parse_args(argv)))
        console.note(message="done")
        return console.UNSETTLED

    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        assert console.run(main=main, argv=["--share", "0.5", "--count", "2", "--jobs", "3"]) == 3
        assert console.run(main, ["--count", "1"]) == 2
        for module in (audit, certificate, crosscheck, fuzz, plan):
            assert module.main(argv=["--no-such-flag"]) == 2
    shown = {"time_limit": 60, "json": False, "jobs": 3, "scheduler": None, "journal": None, "share": 0.5}
    assert json.loads(out.getvalue()).items() >= shown.items() and err.getvalue().startswith("done\nerror:")

    parser = console.Parser()
    console.add_json_flag(parser=parser)
    assert parser.parse_args(["--json"]).json
    assert "D -> A -> B -> D" in console.describe_plan(problem=TRIANGLE, routes=[[1, 2]])
    assert console.format_table(header=["a", "b"], rows=[[1, 2]], align="").split() == ["a", "b", "1", "2"]
    assert console.explain(error=InputError("No.")) == console.plain(text="No.") == "No."


problems_and_results()
reading()
solving_and_certifying()
planning()
crosschecking()
running_engines()
fuzzing()
running_jobs()
writing_a_command()
print("all is as released")
