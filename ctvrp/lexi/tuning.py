"""The engine's tuning constants. They trade time for time or for memory: none can make an answer wrong.

The problem has n nodes. "Per node" means times n, and "per pair" times n * n. A node of the search tree is
called a tree node here. The gap lies between a lower bound and the incumbent's cost. Work is counted, never
read from the clock, in units of about a microsecond.

Tolerances, and the limits on which a proof rests, stand beside the code that they guard. The primal
heuristic's own constants are in `heuristic/tuning.py`.
"""

from typing import NamedTuple


class CutEffort(NamedTuple):
    """Cutting ends once `rounds` rounds together close less than `share` of the gap.

    `patience` is how often the tabu search for capacity cuts may turn back near a promising set.
    """

    rounds: int
    share: float
    patience: int


class PricingStage(NamedTuple):
    """Heuristic pricing keeps this many `labels` in a bucket, and this many cheapest `edges` at a node."""

    labels: int
    edges: int


class StrongBranching(NamedTuple):
    """Strong branching tries this many `candidates`, with this many `pivots` on each child."""

    candidates: int
    pivots: int


# ---- What counts as work

# The work of a simplex pivot, for each number in the inverse of the basis.
INVERSE_WORK = 2e-4
# The work of a simplex pivot, for each nonzero of the matrix.
ENTRY_WORK = 8e-4
# The fixed work of one solve of an LP.
SOLVE_WORK = 300
# The work of a step in labelling.
LABEL_WORK = 4e-3
# What each 64-bit word of a label adds to that.
LABEL_WORD_WORK = 6e-4
# What each resource beside the main one adds to that.
LABEL_RESOURCE_WORK = 1e-3
# The work of a step in enumeration.
PATH_WORK = 2.8e-3
# What each 64-bit word of a label adds to that.
PATH_WORD_WORK = 3e-4
# The work of pricing an enumerated route, for each row of the LP.
LETTER_WORK = 5e-4
# The work of a step in the Lexi-search.
SEARCH_STEP_WORK = 0.002
# The steps that opening a level of the Lexi-search counts as, for each of its letters.
LETTER_STEPS = 8
# The steps per node that opening a level of the Lexi-search counts as.
VERTEX_STEPS = 2
# The fixed steps of going down a level in the Lexi-search.
DESCENT_STEPS = 20
# The work of a step in separating capacity cuts.
SEPARATION_STEP_WORK = 0.001
# The work of one local search, from one customer, for each kind of rank-1 cut on four or five.
RANK_1_TRY_WORK = 70

# ---- The primal heuristic's share of the work

# The heuristic's work per pair before the root's first LP.
HEURISTIC_AT_FIRST = 0.3
# The heuristic's total work per pair once the root has its edge bound.
HEURISTIC_AFTER_EDGES = 2.5
# The heuristic's total work per pair before the root starts column generation or branches.
HEURISTIC_BEFORE_ROUTES = 5
# With `--serve most`, the heuristic's work per pair before the first attempt at a proof.
MOST_SERVED_START = 8
# Once the search is under way, the heuristic gets this much work for each unit of the exact search's.
HEURISTIC_SHARE = 0.25
# The exact search's first work, up to this much, earns the heuristic nothing.
SHORT_RUN = 20_000
# The heuristic's total work is capped at this much per pair, plus `LATE_HEURISTIC_SHARE`.
HEURISTIC_WORK = 100
# The cap on the heuristic's work rises by this much for each unit of the exact search's.
LATE_HEURISTIC_SHARE = 0.12
# The heuristic waits until its total work would grow by this factor, as long runs find better plans.
HEURISTIC_GROWTH = 1.2

# ---- The bound on the cost while the most served or the fewest routes are not yet proved

# It is sought only with more nodes than this. With fewer, those proofs are short.
EARLY_BOUND_NODES = 40
# It takes at most this much work per pair, this much work in all, and this share of the time limit.
EARLY_BOUND_WORK = 100
MOST_EARLY_BOUND_WORK = 10e6
EARLY_BOUND_SHARE = 0.3

