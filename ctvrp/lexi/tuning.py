"""The engine's tuning constants. They trade time for time or for memory: none can make an answer wrong.

"A vertex" means for each of the problem's n nodes, and "a pair" for each of the n * n pairs of them.
The gap lies between a bound and the incumbent's cost. Tolerances, and the limits on which a proof
rests, stand beside the code that they guard. The primal heuristic's own are in `heuristic/tuning.py`.
"""

# ---- Work, in units of about a microsecond. It is counted, and never read from the clock.
INVERSE_WORK, ENTRY_WORK = 2e-4, 8e-4  # of a pivot: for each number in the inverse, and in the matrix
SOLVE_WORK = 300  # of all that surrounds one solve of an LP
LABEL_WORK, WORD_WORK = 3e-3, 4e-4  # of a step in labelling or enumeration, and more for each word of a label
LETTER_WORK = 5e-4  # of pricing a letter, for each row
STEP_WORK = 0.002  # of a step in the Lexi-search
WALK_WORK = 0.001  # of a step in separating capacity cuts
TRY_WORK = 70  # of one try for each larger kind of rank-1 cut from one customer

# ---- Sharing the work
HEURISTIC_START = (0.3, 2.5, 5)  # work a pair for the primal heuristic: at first, after edges, before routes
FULLEST_START = 8  # the same at first, where the most are to be served
HEURISTIC_SHARE, SHORT_RUN = 0.4, 20_000  # and later this much for each unit of other work beyond this
HEURISTIC_WORK, LATE_HEURISTIC_SHARE = 100, 0.12  # but at most this much a pair, plus this share
HEURISTIC_GROWTH = 1.2  # it is called once this many times its work so far is due
HEURISTIC_PATIENCE = 3  # or this many times the work that its last better plan took
SHORT_ROUTE = 9  # routes with up to this many stops, on average, are bounded by column generation alone
ENDLESS_ROUTE = 40  # those with more than this, by edges alone
ROUTE_WORK = 4.0  # in between, a guess at the work of a tree over routes: this, times n cubed,
ROUTE_POWER = 2.5  # times the stops over SHORT_ROUTE to this power
EDGE_TRIAL = 0.1  # the edge tree first gets this share of that
WIDE_GAP = 0.05  # or less, by the square, where the gap exceeds this share of what the LP sees
LOSER_SHARE = 0.1  # the tree that promises less gets this much for each unit of the other's work
DIVE_DEPTHS = 4  # while there is no incumbent, dive at one depth of the tree in this many

# ---- The LP
LP_ATTEMPTS = 6  # attempts at one solve; from half of them on it starts from a fresh basis
PIVOTS_PER_ROW = 30  # in one attempt
ARC_COST = 10  # costs are scaled so that a mean arc of the incumbent costs this much
ARTIFICIAL_COST = 2  # the first cost of an artificial variable, in incumbents
ARTIFICIAL_GROWTH = 30  # the factor by which it rises while one is in use
LARGE_COST = 10**7  # with distances above this, the nodes are searched for tolls that the LP need not see
RESCALING = 100  # an LP is built anew once its costs could be scaled this many times finer
ALL_EDGES = 300  # the edge LP takes up to this many edges at once; of more, it prices the long ones
NEAREST_EDGES = 7  # it then starts with each vertex's edges to this many nearest customers
ENTERING_EDGES = 2  # the most edges a vertex that enter in one round
KEPT_EDGES = 5  # the most edges a vertex that its children inherit
KEPT_COLUMNS = 3.0  # an LP over routes keeps this many columns a row
PRUNING = 1.5  # once it has this many times as many
AWAKE_NODES = 50  # with more open nodes than this, new ones give up the inverse of their basis

