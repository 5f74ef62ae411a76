"""The primal heuristic's tuning constants. None can make an answer wrong.

Work is in the budget's units. A step is the weighing of one place for a customer. A temperature is in
"rises": a rise is what the gentler of the lengthening moves add to the cost, as the annealing measures it.
"""

# ---- What counts as work

# The steps in a unit of work.
STEPS_PER_WORK = 140
# The fixed steps of a move.
MOVE_STEPS = 40
# The steps for each customer that a move removes or inserts.
CHANGE_STEPS = 8
# Under a depot's rules, the steps of looking at a place.
PLACE_STEPS = 1
# Under a depot's rules, the steps of working out the penalty of a place.
PENALTY_STEPS = 2
# In a varied fleet, the steps of weighing a route with one type.
TYPE_STEPS = 2
# The work per customer of adding a plan to the population and breeding from it.
BREEDING_WORK = 2
# The work between two looks at the clock.
WORK_PER_CHECK = 15_000

# ---- The runs of annealing, and their population. A founder starts from nothing, a child from two plans.

# The first temperature of a founder's run, of an early run from the incumbent, and of the long cooling.
HOT = 3.0
# The first temperature of a child's run.
WARM = 0.8
# The first temperature of a run that polishes a plan from the exact search.
TEPID = 0.3
# The last temperature of every run, and of the long cooling.
COLD = 0.2
# The work per customer of polishing a plan from the exact search.
POLISHING_WORK = 20
# An early run takes at least this share of all the heuristic's work so far.
RUN_GROWTH = 0.5
# The work per customer of a founder's run.
RUN_WORK = 100
# The work per customer of a founder's run under a depot's rules.
RULED_RUN_WORK = 300
# Beyond this many customers, a run's work per customer grows in step with their number.
RUN_CUSTOMERS = 100
# A child's run takes this share of a founder's work.
CHILD_RUN = 0.5
# The plans in the population.
POPULATION = 8
# Two plans that differ in at most this share of their edges are not both kept.
ALIKE = 0.1
# The share of founders that must do with fewer routes than the best plan.
FRUGAL_FOUNDERS = 0.4
# The share of children that may have one route more than their mother.
SPARE_ROUTE = 0.2
# The share of runs that start from the last solution of an LP over routes, once there is one.
GUIDED = 0.4
# Such a start skips a route if this share of its customers is on routes that it has taken.
OVERLAP = 0.3
# After this many runs with no better plan, a new population is founded.
STALE = 150
# The runs of a new population are this many times as long.
RESTART_GROWTH = 1.3

# ---- One long cooling, for large problems. A quench is a quick cooling that gives a good plan meanwhile.

# The work per customer of the first quench.
FIRST_QUENCH = 100
# A later quench takes this share of the work so far.
QUENCH_SHARE = 0.03
# A quench comes each time that the work has grown by this factor.
QUENCH_GROWTH = 2
# How fast the prices of overload move in the long cooling, as a share of their speed in a short run.
PRICE_SPEED = 0.3
# From this share of the cooling on, there are no quenches, and the search goes on from the best plan.
FINAL_STRETCH = 0.85

# ---- The measure of a rise, and the price of overload

# A rise is the quantile of the lengthening moves below which this share of them lie.
SMALL_RISES = 0.1
# The first guess at a rise, as a share of the spread of a far customer's nearest distances.
FIRST_RISE = 0.8
# The first guess at the price of a vehicle's worth of overload, in distances to a far customer.
FIRST_PRICE = 8
# Move k changes the rise and a price by at least the share FIRST_NUDGES / (k + 2 * FIRST_NUDGES).
FIRST_NUDGES = 10
# A running quantile moves by at least this share at a time.
GAUGE_NUDGE = 0.01
# At temperature 1, an overloaded route's price rises by this share for each route of the plan.
PRICE_NUDGE = 0.0033
# For `PRICE_NUDGE`, a plan counts as having at most this many routes.
NUDGED_ROUTES = 50
# While no route is overloaded, a price falls at PRICE_FALL / (number of routes) times the rate of its rise.
PRICE_FALL = 5.0
# Any overload counts as this share of the capacity more than it is.
OVERLOAD_TOLL = 0.001
# The weight of the square of the overload in its penalty.
OVERLOAD_CURVE = 4.0

# ---- Ruin

# With more customers than this, ruins start within a moving window, which spares the processor's cache.
SWEPT = 250
# The customers in that window.
WINDOW = 32
# The window moves on by one customer after this many moves.
SWEEP_MOVES = 16
# While a route is overloaded, the share of ruins that try to start on such a route.
MENDING = 0.4
# The most customers that such a ruin draws to find one.
MENDING_TRIALS = 12
# The share of moves that begin with a swap of two routes' tails.
TAIL_SWAPS = 0.3
# Swaps of tails are rarer where a mean route has more stops than this.
LONG_TAILS = 25
# A swap of tails is the best of this many.
TAIL_TRIALS = 4
# A swap of tails or a reversal joins a customer to one of this many nearest.
TAIL_NEIGHBOURS = 12
# The mean number of customers in a ruin.
MEAN_REMOVED = 6.0
# The mean ruin removes at most 2 customers plus this share of the served.
REMOVED_SHARE = 0.3
# The most customers in one string.
LONGEST_STRING = 10
# A ruin removes 1 + k strings, where k is drawn below a limit that is at least this.
FEWEST_STRINGS = 2.0
# The share of strings that spare a stretch in their midst.
SPLIT_STRINGS = 0.5
# Strings are sought among this many neighbours of the ruin's centre.
RUIN_REACH = 100