# ---- The race between a tree over edges and a tree over routes

# With up to this many stops, a mean route is short, and only the tree over routes is grown.
SHORT_ROUTE = 12
# With more than this many stops on a mean route, only the tree over edges is grown.
ENDLESS_ROUTE = 40
# A tree over routes is expected to take ROUTE_WORK * n**3 * (stops / SHORT_ROUTE) ** ROUTE_POWER of work.
ROUTE_WORK = 4.0
ROUTE_POWER = 2.5
# The tree over edges starts alone, for this share of the work that the tree over routes is expected to take.
EDGE_HEAD_START = 0.1
# Where the root's relative gap exceeds this, that head start shrinks with the square of the gap.
WIDE_GAP = 0.05
# The less promising tree gets this much work for each unit of the other's.
LOSER_SHARE = 0.1

# ---- The master LP

# The attempts at one solve. The second half of them start from a fresh basis.
LP_ATTEMPTS = 6
# The most pivots in one attempt, for each row.
PIVOTS_PER_ROW = 30
# The LP's costs are scaled so that a mean arc of the incumbent costs this much.
ARC_COST = 10
# An artificial variable first costs this many times as much as the incumbent.
ARTIFICIAL_COST = 2
# The factor by which the artificial variables grow costlier while the LP uses one.
ARTIFICIAL_GROWTH = 30
# Above this distance, the engine looks for a fixed charge at each node that it can take out of the LP.
LARGE_COST = 10**7
# An LP is built anew once its costs could be scaled this many times finer.
RESCALING = 100
# With up to this many edges, the edge LP starts with them all. With more, it prices the long ones.
ALL_EDGES = 300
# An edge LP that prices its edges starts with those from each node to this many nearest customers.
NEAREST_EDGES = 7
# The most edges per node that enter the edge LP in one round.
ENTERING_EDGES = 2
# The most edges per node that the children of an edge LP inherit.
KEPT_EDGES = 5
# Pruning leaves an LP over routes this many columns for each row.
KEPT_COLUMNS = 3.0
# An LP over routes is pruned once it has this many times the columns that pruning would leave.
PRUNING = 1.5
# Pruning leaves a degenerate LP this many times the usual columns.
DEGENERATE_COLUMNS = 4

# ---- The ng-sets and the resources of labels

# The nearest customers in each first ng-set.
NEIGHBOURS = 7
# The nearest customers in each ng-set while labelling uses the duals of the edge LP.
EARLY_NEIGHBOURS = 4
# An ng-set stops growing at this many neighbours.
MOST_NEIGHBOURS = 20
# The ng-sets grow only against cycles of up to this many arcs.
LONGEST_CYCLE = 8
# Labels also count stops if a path among light customers could be this many times as long as a route.
CIRCLING = 8
# Labels also count stops if the load of the lightest customer fits into a vehicle this many times.
LONGEST_WALK = 10_000
# Time is the main resource, unless a mean window is long enough to serve this many vehicle loads.
TIME_FIRST = 2.0
# Labels ignore a resource that seldom binds, until the LP uses this much of routes that exceed it.
EXCEEDING_AMOUNT = 0.5
# After a labelling, the border between forward and backward labels moves by at most this share.
BALANCING = 0.04
# The most buckets at a node, up to half the capacity. There are at least half as many.
BUCKETS = 24
# The most buckets at a node in exact pricing with many labels. See `FINE_LABELS`.
FINE_BUCKETS = 64
# Exact pricing takes `FINE_BUCKETS` once a labelling has needed room for more labels per node than this.
FINE_LABELS = 300
# The most levels into which a second resource is divided, to reject dominated paths before they are made.
LEVELS = 32
# The labels for which there is room at first. The room is doubled as needed.
FIRST_LABELS = 1 << 11

# ---- Column generation

