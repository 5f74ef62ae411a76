"""The engine's tuning constants. They trade time for time or for memory: none can make an answer wrong.

"A vertex" means for each of the problem's n nodes, and "a pair" for each of the n * n pairs of them.
The gap lies between a bound and the incumbent's cost. Tolerances, and the limits on which a proof
rests, stand beside the code that they guard.
"""

# ---- The primal heuristic
MOVES = (0.03, 0.6, 1.3)  # moves a pair in the first runs of the annealing
MOVES_GROWTH = 3  # each later run is this many times as long
MOST_PAIRS = 5000  # a larger problem gets no more moves than one of this many pairs
WORK_GROWTH = 4  # the next run starts once the work on the tree has grown this many times
PRICED_NODE_WORK = 4  # the work of a node with column generation, in nodes without it
HOT, COLD = 0.35, 0.015  # the temperatures at the start and the end of a run, in mean arc lengths
MOST_STRINGS = 3.3  # a ruin removes 1 string of customers, plus a random whole number below this
LONGEST_STRING = 10  # the most customers in one string
STRING_DIVISOR = 5  # nor does a string hold more than 2, plus the served customers over this
EXTRA_CUSTOMERS = 4  # a repair tries fewer than this many customers beyond those that it needs
NEAR_RUIN = 0.3  # how often those come from near the ruin, and not from anywhere
BY_LOAD, FAR_FIRST, NEAR_FIRST = 0.4, 0.7, 0.9  # a draw above each inserts in that order; else at random
FIRST_PENALTY = 4  # the first cost of a vehicle's worth of overload, in mean distances
LEAST_OVERLOAD = 0.02  # added to any overload, in capacities, so that one unit in a billion counts
PENALTY_MOVES, FEASIBLE_MOVES = 20, 7  # the penalty rises unless, of so many moves, so many end feasible
PENALTY_RISE, PENALTY_FALL = 1.25, 0.9  # the factors by which it then rises, or else falls
DIVE_DEPTHS = 4  # while there is no incumbent, dive at one depth of the tree in this many
DIVE_ROUNDS = 15  # rounds of pricing before a dive fixes its next route

# ---- The LP
DENSE_VERTICES = 130  # up to here a dense inverse beats HiGHS, and the clock can wait for one solve
DENSE_TURNS = 6  # attempts at one solve; from half of them on it starts from a fresh basis
DENSE_PIVOTS = 20  # pivots a row in one attempt
PIVOTS_PER_INVERSION = 150  # after this many updates the inverse is computed afresh
HIGHS_PIVOTS = 200_000  # pivots in one attempt of HiGHS
ARC_COST = 10  # costs are scaled so that a mean arc of the incumbent costs this much
ARTIFICIAL_COST = 2  # the first cost of an artificial variable, in incumbents
ARTIFICIAL_GROWTH = 30  # the factor by which it rises while one is in use
ALL_EDGES = 300  # the edge LP takes up to this many edges at once; of more, it prices the long ones
NEAREST_EDGES = 7  # it then starts with each vertex's edges to this many nearest customers
ENTERING_EDGES = 2  # the most edges a vertex that enter in one round

# ---- Edges or column generation, by the mean number of stops on a route
SHORT_ROUTE = 8  # routes up to this length are always priced
LONG_ROUTE = 20  # up to this, a wide gap earns a trial at once
ENDLESS_ROUTE = 32  # beyond this, never
WIDE_GAP = 0.05  # a wide gap, as a share of the incumbent's cost
STALL_POWER = 4  # else the trial waits for (stops / SHORT_ROUTE) to this power nodes
TRIAL_SHARE, TRIAL_STOPS = 0.2, 50  # it must close this share of the gap, plus stops over this: labels cost

# ---- Column generation
NEIGHBOURS = 4  # the nearest customers that an ng-path remembers at first
MOST_NEIGHBOURS = 11  # and at most; the tables of dominance double with each
LONGEST_CYCLE = 6  # memories grow only against cycles of up to this many arcs
CYCLE_AMOUNT = 0.01  # and only against routes that the LP uses more than this
MANY_LABELS = 30_000  # and only while pricing takes no more labels than this
EXACT_LABELS = 3  # a guess at the labels of exact pricing, for each one of heuristic pricing
MOST_LABELS, MOST_CERTIFIED_LABELS = 1_000_000, 150_000  # pricing gives up beyond this many
EARLY_LABELS = 50_000  # the same, under the duals of the edge LP
FIRST_LABELS = 1 << 13  # room for this many labels is tried before room for the most
CIRCLING = 8  # labels count stops too if light customers could make a path this many routes long
SMOOTHING = 0.7  # the weight of the best duals so far against the LP's own
PRICING_GAP = 0.02  # the two shares below are of the gap, or of this share of the LP's value if less
EARLY_CUTS = 0.3  # cuts are sought once the bound is within this share of the LP's value
CONVERGED = 0.03  # pricing ends once it is within this share
ENTERING_ROUTES = 2  # the most routes a vertex that enter in one round
KEPT_ROUTES = 4  # an LP with twice this many routes a vertex keeps this many
INHERITED_ROUTES = 5  # routes a vertex that start the next node's LP
COMPLETION_CELLS, CELLS_PER_LABEL = 1 << 21, 64  # the completion bounds' table: in all, and for each label
LEAST_LOAD_STEPS = 4  # but it aims at no fewer steps of load than this

