"""The primal heuristic's tuning constants. None can make an answer wrong."""

# ---- Work, in the budget's units. A step is to weigh one place for a customer.
STEPS_PER_WORK = 140  # the steps in a unit of work
MOVE_STEPS, CHANGE_STEPS = 40, 8  # what a move counts as, and each customer that it takes or puts
BREEDING_WORK = 2  # the work a customer to add a plan to the population and breed from it
WORK_PER_CHECK = 15_000  # between looks at the clock

# ---- The runs of annealing, and their population
HOT, REHEAT, WARM = 3.0, 3.0, 0.8  # the first temperature of a founder, an early run and a child, in rises
COLD = 0.2  # and the last of each
TEPID, POLISHING_WORK = 0.3, 20  # the same, and the work a customer, to polish a plan that others found
RUN_GROWTH = 0.5  # an early run takes at least this share of all the work so far
RUN_WORK, RUN_CUSTOMERS = 100, 100  # a founder's work a customer; beyond so many, it grows with their number
CHILD_RUN = 0.5  # a child's work, in founders'
POPULATION = 8  # the plans that breed
ALIKE = 0.1  # two plans that differ in at most this share of their edges are not both kept
FRUGAL_FOUNDERS = 0.4  # how often a founder must do with fewer routes than the best plan
SPARE_ROUTE = 0.2  # how often a child may have one route more than its mother
GUIDED = 0.4  # how often a run starts from the last LP over routes, once there is one
GUIDING_AMOUNT, OVERLAP = 0.01, 0.3  # from routes used more than this, of which less than this share is taken
STALE = 150  # after so many runs with no better plan, a new population is founded
RESTART_GROWTH = 1.3  # and its runs are this many times as long

# ---- One long cooling, for large problems
FIRST_HEAT, LAST_HEAT = 3.0, 0.2  # its temperature at either end, in rises
FIRST_QUENCH = 100  # the work a customer of the quick cooling that comes before it
QUENCH_SHARE, QUENCH_GROWTH = 0.03, 2  # later ones take this share of the work, each time that has so grown
PACE, QUENCH_PACE = 0.3, 1.0  # how fast the prices of overload move, as a share of that in a short run
SETTLING = 0.85  # from this progress on there are none, and it goes on from the best plan

# ---- The gauges, and the price of overload
SMALL_RISES = 0.1  # the share of the lengthening moves that add less than a rise
FIRST_RISE = 0.8  # a guess at it, in the spread of a far customer's nearest distances
FIRST_PRICE = 8  # a guess at the price of a vehicle's worth of overload, in distances to that customer
FIRST_NUDGES = 10  # move k changes a gauge by at least this over (k plus twice this)
GAUGE_NUDGE = 0.01  # and by at least this share
PRICE_NUDGE, NUDGED_ROUTES = 0.0033, 50  # a price rises by this for each route, up to so many, at heat 1
PRICE_FALL = 5.0  # and falls by this many times that, over the number of routes
OVERLOAD_TOLL = 0.001  # added to any overload, in capacities
OVERLOAD_CURVE = 4.0  # the weight of its square

# ---- The moves
SWEPT, WINDOW = 250, 32  # of more customers than the first, ruins start within a window of the second
SWEEP_MOVES = 16  # which moves on by one customer after so many moves
MENDING, MENDING_TRIALS = 0.4, 12  # how often a ruin seeks an overloaded route, among so many customers
TAIL_SWAPS, LONG_TAILS = 0.3, 25  # how often a swap of tails comes first; less with more stops a route
TAIL_CUSTOMERS = 100  # and less with fewer customers than this
TAIL_TRIALS, TAIL_NEIGHBOURS = 4, 12  # it is the best of so many, each with one of so many neighbours
MEAN_REMOVED, MORE_REMOVED = 5.0, 3.0  # customers in a ruin of short strings, and more in one of the longest
REMOVED_SHARE = 0.3  # but no more than 2, plus this share of the served
LONGEST_STRING = 10  # the most customers in one string
FEWEST_STRINGS = 2.0  # a ruin removes 1 string, plus a random whole number below at least this
SPLIT_STRINGS = 0.5  # how often a string spares a stretch in its midst
RUIN_REACH = 100  # strings are sought among this many neighbours
EXTRA_CUSTOMERS = 4  # a repair tries fewer than this many customers beyond those that it needs
REPLACING = 0.15  # how often unserved customers take the place of some that were removed
NEAR_RUIN = 0.4  # how often either kind comes from near the ruin, and not from anywhere
BY_LOAD, FAR_FIRST, NEAR_FIRST = 0.4, 0.7, 0.9  # a draw above each inserts in that order; else at random
INSERTION_NEIGHBOURS, INSERTION_DEPOTS = 25, 8  # a customer is tried beside so many, and at so many depots
SURE_NEIGHBOURS, SURE_DEPOTS = 5, 4  # or only so many, if it has a cheap place
INSERTION_REACH = 0.7  # which costs less than this share of the distance to the next neighbour
BLINK = 100  # each neighbour is overlooked one time in this many
NEW_ROUTE = 0.01  # how often the first customer starts a new route, whatever it costs

# ---- The same under a depot's rules
RULED_RUN_WORK = 300  # a founder's work a customer
PLACE_STEPS, PENALTY_STEPS = 1, 2  # what a place counts as, and its penalty
LATE_LEGS = 10  # lateness is measured in horizons, or in this many mean legs if that is less
RULED_NEIGHBOURS, RULED_SURE = 50, 8  # a customer is tried beside so many, or so many if it has a cheap place
RULED_REACH = 0.5  # which costs less than this share of the distance to the next neighbour
RULED_SWAPS, RULED_TRIALS = 0.2, 6  # how often a swap of tails comes first, and of how many it is the best
SPLITS = 0.02  # how often a tail becomes a new route instead
REVERSALS, TIMED_REVERSALS = 0.1, 0.01  # how often a stretch is reversed first: without windows, and with
CROWDS, CROWD = 0.2, 15  # where the number served is open, how often a repair tries up to so many more
LEEWAY = 3.0  # the median loss, in rises, at which a repair tries a customer that it could leave out
FILLING_SHARE = 0.7  # of the work for the fullest plan, the most that goes to serving more
FILLING_SLICES = 4  # in so many slices, each twice the last

# ---- The archive of routes
FILED = 10  # the customers a move whose routes may be filed, on average
ARCHIVED_ROUTES, MOST_ARCHIVED_ROUTES = 4, 1 << 16  # its slots: a pair, and in all
ARCHIVED_STOPS = 1 << 23  # and the most stops in them
NEAR_BEST = 0.05  # it hands out the routes of plans within this share of the best