# The stages of heuristic pricing, the cheapest first. Exact pricing follows the last.
STAGES = (PricingStage(1, 12), PricingStage(5, 20), PricingStage(25, 30), PricingStage(90, 60))
# Between rounds of cuts, pricing ends with this stage, counted from 0.
USUAL_STAGE = 2
# Stages after the usual one are skipped if exact pricing takes less than this many times the last's work.
SKIPPED_STAGE = 5
# The box that stabilises the nodes' duals first reaches this share of the gap to each side of the last duals.
BOX_GAP = 0.05
# That reach is between these numbers of mean arcs. A box narrows only while it is wider than the first.
NARROWEST_BOX = 0.01
BOX = 0.15
# The first box reaches this many mean arcs to each side where the last duals are those of the edge LP.
FIRST_BOX = 0.5
# The box follows the duals if their bound is at most this share as far from the LP's value as its centre's.
BOX_FOLLOWING = 0.9
# Each time that pricing ends at the box's edge, the box widens by this factor.
BOX_GROWTH = 2
# After this many pricings in a row that do not move the box, it narrows by the same factor.
BOX_PATIENCE = 4
# The box stops widening at this many mean arcs.
WIDEST_BOX = 1e7
# The first stage of pricing may widen the box this many times. Each later stage may widen it twice as far.
STAGE_BOX = 2
# For `RECENTRE`, `EARLY_CUTS` and `CONVERGED`, the gap counts as at most this share of the LP's value.
PRICING_GAP = 0.02
# The box widens once the Lagrangian bound is within this share of the gap of the LP's value.
RECENTRE = 0.5
# Cuts are separated once the Lagrangian bound is within this share of the gap of the LP's value.
EARLY_CUTS = 0.4
# Cuts are also separated once two pricings lower the LP's value by less than this share of the gap.
STALLED = 0.03
# Pricing ends once the Lagrangian bound is within this share of the gap of the LP's value.
CONVERGED = 0.05
# Unless the number of routes is fixed, the last exact pricing first lowers the duals. That costs the bound at
# most this share of the tolerance that `CONVERGED` gives.
DEFLATION = 0.7
# Pricing also ends once this many rounds have not lowered the LP's value.
IDLE_ROUNDS = 40
# Pricing goes on for this many times `IDLE_ROUNDS` if the LP's value would close the tree node.
CLOSING_PATIENCE = 25
# One pricing finds up to twice this many routes, spread evenly over the nodes.
JOINS = 400
# The most routes that enter the LP in one round.
ENTERING_ROUTES = 150
# The routes per node from the primal heuristic with which an LP over routes starts.
SEED_ROUTES = 8
# Once an exact pricing takes this much work, the tree node gets no further rank-1 cuts until one takes less.
COSTLY_PRICING = 0.6e6
# Once an exact pricing takes this much work, a tree node branches early if a worker lacks a node.
SLOW_PRICING = 0.15e6
# At this much work a pricing gives up, and the last rounds of cuts are taken back.
HOPELESS_PRICING = 4e6
# At this much work per pair, labelling under the duals of the edge LP gives up.
EARLY_PRICING = 2
# While there is no incumbent, the search dives for one at every depth that is a multiple of this.
DIVE_DEPTHS = 4

# ---- Arc elimination

# Exact pricing, on which arc elimination rests, is due once the gap has shrunk to this share.
ELIMINATION_GAP = 0.8
# Exact pricing is also due after this many rounds of cuts.
ELIMINATION_ROUNDS = 4
# Arcs are eliminated again only once the gap is below this share of the gap at the last elimination.
WORTH_ELIMINATING = 0.9

# ---- Cuts

