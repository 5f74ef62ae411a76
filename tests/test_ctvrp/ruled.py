"""Small problems under a random mix of tight rules, so that many have no plan."""

from ctvrp import Problem


def any_rules(draw, n=6):
    def some(high, low=0):
        return [0, *(draw.randint(low, high) for _ in range(n - 1))]

    def table(gaps):
        return [[None if draw.random() < gaps else draw.randint(0, 9) for _ in range(n)] for _ in range(n)]

    rules = {
        "required": draw.sample(range(1, n), draw.randint(1, 2)),
        "stock": draw.randint(2, 12),
        "prizes": some(12),
        "serve": draw.choice(["any", "most"]),
        "pickups": some(5),
        "load_rule": "on-board",
        "durations": table(0),
        "service_times": some(3),
        "windows": [(opens, opens + draw.randint(3, 25)) for opens in some(10)],
        "shift": draw.randint(5, 25),
    }
    chosen = {key: value for key, value in rules.items() if draw.random() < 0.35}
    fleet = draw.choice(["exact", "at-most", "free"])
    roads = table(draw.choice([0, 0, 0.5]))
    return Problem(roads, some(5), draw.randint(1, 2), 8, draw.randint(2, n), fleet=fleet, **chosen)
