from ctvrp.edges.engine import solve, warm_up


def prove(problem, time_limit, memory_limit, progress, certify):
    return solve(problem, time_limit=time_limit, progress=progress), ""