# When to stop cutting an edge LP that column generation is sure to follow.
EDGE_EFFORT = CutEffort(rounds=1, share=0.1, patience=0)
# When to stop cutting any other edge LP.
THOROUGH_EFFORT = CutEffort(rounds=3, share=0.03, patience=6)
# When to stop cutting during column generation.
ROUTE_EFFORT = CutEffort(rounds=3, share=0.05, patience=6)
# When to stop cutting the LP over a pool.
POOL_EFFORT = CutEffort(rounds=1, share=0.07, patience=0)
# In judging a round of cuts, the gap counts as at most this share of the LP's value.
CUTTING_GAP = 0.05
# A round that closes less than this share of the gap brings in the next family of cuts.
NEXT_FAMILY = 0.1
# The most rounds of cuts on one LP.
MOST_ROUNDS = 2000
# Of each kind, a round adds up to min(n / 2, MOST_CUTS) + EXTRA_CUTS capacity or connectivity cuts.
MOST_CUTS = 150
EXTRA_CUTS = 5
# The candidates per node from which a round chooses its capacity and connectivity cuts.
CANDIDATE_CUTS = 8
# Two sets of one round must differ in more nodes than the size of the smaller side, divided by this.
DISTINCT_CUTS = 5
# A separation that finds fewer cuts than this is followed by a more thorough one.
FEW_CUTS = 4
# Cuts that are not binding are dropped once the LP has more than KEPT_CUTS * n + SPARE_ROWS cuts.
KEPT_CUTS = 1.0
SPARE_ROWS = 30
# The least violation of a capacity or connectivity cut that is added, in entries into its set.
LEAST_VIOLATION = 0.02
# The tabu search for capacity cuts favours heavy customers: a vehicle's worth of load offsets up to this many
# entries into the set.
WALK_GREED = 0.8
# A customer that the tabu search moves stays for TABU_TENURE moves, plus a random number below TABU_SPREAD.
TABU_TENURE = 2
TABU_SPREAD = 3
# The tabu search ends once its set has changed by WALK_SHARE of the served customers, plus WALK_EXTRA.
WALK_SHARE = 0.6
WALK_EXTRA = 6
# The tabu search also ends once its set has changed by this many customers.
LONGEST_CUT_WALK = 200
# The least violation of a rank-1 cut that is added.
LEAST_RANK_1_VIOLATION = 0.04
# The violated rank-1 cuts per node from which a round chooses.
CANDIDATE_RANK_1 = 60
# The most rank-1 cuts per node that a round adds.
RANK_1_CUTS = 0.8
# A customer is in at most 2 + RANK_1_USES * RANK_1_CUTS of a round's rank-1 cuts.
RANK_1_USES = 5
# A rank-1 cut remembers edges, and not nodes, if a vehicle holds more than this many mean loads.
EDGE_MEMORY_STOPS = 7
# The memories of this many rank-1 cuts per node are kept, in case the cuts are found again.
KEPT_MEMORIES = 20
# Rank-1 cuts that are not binding are dropped once the Lagrangian bound is within this many gaps of the LP's
# value. That halves the LP's work. Any sooner, cuts are dropped that would bind.
DROPPING_GAPS = 3

# ---- Route enumeration. Its limits are on the partial paths that it makes.

# The paths per pair that enumeration may make under the duals of the edge LP.
EARLY_PATHS = 70
# The cap on `EARLY_PATHS` times the number of pairs.
MOST_EARLY_PATHS = 60_000
# Under the duals of the edge LP, each unit of work so far allows this many more paths, and this much more
# work in labelling.
EARLY_PATHS_PER_WORK = 0.03
# The paths per pair that enumeration may make after column generation.
PATHS = 40
# Each unit of work so far allows this many more paths after column generation.
PATHS_PER_WORK = 0.3
# No enumeration makes more paths than this.
MOST_PATHS = 12_000_000
# To foresee an overflow, the growth of the paths is taken to fall by this factor with each further stop.
SLOWING = 0.68
# After an overflow, enumeration is tried again once the gap has shrunk to this share.
RETRY_GAP = 0.9
# After an overflow, enumeration is also tried again once this many times as many paths are allowed.
RETRY_PATHS = 2
# The number of paths is taken to grow with this power of the gap.
PATH_POWER = 7
# If more paths than this are allowed, their number is foreseen before they are made.
UNFORESEEN_PATHS = 200_000
# That forecast enumerates this share of the gap, and half of that.
PROBED_GAP = 0.25
# It gives up if that takes more than this share of the allowed paths.
PROBE_SHARE = 0.15
# The whole gap is then taken to need this many times the allowed paths.
UNFORESEEN_OVERFLOW = 20
# An enumeration that is foreseen to fit may make this many times the allowed paths.
FORECAST_ERROR = 2