# ---- Column generation
NEIGHBOURS = 7  # the nearest customers that an ng-path remembers at first
EARLY_NEIGHBOURS = 4  # the same, under the duals of the edge LP
MOST_NEIGHBOURS = 20  # and at most
LONGEST_CYCLE = 8  # memories grow only against cycles of up to this many arcs
CYCLE_AMOUNT = 0.01  # and only against routes that the LP uses more than this
CIRCLING = 8  # labels count stops too if light customers could make a path this many routes long
TIME_FIRST = 2.0  # time is the main resource unless a mean window holds this many vehicle loads of stops
OVERLOADED_AMOUNT = 0.5  # labels then ignore the load until the LP uses this much of overloaded routes
BALANCING = 0.04  # the most that the turn between forward and backward labels moves after one labelling
LONGEST_WALK = 10_000  # or if the lightest alone could make one this many stops long
BUCKETS = 24  # the most buckets a node up to half the capacity; there are at least half as many
FINE_BUCKETS, FINE_LABELS = 90, 20_000  # the same in exact pricing, once there have been this many labels
# The stages of heuristic pricing: (the labels in a bucket, the cheapest edges at a node).
STAGES = ((1, 12), (5, 20), (25, 30), (90, 60))
BOX = 0.15  # node duals start within this many mean arcs of the last ones
FIRST_BOX = 1.2  # or within this many of the edge LP's
BOX_GROWTH, WIDEST_BOX = 2, 1e7  # each time that the box moves it widens by this factor, up to this
STAGE_BOX = 2  # a box that has grown this many times, and twice that in each stage, calls the next stage
RECENTRE = 0.5  # it moves once the bound is within this share of the gap (see below) of the LP's value
JOINS = 150  # pricing finds up to twice this many routes, spread evenly over the nodes
SEED_ROUTES = 8  # routes a vertex from the primal heuristic that start the LP
FIRST_LABELS = 1 << 11  # room for this many labels is doubled as needed
COSTLY_PRICING = 0.6e6  # once exact pricing takes this work, a node takes no more rank-1 cuts
HOPELESS_PRICING = 4e6  # at this work it gives up, and the last rounds of cuts are taken back
EARLY_PRICING = 2  # the same a pair, under the duals of the edge LP
USUAL_STAGE = 2  # between rounds of cuts, pricing ends with this stage, counted from 0
SKIPPED_STAGE = 5  # a later one is skipped where exact pricing takes less than this many times its work
STAGE_WORK = 2  # a guess at the work of a stage, for each unit of the one before
CHEAP_PRICING = 1.0  # a stage of pricing is not put off while it takes less than this share of the LP's work
PRICING_GAP = 0.02  # the two shares below are of the gap, or of this share of the LP's value if less
EARLY_CUTS = 0.4  # cuts are sought once the bound is within this share of the LP's value
CONVERGED = 0.05  # pricing ends once it is within this share
DEFLATION = 0.7  # with an open fleet, exact pricing gives away this much of that share at once
IDLE_ROUNDS = 40  # it also ends once this many rounds have not lowered the LP's value
CLOSING_PATIENCE = 25  # or so many times more, if that value would close the node
DEGENERATE_COLUMNS = 4  # such an LP keeps this many times the usual columns
ENTERING_ROUTES = 150  # the most routes that enter in one round
ELIMINATION_GAP = 0.8  # arcs are eliminated whenever the gap has shrunk to this share
WORTH_ELIMINATING = 0.9  # but only below this share of the gap that last eliminated some
ELIMINATION_ROUNDS = 4  # or after this many rounds of cuts
ELIMINATION_PAUSE = 1  # but only after this much other work for each unit that it took, unless routes may fit

# ---- Cuts. An effort is (rounds, share of the gap that so many rounds must close, patience of the walk).
EDGE_EFFORT = (1, 0.1, 0)  # on edges, where column generation is sure to follow
THOROUGH_EFFORT = (3, 0.03, 6)  # on edges otherwise
ROUTE_EFFORT = (2, 0.06, 6)  # during column generation
POOL_EFFORT = (1, 0.07, 0)  # on enumerated routes
CUTTING_GAP = 0.05  # the gap counts as at most this share of the LP's value
MOST_ROUNDS = 2000  # rounds of cuts on one LP
EXTRA_CUTS = 5  # a round adds, of each kind, up to half a cut a vertex plus this many
CANDIDATE_CUTS = 8  # chosen from up to this many candidates a vertex
DISTINCT_CUTS = 5  # a chosen set differs from the others in more than its smaller side over this
FEW_CUTS = 4  # with fewer cuts than this, the patient walk follows the quick one
CONNECTIVITY_DIVISOR = 4  # with whole visits, seek connectivity cuts only below a round's limit over this
KEPT_CUTS = 1.0  # slack cuts are dropped once there are more rows a vertex than this
SPARE_ROWS = 30  # and this many more
IDLE_SLACK = 1e-3  # a cut with more slack than this is dropped
NEXT_FAMILY = 0.1  # a round that closes less than this share of the gap brings in the next family of cuts
LEAST_VIOLATION = 0.02  # of a capacity or connectivity cut that is added, in entries
WALK_GREED = 0.8  # the most entries that a patient walk gives for a vehicle's worth of load
WALK_TABU = (2, 3)  # a moved customer then rests for the first, plus a random number below the second
WALK_SHARE, WALK_EXTRA = 0.6, 6  # a walk ends once it has moved this share of the served, plus this many
LEAST_RANK_1_VIOLATION = 0.04  # of a rank-1 cut that is added
CANDIDATE_RANK_1 = 60  # violated rank-1 cuts a vertex that are kept to choose from
RANK_1_CUTS = 0.8  # the most of them a vertex that a round adds
RANK_1_USES = 5  # a customer is in at most 2 of those, plus this many for each cut a vertex
RANK_1_TRIES = 1  # searches from each customer for each kind of cut on four or five