# ---- Cuts. An effort is (rounds, share of the gap that so many rounds must close, patience of the walk).
EDGE_EFFORT = (1, 0.1, 0)  # on edges, where column generation is sure to follow
THOROUGH_EFFORT = (3, 0.03, 6)  # on edges otherwise
ROUTE_EFFORT = (1, 0.05, 6)  # during column generation
POOL_EFFORT = (1, 0.03, 0)  # on enumerated routes
CUTTING_GAP = 0.05  # the gap counts as at most this share of the LP's value
MOST_ROUNDS = 2000  # rounds of cuts on one LP
EXTRA_CUTS = 5  # a round adds, of each kind, up to half a cut a vertex plus this many
CANDIDATE_CUTS = 8  # chosen from up to this many candidates a vertex
DISTINCT_CUTS = 5  # a chosen set differs from the others in more than its smaller side over this
FEW_CUTS = 4  # with fewer cuts than this, the patient walk follows the quick one
CONNECTIVITY_DIVISOR = 4  # with whole visits, seek connectivity cuts only below a round's limit over this
KEPT_CUTS = 1.5  # slack cuts are dropped once there are more rows a vertex than this
LEAST_VIOLATION = 0.02  # of a capacity or connectivity cut that is added, in entries
WALK_GREED = 0.8  # the most entries that a patient walk gives for a vehicle's worth of load
WALK_TABU = (2, 3)  # a moved customer then rests for the first, plus a random number below the second
WALK_SHARE, WALK_EXTRA = 0.6, 6  # a walk ends once it has moved this share of the served, plus this many
LEAST_SUBSET_VIOLATION = 0.04  # of a subset-row cut that is added
CANDIDATE_SUBSETS = 4000  # the most violated subsets that are kept to choose from
SUBSET_USES = (2, 4)  # a customer is in at most the first, plus the second for each cut a vertex

# ---- Route enumeration, in partial paths
EARLY_PATHS, MOST_EARLY_PATHS = 100, 60_000  # under the duals of the edge LP: a pair, and in all
PATHS = 600  # a pair, after column generation
MOST_PATHS, MOST_CERTIFIED_PATHS = 4_000_000, 100_000  # and in all
FORCED_PATHS = 1 << 23  # where nothing is left to branch on
SLOWING = 0.68  # to foresee an overflow: by this factor the growth from stop to stop falls
RETRY_GAP = 0.85  # after an overflow, try again only below this share of its gap
SMALL_ENUMERATION = 10  # one that takes this many times fewer paths than the limit needs no trial first
FIRST_TRIAL_GAP = 0.005  # a trial enumerates part of the gap: at first this share of the bound
NEXT_TRIAL_GAP = 0.6  # or, after an overflow, this share of its gap
TRIAL_GAP_GROWTH = 1.5  # each trial is this many times as wide as the last
WIDEST_TRIAL = 0.7  # up to this share of the whole gap
TRIAL_PATHS_DIVISOR = 2  # a trial may take the limit on paths over this
TRIAL_OVERFLOW = 1.15  # if it overflows, this many times its gap counts as too wide for the whole limit
TRIAL_PATHS_PER_ROUTE = 20  # a guess at the paths of the next trial, for each route of this one
FORESEEN_OVERFLOW = 1.6  # if those exceed the limit, this many times its gap counts as too wide
TRIAL_BRANCHINGS = 6  # a trial gives up after this many branchings

# ---- The pool of enumerated routes, and the Lexi-search
FIRST_POOL_ROUTES = 8  # routes a vertex that start the pool's LP
ENTERING_POOL_ROUTES = 4  # the most routes a vertex that enter in one round
MOST_POOL_ROUTES, KEPT_POOL_ROUTES = 10, 6  # an LP with more routes a vertex than the first keeps the second
FIXING_SHARE = 0.7  # fix by reduced cost, and search again, once less than this share would be left
SEARCH_STEPS = 200_000  # the steps of a search between rounds of cuts
LAST_EFFORT = 50  # the search before a branching takes this many times as many
CERTIFIED_EFFORT_DIVISOR = 4  # but this many times fewer, where a checker must repeat it
STEPS_PER_LETTER = 10  # no search starts with fewer steps a letter than this
LETTER_STEPS, VERTEX_STEPS, DESCENT_STEPS = 8, 2, 20  # what a level's letters, vertices and start count as
MOST_STACKED = 50_000_000  # letters on the stack of a search with no limit on its steps

# ---- Strong branching
CANDIDATES = 12  # sets that are tried, up to half of them for their past gains
FRESH_CANDIDATES = 36  # the most promising sets that fill up the rest, before repeats are dropped
CANDIDATE_PIVOTS = 60  # dual pivots on each child of a candidate
LEAST_LIFT = 1e-3  # a child counts as lifting the bound by at least this share of the gap
LEAST_FRACTION = 0.1  # a gain is remembered per unit of fractionality, taken as at least this
DEPOT_WEIGHT = 0.1  # a set's promise is its distance from the others, plus this share of that from the depot
DISTANCE_DIVISOR = 100  # in clustering by flow, the longest distance weighs one unit of flow over this

# ---- The limits on a run
LOOK_EVERY = 0.2  # seconds between reports of progress and looks at the memory
OWN_LIBRARIES = 250e6  # bytes of the interpreter and the libraries; more at the start is the caller's
BYTES_PER_PATH = 250  # a generous figure for one label or partial path, with all that is made of it
LABEL_MEMORY, PATH_MEMORY = 0.25, 0.5  # the shares of the memory limit for pricing and for enumeration
STOPS_PER_CHECK = 300_000  # between looks at the clock: moves of the annealing, times the tour's length
PATHS_PER_CHECK = 100_000  # the same in partial paths extended
LETTERS_PER_CHECK = 200_000  # the same in letters priced
STEPS_PER_CHECK = 50_000_000  # the same in steps of the Lexi-search
CACHED_LETTERS = 1024  # letters are priced in blocks of this many, which fit the processor's cache
