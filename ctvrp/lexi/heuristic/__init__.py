"""The primal heuristic, which finds the incumbent, and its pace beside the exact search.

It is simulated annealing over ruin-and-recreate moves. Read `pace.py` and `population_search.py` first, then
`annealer.py`, and then the kernel in `annealing.py`. These words recur.

- A run is one annealing, from a start down to a low temperature.
- A tour is a plan in one array. After each route stands minus its vehicle type, so 0 for the first type.
- A route drives if it is not empty.
- A price is the weight of a penalty for breaking a rule, such as the capacity. It is no dual.
- A rise is what a move adds to the cost. The temperature, `heat`, is a multiple of a typical small rise.
- The gauges are the figures that a run adapts as it goes: that typical rise, the prices and the heat.
- To file a plan is to put its routes into the archive, from which the exact search takes columns.
- A splice is a route that a move may make: the head of a route, perhaps a customer, and a tail.
- To weigh a route is to work out its penalties.
- A squeeze is a run whose prices are held high, to find a plan where that is hard.
- `ruled/` is the variant for a problem with a depot's rules, or with a fleet.
"""