# ---- Route enumeration, in partial paths
EARLY_PATHS, MOST_EARLY_PATHS = 70, 60_000  # under the duals of the edge LP: a pair, and in all
EARLY_PATHS_PER_WORK = 0.03  # and this many more, with as much labelling, for each unit of work so far
PATHS, PATHS_PER_WORK = 40, 0.3  # after column generation: a pair, and more for each unit of work so far
MOST_PATHS = 12_000_000  # and in all
SLOWING = 0.68  # to foresee an overflow: by this factor the growth from stop to stop falls
RETRY_GAP = 0.9  # after an overflow, try again only below this share of its gap
RETRY_PATHS = 2  # or with this many times as many paths allowed
PATH_POWER = 6  # and only if the paths would fit, were they to grow with this power of the gap
MILD_OVERFLOW = 1000  # an overflow by more than this factor foretells nothing
TRIAL_SHARE = 0.2  # of the work, for trials: they enumerate part of the gap, for a better plan
FAILED_TRIAL = 2  # one that finds no better plan counts this many times
LEAST_TRIAL_WORK = 200_000  # none starts while that share is less than this
POOR_PLAN = 0.1  # unless the gap exceeds this share of what the LP sees
TRIAL_WORK = 50  # it then gets at least this much a pair
TRIAL_PATHS = 0.3  # a trial's paths for each unit of its work
FIRST_TRIAL_GAP = 0.2  # the part of the gap that it tries first
TRIAL_ATTEMPTS = 6  # the most parts that it tries
RECOMBINED_ROUTES = 50  # routes a vertex that the primal heuristic adds

# ---- The pool of enumerated routes, and the Lexi-search
FIRST_POOL_ROUTES = 8  # routes a vertex that start the pool's LP
ENTERING_POOL_ROUTES = 4  # the most routes a vertex that enter in one round
SHORTLIST = 100  # of a large pool, this many routes a vertex are priced until none of them enters
FIXING_SHARE = 0.7  # fix by reduced cost, and search again, once less than this share would be left
SEARCH_STEPS = 200_000  # the steps of a search between rounds of cuts
LAST_EFFORT = 10  # the search before a branching takes this many times as many
STEPS_PER_LETTER = 10  # no search starts with fewer steps a letter than this
LETTER_STEPS, VERTEX_STEPS, DESCENT_STEPS = 8, 2, 20  # what a level's letters, vertices and start count as

# ---- Strong branching. Trials are (candidates, half of them for their past gains; pivots on each child).
EDGE_TRIALS = (10, 30)  # on edges
ROUTE_TRIALS = (28, 35)  # during column generation
POOL_TRIALS = (12, 30)  # on enumerated routes
FINALISTS = 3  # during column generation, the children of this many are then priced heuristically
FINALIST_ROUNDS = 3  # for this many rounds
LEAST_LIFT = 1e-3  # a child counts as lifting the bound by at least this share of the gap
LEAST_FRACTION = 0.1  # a gain is remembered per unit of fractionality, taken as at least this
DEPOT_WEIGHT = 0.1  # a set's promise is its distance from the others, plus this share of that from the depot
DISTANCE_DIVISOR = 100  # in clustering by flow, the longest distance weighs one unit of flow over this

# ---- The limits on a run
LOOK_EVERY = 0.2  # seconds between reports of progress
MEMORY_LOOK_EVERY = 0.01  # seconds between looks at the memory
SMALL_ALLOCATION = 2e6  # up to this many bytes are taken without a look at the memory
LEAST_TABLE_MEMORY = 0.25  # the share of a low memory limit that is not put down to the libraries
NETWORK_BYTES, TIMED_NETWORK_BYTES = 48, 72  # a pair, at the peak of building the network and a first plan
HEADROOM_BYTES = 32  # a pair, for the short-lived arrays between two looks at the memory
SEEKER_BYTES = 24  # a pair, for each further core that seeks plans
BLOCK_ENTRIES = 2_000_000  # columns enter an LP in dense blocks of at most this many coefficients
BYTES_PER_PATH = 100  # a generous figure for one partial path, with all that is made of it
BYTES_PER_PAIR = 40  # of an open node, for each pair
NODE_MEMORY = 0.2  # beyond this share of the memory limit in open nodes, the tree is searched depth first
LABEL_MEMORY, PATH_MEMORY = 0.25, 0.5  # the shares of the memory limit for pricing and for enumeration
PIVOTING_PER_CHECK = 100_000  # between looks at the clock: the work of pivots
LABEL_STEPS = 20_000_000  # the same in steps of labelling and enumeration
LETTERS_PER_CHECK = 200_000  # the same in letters priced
STEPS_PER_CHECK = 50_000_000  # the same in steps of the Lexi-search