# ---- Trials, which enumerate the routes of a part of the gap and search them for a better plan

# The share of all work that goes to trials.
TRIAL_SHARE = 0.12
# No trial starts until its share comes to this much work, unless the incumbent seems poor.
LEAST_TRIAL_WORK = 200_000
# The incumbent seems poor if the gap exceeds this share of the LP's value.
POOR_PLAN = 0.1
# The least work per pair for a trial, while the incumbent seems poor.
TRIAL_WORK = 50
# The cap on `TRIAL_WORK` times the number of pairs.
MOST_TRIAL_WORK = 1e6
# The paths that a trial may enumerate for each unit of its work.
TRIAL_PATHS = 0.3
# A trial's forecast starts from this share of the gap, and halves that up to `TRIAL_ATTEMPTS` times.
FIRST_TRIAL_GAP = 0.12
TRIAL_ATTEMPTS = 5
# The routes per node that the primal heuristic adds to a trial's pool.
RECOMBINED_ROUTES = 50

# ---- The pool of enumerated routes, and the Lexi-search

# The routes per node with which the pool's LP starts.
FIRST_POOL_ROUTES = 8
# The most routes per node that enter the pool's LP in one round.
ENTERING_POOL_ROUTES = 4
# Of a large pool, this many cheapest routes per node are priced until none enters, and only then the rest.
SHORTLIST = 100
# While cutting goes on, the pool is thinned and searched again only if less than this share would be left.
FIXING_SHARE = 0.7
# The most steps of a Lexi-search between rounds of cuts.
SEARCH_STEPS = 200_000
# The Lexi-search before a branching may take this many times `SEARCH_STEPS`.
LAST_EFFORT = 10
# No Lexi-search starts with fewer steps than this for each letter.
STEPS_PER_LETTER = 10

# ---- Strong branching

# With fixed costs, a tree node stops cutting and branches if its gap exceeds this share of the LP's avoidable
# cost, and some type's number of routes is further than `FLEET_FRACTION` from a whole number.
FLEET_GAP = 0.01
FLEET_FRACTION = 0.05
# The effort on an edge LP.
EDGE_BRANCHING = StrongBranching(candidates=10, pivots=30)
# The effort during column generation.
ROUTE_BRANCHING = StrongBranching(candidates=28, pivots=35)
# The effort on a pool of enumerated routes.
POOL_BRANCHING = StrongBranching(candidates=12, pivots=30)
# During column generation, the children of this many best candidates are then priced heuristically.
FINALISTS = 3
# The rounds of heuristic pricing on each child of a finalist.
FINALIST_ROUNDS = 3
# A child counts as raising the bound by at least this share of the gap.
LEAST_LIFT = 1e-3
# In clustering customers by flow, one unit of flow outweighs the longest distance this many times.
DISTANCE_DIVISOR = 100

# ---- The clock and the memory

