"""Every number that steers the methods. None affects what is proved: only how soon, and which of equal schedules.

Work is counted in steps, never in seconds, so that every run takes the same course. An *effort* is a number of steps.
Those named ..._EFFORT are multiples of the base effort. A *cost step* is `Plant.cost_step`.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

Climb = tuple[int, float, float]  # its sweeps, and its first and last temperatures


@dataclass(frozen=True)
class Settings:
    """What tests and benchmarks vary. Lower numbers make a small case fill the memo and reach every stage."""

    off: Collection[str] = ()  # techniques, as named in `compiled/work.py`
    memo_bytes: int = 500 * 2**20
    base_effort: int = 12_000  # steps: about a millisecond
    usual_lanes: int = 1_000_000  # in a sweep: the price bound's buckets are as fine as this allows
    climbs: Sequence[Climb] = ((120, 1.5, 0.05), (400, 0.5, 0.015), (500, 0.15, 0.005))
    long_climb: Climb = (1500, 3, 0.005)  # one more, unless joint paths take over
    window_days: int = 40  # the first length of a rolled window
    chain_rounds: int = 8  # for a chain's own search, before the price bound joins in
    round_seconds: float = 0.012  # nominal: the ..._NS numbers turn it into steps


# The driver
PROOF_STEP_NS, PROOF_STREAM_NS, PROOF_DAY_NS, PROOF_DAYS_COUNTED = 20, 30, 1.5, 120  # a step, and its growth with size
ANNEALING_STEP_NS, ANNEALING_DAY_NS, RUNS_A_STEP = 100, 0.5, 24
REPLAY_STEPS, REPLAY_STEPS_A_TANK_DAY = 2000, 3  # what an exact replay takes out of a round
LONGEST_WAIT = 0.03  # seconds between looks at the clock, while the second core finishes a round
LEADER_SHARE = 4  # the proof with the lower bound gets one round in this many, where it has any hope
HOPELESS_SHARE = 32  # and otherwise one in this many
TRIAL_ROUNDS = 3  # times `chain_rounds`: after these, a chain's search that shows no promise cannot lead
FAVOURED_ROUNDS = 6  # times `chain_rounds`: until then, a chain's search that shows promise keeps a core
FAVOURED_PERIOD = 3  # and a finder gets one round in this many on the other
MOST_STUCK_STREAMS = 3  # with no more, the chain's search leads once the prices have left a wide gap
QUIET_ROUNDS, QUIET_PERIOD = 50, 6  # until that round, a short site has a finder only once a period
LEAST_PATIENCE = 10  # rounds with no better schedule, beyond twice those that the last took, before a proof takes over
PROMISING_STEPS, PROMISING_STEPS_A_NODE = 3_000_000, 5_000  # a proof looks near while it has used fewer
MOST_DOUBTS = 200  # schedules that only rounding makes seem better, before a proof is given up for a bound

# The memo
SPARE_BYTES = 160 * 2**20  # left free by a large memo, for the beam and the second thread
FEWEST_ENTRIES, FEWEST_BUCKETS = 1 << 12, 1 << 14
LONGEST_SCAN = 48  # entries looked at in one bucket
MOST_KEPT = 1 << 20  # entries that can be linked again after narrowing without holding up a Stop

# Bounds
DEADLINES = 6  # upliftment days that the estimate looks at, nearest first
MAX_SPLITS = 3  # used at each node
OVERRUN_STEPS = 60_000  # past a pause, in which a bound under way may finish
BOUNDING_EFFORT = 2  # for each relaxation at first; it doubles until they are solved
SLOW_BOUNDING_EFFORT = 16  # beyond this every split is tried, and the search starts without waiting for them all
OTHER_SPLITS_SHARE = 1 / 16  # of any further effort, for a split that does not lead
BOUND_INCREMENT = 0.05  # the least rise of a relaxation's cutoff, as a share of its bound
QUICK_BOUND_STEPS, QUICK_BOUND_GROWTH = 5000, 3  # a try under these steps, or times the last, doubles the rise
SLOW_BOUND_GROWTH = 8  # a try over this many times the last halves it

# Passes
FIRST_PASS_EFFORT = 1 / 4  # for a schedule that meets the root's bound
PASS_EFFORT, PASS_GROWTH = 300, 3  # for a pass, and its factor after one that runs out
CEILING_INCREMENT = 0.02  # the first rise of the ceiling, as a share of the bound, if that is over a cost step
QUICK_PASS_EFFORT, QUICK_PASS_GROWTH = 40, 4  # a pass under this effort, or times the last, doubles the rise
NEAR_INCREMENTS = 3  # within this many rises of the incumbent, go straight to it
OPEN_PASS_PERIOD = 3  # with no schedule yet, one pass in this many has no ceiling
REBOUNDING_SHARE = 1 / 8  # of a pass's effort, for each relaxation after the pass runs out
NARROWING_FACTOR = 8  # a survey, or the beam after it, may take this many times the next spell of branching
NARROWING_STALLED = 0.9  # narrowing ends when a round of surveys leaves more than this share of the windows
PICKS_BEFORE_PAUSE, PICKS_A_STEP = 256, 16  # in the search for a node's next child
GUIDE_PREFERENCE, SETUP_PREFERENCE = 2, 1  # among choices with equal bounds

# The beam
FIRST_WIDTH, WIDTH_GROWTH, WIDEST = 16, 4, 4096
STEPS_A_WIDTH = 750  # after narrowing, the width is the next spell of branching over this
FIRST_BEAM_FACTOR, LATER_BEAM_FACTOR = 2, 30  # times a pass's effort; the second only while a proof looks near
SLOW_BEAM_SHARE = 1 / 4  # a first beam that takes over this share of a pass's effort cuts the passes to that share
BEAM_SPLIT_EFFORT = 20  # the beam leaves out a split that took longer to solve
MEAN_BOUND_WEIGHT = 0.9  # a state's rank is this share of the splits' mean bound, and the rest of their highest
SPREAD_A_DOUBLING, SPREAD_GROWTH = 1 / 4, 4  # cost steps for each doubling of the width; factor on a day tried again
RANK_MARGIN = 1 / 2  # cost steps by which a child's bound may pass the worst member's
CHILDREN_A_WIDTH, MORE_CHILDREN = 4, 16  # looked at for each member

# Annealing. Temperatures, and the weights of breaches, are in cost steps.
HOT, WARM, COLD = 1.0, (0.3, 0.8), 0.12  # a fresh cycle's start, the range for one from the pool, and every end
MOVES_A_REVIEW, REVIEWS_A_CALL = 1024, 4
FIRST_REVIEWS = 24  # in the first cycle, doubling up to the usual number
FEWEST_REVIEWS, MOST_REVIEWS, SIZE_A_REVIEW = 100, 1500, 8  # the usual number; size is streams x units x days
LENGTHENING_CYCLES = 200  # every so many, a cycle grows by its usual length
MOST_PLACES, POOL_SIZE = 16, 16_000  # the pool has POOL_SIZE / size places
STALE_CYCLES = 60  # with no gain, after which the pool is emptied
FRESH_CHANCE = 0.01  # of starting afresh, for each place in the pool
ROTATION_EXTRA_DAYS = 2  # on the longest minimum run, for each run of a fresh start
TRANSFER_ODDS, SWAP_ODDS, OTHER_MOVE_ODDS = 4, 1, 2  # for each kind of move
SHARED_PERCENT = 30  # of moves that are made on neighbouring units at once
FURTHEST_RUN = 12  # runs between the two that a move involves, as a rule
LEAST_WEIGHT, FIRST_WEIGHT_FACTOR, MOST_WEIGHT_FACTOR = 0.5, 3, 1e4  # of a breach; the factors are on the least
LEAST_LOSS_WEIGHT = 0.15
WEIGHT_UP, WEIGHT_DOWN = 1.1, 0.98  # what a review does to the weight of a tank with a fault, and of one with none
INVALID_REVIEWS = 4  # after this many reviews with no valid schedule, no weight falls
BREACH_DAYS = 60  # over a longer horizon, the sum of a tank's daily breaches is scaled down to this many days
TIDYING_REVIEWS, TIDYING_COOLING = 6, 0.8
CHANGEOVER_UNTIDINESS = 4  # a changeover counts as this many days that differ from the guide
EARLINESS_UNTIDINESS = 20  # and a day's output that falls short a day sooner as this many
EARLINESS_EFFORT = 4  # tidying takes this many times as long if a shortfall might be put off

# Rolling. Times are nominal.
MOST_EXACT_STREAMS = 4  # with more, windows are not solved
LEAST_ROLLED, LEAST_ANNEALED = 1.2, 3  # the horizon, in first windows
SHORTEST_WINDOW = 0.6  # share of the first, below which rolling is given up
ANNEALED_SECONDS, ANNEALED_KEPT = 0.04, (0.7, 0.7)
WINDOW_SPREAD, WINDOW_KEPT = (0.85, 1.15), (0.15, 0.4)  # ranges of a roll's length, and of the share kept of a window
WINDOW_SECONDS, WINDOW_SET_UP_SECONDS, WINDOW_MEMO_SHARE = 0.25, 0.003, 0.05
QUICK_WINDOW_SHARE, WINDOW_GROWTH, WINDOW_SHRINKAGE = 0.2, 1.03, 0.85
FRESH_ROLL_PERIOD = 2  # for every so many rolls from a later day, one starts from the first

# The published methods
PUBLISHED_STEPS_A_CALL = 100_000  # a few milliseconds
PUBLISHED_UPLIFTMENTS = 12  # that its bound weighs: there can be two scenarios for each
INITIAL_STEPS = 20_000_000  # for backing out of dead ends

# The price bound. Its work is counted in *lanes*: one arc for one bucket. Temperatures are in cost steps.
MOST_OWED = 9  # days of a minimum run that a unit's path tells apart
MOST_OWED_SIDE_BY_SIDE = (0, 9, 3, 0)  # the same for a step, by its number of units. A step with more has no path
LIKE_YIELDS = 1.005  # units side by side whose yields are within this factor need no twin path
FINEST_BUCKETS, COARSEST_BUCKETS, COARSENING = 20, 2, 0.6  # for a day's feed, and the factor at each try, at most
MOST_LANES = 40_000_000  # above this, even at the coarsest, the steps have no paths
CELL_EDGES = (0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 9, 14, 20, 32)  # of a loss, in days of flow
MOST_CELLS = len(CELL_EDGES)
STRIDE = 0.25  # a price's step, as a share of the temperature
LIMIT_PACE, FINENESS_POWER = 0.5, 0.5  # factor on that for a tank's limit, over a power of the buckets in a day
LACK_PACE, MOST_CELL_PACE = 1, 2  # and for a loss, times the cell's width in days, up to the second
CELL_SOFTNESS = 4  # temperatures over which a cell goes from empty to filled
DRIFT_SHARE, UNREST_SHARE, CALM, FIRST_UNREST = 0.1, 0.01, 0.02, 0.01  # Adam's rates, its epsilon, and its start
MOST_KEPT_PRICES = 400_000  # for the next solve: sorting more would hold up a Stop
WARM_CLIMB = (80, 0.3, 0.03)  # the first, from an earlier solve's prices
JOINT_CLIMBS = ((150, 0.06, 0.005), (150, 0.3, 0.02))  # after joining, with a narrow gap and with a wide one
FINE_FACTOR = 5  # on the usual lanes, when buckets are refined
SWEEPS_A_SETTLING, SETTLING_SWEEPS = 100, 3  # how often the bound is read, and what that costs
WORTH_JOINING = 0.85  # joint paths are grown again once the gap has shrunk to this share
MOST_JOINT_NODES, JOINT_ARCS_A_NODE = 1_500_000, 3
JOINT_DAYS = 45  # a day has at most its share of those nodes, over a horizon at least this long
LANE_NS, ARC_LANES, TERM_LANES, JOINT_NODE_LANES = 0.8, 16, 2, 6  # what each costs
PART_LANES_A_DAY, PART_LANES_AN_ITEM = 20_000, 12  # and each part of the building

# The search of a site
SITE_STEP_NS, SITE_TANK_NS = 40, 5
SITE_MEMO_SHARE = 0.5  # of `Settings.memo_bytes`
CYCLE_GROWTH, SEARCH_SHARE = 2, 0.4  # a cycle's effort is the last one's times the first, or this share of its climb
WIDE_GAP, WIDE_GAP_SHARE = 0.12, 0.08  # the share instead, while the gap is too wide for a search to close
USUAL_CELL_DAYS, CELL_DAYS = 2, (1.5, 4)  # a beam's cells, and their range for the scout
SCOUT_STEPS, SCOUT_GROWTH = 600_000, 1.15  # for the scout's first beam, and the factor for each next
SCOUT_REACH = 1.04  # times the best cost: a schedule below this is worth annealing from
SCOUTED_PRICES, MOST_SCOUTED_LANES = 2, 8_000_000  # how many of the last climbs guide it, and their greatest size
LEAST_BEAM_STEPS, MOST_BEAM_TANKS = 10_000, 500_000  # the second is the width times the number of tanks