# ---- Large problems: the plan
LARGE, LARGE_IF_SHORT = 200, 256  # they have more nodes than the first, or with short routes the second
FIRST_PLAN = 150  # the primal heuristic's work a vertex before any bound
PLAN_TURN = 15_000  # and at a time after that
LEAST_PLAN_SHARE, MOST_PLAN_SHARE = 0.4, 0.85  # of all work
SHARING_GROWTH = 1.4  # the share is set anew whenever the work has grown this many times
PLAN_PROMISE = 0.05  # a plan gains only as it cools, so it is always credited with this share of the gap
SHORTEST_COOLING, COOLING_GROWTH = 20, 8  # the work a pair, and how many times as long the next one is
WORK_PER_SECOND = 1.2e6  # of a fast machine; it foretells the work that a time limit allows
CLOCKED_COOLING = (0.25, 0.97)  # between these shares of the time limit, the clock keeps the cooling on time

# ---- Large problems: the bound
ENTRY_SWEEP_WORK = 2e-3  # of a rough LP, for each entry that it reads
PAIR_WORK = 0.02  # of all that surrounds a solve or a pricing, a pair
LARGE_WALK_WORK = 0.003  # of a step in separating cuts
MOST_WALK_STEPS = 6e7  # one search for cuts starts from fewer customers, rather than take more steps
LONGEST_CUT_WALK = 200  # and none of its walks moves more customers than this
MOST_CUTS = 150  # of each kind in a round
SWEEPS, FULL_SWEEPS = 10, 6  # a rough solve sweeps the variables in play so often after each sweep of all
ROUGH_SOLVES = 3  # between pricings
EDGE_PULL, ROUTE_PULL = 1.5, 0.15  # an error of one visit moves a dual by this share of the mean dual
PRICINGS_PER_ROUND = 3  # between rounds of cuts
ROUGH_PATIENCE = 4  # of the walk, in every other round
ASCENT_EFFORT = (3, 0.03)  # a rough LP has stalled if so many rounds close less than this share of the gap
MOST_ROUGH_ROUNDS = 60  # or after this many
FIRST_EDGE_ROUNDS = 1  # rounds on edges, before routes
NARROW_EDGE_GAP = 0.03  # routes are skipped if those leave only this share of the cost open
ENDLESS_ROUGH_ROUTE = 80  # or if they have more stops than this, on average
FEW_STOPS = 1.5  # where the most stops of a route fill at most so many vehicles, labels may count stops alone
LONGEST_ROUGH_WALK = 1000  # otherwise they count them only if the lightest could make a walk this long
FIRST_DUALS = 0.9  # the first duals over routes sum to at most this share of the incumbent's cost
FIRST_ROUGH_NEIGHBOURS, MOST_ROUGH_NEIGHBOURS = 2, 10  # whom an ng-path remembers
ROUGH_EDGES = 8  # routes are priced on the edges of known routes, and this many cheapest at each node
ROUGH_LABELS, MOST_ROUGH_LABELS = 4, 25  # with this many more labels a bucket in each round, up to this
WIDE_EDGES, WIDE_LABELS = 200, 3  # once a round, also on so many edges at each node with up to so many labels
HOPELESS_ROUGH_PRICING = 40e6  # at this work a pricing gives up
EXACT_SHARE = 0.35  # of the work on routes goes to exact bounds
LOWERINGS, OVERSHOOT = 3, 1.1  # before one, duals are lowered up to so often, by this many times the need
EXACT_ATTEMPTS, EXACT_LOSS = 3, 0.05  # it is tried so often while negative routes cost this share of the gap
LARGEST_TREE, NARROW_GAP = (
    700,
    0.003,
)  # with more nodes, a tree needs a gap below this share of the cost
TREE_NEIGHBOURS = 5  # there an ng-path also remembers this many nearest customers