# The seconds between reports of progress.
LOOK_EVERY = 0.2
# The seconds between looks at the size of the process.
MEMORY_LOOK_EVERY = 0.01
# The work of simplex pivots between two looks at the clock.
PIVOTING_PER_CHECK = 100_000
# The steps of labelling or enumeration between two looks at the clock.
LABEL_STEPS = 20_000_000
# The enumerated routes that are priced between two looks at the clock.
LETTERS_PER_CHECK = 200_000
# The steps of the Lexi-search between two looks at the clock.
STEPS_PER_CHECK = 50_000_000
# An array of up to this many bytes is made without a look at the size of the process.
SMALL_ALLOCATION = 2e6
# Labels, paths and open tree nodes share the memory limit less what the libraries take, but never less than
# this share of the limit.
LEAST_TABLE_MEMORY = 0.25
# The peak bytes per pair of building the network and a first plan, without a depot's rules.
NETWORK_BYTES = 48
# The peak bytes per pair of building the network and a first plan, with a depot's rules.
TIMED_NETWORK_BYTES = 72
# The bytes per pair that are kept free for short-lived arrays, between two looks at the memory.
HEADROOM_BYTES = 32
# Columns enter an LP in dense blocks of at most this many coefficients.
BLOCK_ENTRIES = 2_000_000
# A generous figure for the bytes of one partial path, with all that enumeration makes of it.
BYTES_PER_PATH = 100
# The bytes per pair of an open tree node.
BYTES_PER_PAIR = 40
# Once more tree nodes than this are open, new ones give up their warm LP to save memory.
AWAKE_NODES = 50
# Once the open tree nodes take this share of the memory, the tree is searched depth first.
NODE_MEMORY = 0.2
# The share of the memory that pricing may take.
LABEL_MEMORY = 0.25
# The share of the memory that enumeration may take.
PATH_MEMORY = 0.5

# ---- Workers and checkpoints. These go by the clock, in seconds.

# A search starts no worker before it has run for this long, since one takes a few seconds to start.
SOLO_SECONDS = 0.5
# The least time between two looks at the workers' answers.
EXCHANGE_EVERY = 0.005
# A client with no node of its own waits this long for an answer, before it looks at its limits.
WAIT_SECONDS = 0.05
# The length of a task that seeks plans. While nodes are scarce, a worker also gives up its spare ones this
# soon.
SHORT_TASK = 0.3
# A worker answers at its first pause after this time, so that its death loses little.
LONG_TASK = 4.0
# A task lasts at least this long for each node that is lent, since each answer takes the client's time. One
# that seeks plans does so for each worker.
ANSWER_SECONDS = 0.01
# A client with no node of its own takes back one that has been lent for this long.
OVERDUE_SECONDS = 120.0
# However much the workers give the primal heuristic, the client's own keeps this part of its share. It alone
# follows the LP, and gives routes to it.
OWN_HEURISTIC = 0.25
# The least time between two commits to a checkpoint.
COMMIT_EVERY = 4.0
# Commits are rarer if they would take more than this share of the time.
COMMIT_SHARE = 0.04
# Reports of progress are rarer if they would take more than this share of the time.
REPORT_SHARE = 0.01
# The time that a tree still needs is estimated once it has had this many visits.
LEAST_VISITS = 30
# That estimate also extrapolates the open nodes, once they have fallen from their peak by this share.
DWINDLING = 0.15

# ---- Large problems: the plan

# A problem with more nodes than this is large.
LARGE = 200
# This replaces `LARGE` if the problem has times, or if a vehicle holds at most `SHORT_ROUTE` mean loads.
LARGE_IF_SHORT_OR_TIMED = 256
# With such short routes, a large problem of up to this many nodes starts with an exact LP.
LARGEST_EXACT_START = 400
# The heuristic's work per node before any bound.
FIRST_PLAN = 150
# The heuristic's work in each later turn.
PLAN_TURN = 15_000
# The heuristic's least share of all work.
LEAST_PLAN_SHARE = 0.4
# The heuristic's greatest share of all work.
MOST_PLAN_SHARE = 0.85
# The heuristic's share is set anew whenever the work has grown by this factor.
SHARING_GROWTH = 1.4
# Annealing gains mostly at its end. So in setting the heuristic's share, this part of the gap is added to
# what it has lately gained.
PLAN_PROMISE = 0.05
# The work per pair of the shortest cooling.
SHORTEST_COOLING = 20
# Each cooling is this many times as long as the one before.
COOLING_GROWTH = 8
# The work that a fast machine does in a second. It foretells the work that a time limit allows.
WORK_PER_SECOND = 1.2e6
# From this share of the time limit on, the clock hurries a cooling that is behind.
CLOCKED_COOLING_START = 0.25
# At this share of the time limit, the last cooling ends.
CLOCKED_COOLING_END = 0.97