# ---- Recreate

# Beside the removed customers, a repair tries fewer than this many unserved ones.
EXTRA_CUSTOMERS = 4
# The share of repairs in which unserved customers take the place of some removed ones.
REPLACING = 0.15
# The share of repairs whose unserved customers come from near the ruin, and not from anywhere.
NEAR_RUIN = 0.4
# A draw from 0 to 1 sets the order of insertion: random up to BY_LOAD, then heaviest first up to FAR_FIRST,
# and farthest first above that.
BY_LOAD = 0.4
FAR_FIRST = 0.7
# A customer is tried beside this many served neighbours.
INSERTION_NEIGHBOURS = 25
# A customer is tried at the ends of this many routes.
INSERTION_DEPOTS = 8
# A place is cheap if it costs less than this share of the distance to the next neighbour.
INSERTION_REACH = 0.7
# A customer that has a cheap place is tried beside only this many neighbours.
SURE_NEIGHBOURS = 5
# The share of repairs whose first customer starts a new route, whatever that costs.
NEW_ROUTE = 0.01

# ---- Ruin and recreate under a depot's rules

# Lateness is measured in horizons, or in this many mean legs if that is less. A leg is a service and a drive.
LATE_LEGS = 10
# A customer is tried beside this many served neighbours.
RULED_NEIGHBOURS = 50
# A place is cheap if it costs less than this share of the distance to the next neighbour.
RULED_REACH = 0.5
# A customer that has a cheap place is tried beside only this many neighbours.
RULED_SURE = 8
# The share of moves that begin with a swap of two routes' tails.
RULED_SWAPS = 0.2
# A swap of tails is the best of this many.
RULED_TRIALS = 6
# The share of the other moves in which a tail becomes a new route.
SPLITS = 0.02
# Without windows, the share of moves that begin by reversing a stretch of a route.
REVERSALS = 0.1
# With windows, the share of moves that begin by reversing a stretch of a route.
TIMED_REVERSALS = 0.01
# Where the number served is open, the share of repairs that try many unserved customers.
CROWDS = 0.2
# Such a repair tries fewer than this many unserved customers.
CROWD = 15
# The median loss, in rises, at which a repair still tries a customer that it could leave out.
LEEWAY = 3.0
# With `--serve most`, at most this share of the heuristic's work goes to serving more customers.
FILLING_SHARE = 0.7
# That work comes in this many slices, each twice as long as the last.
FILLING_SLICES = 4

# ---- Varied fleets

# A customer on a route whose type may not serve it weighs as much as this share of a capacity of overload.
BARRED = 0.5
# The share of moves that begin by giving a route a random other type.
FORCED_TYPES = 0.1
# The share of the other moves in which the ruined routes get their cheapest types before the repair.
DOWNSIZING = 0.25
# The share of them in which a route may change its type to make room for a customer.
UPGRADING = 0.8
# A route that wants a type of which none is left seeks a trade among this many routes.
TRADING_PARTNERS = 30
# Where length is free, a short arc is charged this share of what a mean customer is worth.
TIEBREAK = 0.05

# ---- Where it is hard to keep the rules. A squeeze is a run whose prices are held high.

# A squeeze holds the prices at between these multiples of the first guess.
SOFTEST_SQUEEZE = 2
HARDEST_SQUEEZE = 100
# Its first temperature is SQUEEZE_HEAT times that multiple to the power SQUEEZE_HEAT_POWER.
SQUEEZE_HEAT = 4.3
SQUEEZE_HEAT_POWER = 0.57
# Its temperature falls by this factor.
SQUEEZE_COOLING = 3.5
# The work per customer of the first squeeze that is to save a route.
REMOVAL_WORK = 300
# Each further one is this many times as long.
REMOVAL_GROWTH = 1.05
# The work between two looks at whether it has saved the route.
REMOVAL_CHECK = 1000
# The work per customer of trying to save a route before each attempt at a proof that none can be saved.
EASY_REMOVAL = 1000
# During that attempt, this share of the heuristic's work seeks a plan with fewer routes from nothing.
FRESH_SHARE = 0.15
# Of the rest, this share tries to save a route of the best plan, and the remainder makes that plan cheaper.
REMOVAL_SHARE = 0.5

# ---- The archive of routes

# A plan that is not the best is filed at most once in (customers / FILED) moves.
FILED = 10
# The archive's slots for each of the n * n pairs of nodes.
ARCHIVED_ROUTES = 4
# The most slots of the archive.
MOST_ARCHIVED_ROUTES = 1 << 16
# The most stops in all the archive's slots together.
ARCHIVED_STOPS = 1 << 23
# The archive hands out the routes of plans that cost at most this share more than the best.
NEAR_BEST = 0.05