# ---- Large problems: the Lagrangian bound, from a rough LP

# If at most this many customers are served, enumeration is tried before any LP.
FEW_SERVED = 12
# The work of the rough LP for each nonzero that it reads.
ENTRY_SWEEP_WORK = 2e-3
# The fixed work per pair of a rough solve or a pricing.
PAIR_WORK = 0.02
# The work of a step in separating capacity cuts on a large problem.
LARGE_SEPARATION_STEP_WORK = 0.003
# A separation starts from fewer customers, rather than take more steps than this.
MOST_WALK_STEPS = 6e7
# A rough solve sweeps all the variables this many times.
FULL_SWEEPS = 6
# A sweep of all variables starts a series of this many sweeps. The others skip those held at a bound.
SWEEPS = 10
# The rough solves between two pricings.
ROUGH_SOLVES = 3
# Over edges, an error of one visit moves a node's dual by this share of the mean dual.
EDGE_PULL = 1.5
# Over routes, an error of one visit moves a node's dual by this share of the mean dual.
ROUTE_PULL = 0.15
# The pricings between two rounds of cuts.
PRICINGS_PER_ROUND = 3
# When a rough LP counts as stalled. The tabu search has this patience only in every other round.
ROUGH_EFFORT = CutEffort(rounds=3, share=0.03, patience=4)
# After this many rounds, a rough LP counts as stalled.
MOST_ROUGH_ROUNDS = 60
# The rounds over edges that come before routes.
FIRST_EDGE_ROUNDS = 1
# Routes are not priced if those rounds leave a gap of at most this share of the incumbent's cost.
NARROW_EDGE_GAP = 0.03
# Routes are not priced if a mean route has more stops than this.
ENDLESS_ROUGH_ROUTE = 80
# Labels that would count stops beside the load count only stops, if the longest possible route, at the mean
# load for each stop, would fill at most this many vehicles.
FEW_STOPS = 1.5
# Labels count stops beside the load only if the lightest load fits into a vehicle this many times.
LONGEST_ROUGH_WALK = 1000
# The first duals over routes sum to at most this share of the incumbent's cost.
FIRST_DUALS = 0.9
# The nearest customers in each first ng-set of a rough LP.
FIRST_ROUGH_NEIGHBOURS = 2
# An ng-set of a rough LP stops growing at this many neighbours.
MOST_ROUGH_NEIGHBOURS = 10
# Narrow pricing uses the edges of known routes, and this many cheapest edges at each node.
ROUGH_EDGES = 8
# With each round, narrow pricing keeps this many more labels in a bucket.
ROUGH_LABELS = 4
# The most labels that narrow pricing keeps in a bucket.
MOST_ROUGH_LABELS = 25
# Wide pricing, once a round, uses this many cheapest edges at each node.
WIDE_EDGES = 200
# The most labels that wide pricing keeps in a bucket.
WIDE_LABELS = 3
# At this much work, a pricing of a large problem gives up.
HOPELESS_ROUGH_PRICING = 40e6
# The share of the work over routes that goes to exact pricing, which alone gives a bound.
EXACT_SHARE = 0.35
# Before an exact pricing, the duals are lowered against narrow pricing up to this many times.
LOWERINGS = 3
# Duals are lowered by this many times what the negative routes need.
OVERSHOOT = 1.1
# The most exact pricings for one bound.
EXACT_ATTEMPTS = 3
# Exact pricing is repeated while negative routes cost the bound more than this share of the gap.
EXACT_LOSS = 0.15
# With up to this many nodes, a tree takes over once the rough LP has stalled.
LARGEST_TREE = 700
# With more nodes, a tree takes over only if the gap is at most this share of the incumbent's cost.
NARROW_GAP = 0.003
# When a tree takes over, each ng-set gains this many nearest customers.
TREE_NEIGHBOURS = 5
