from berge.solver.tuning import *

# Roof duality (benchmark: field)
MOST_PRODUCTS = 1 << 22  # products of two bits in the flow network, beyond one for each table

# Cycle inequalities (benchmark: field)
MOST_PROJECTIONS = 4096  # tuples times pairs of values of a table, past which no cycle goes through it
PROXIMAL_STEP = 5  # move of a column whose reduced cost is the mean cost
CYCLE_SWEEPS = 20  # passes over the rows between two searches for cycles
SEPARATION_SHARE = 1.5  # work of a search for cycles, over that of the passes and the rounding before it
IDLE_ROUNDS = 4  # rounds without a multiplier after which a cycle's row is dropped
HOP_LENGTH = 0.02  # added to the length of each edge, so that short cycles are found first
LEAST_VIOLATION = 0.02  # of a cycle inequality that is added
CYCLES_A_SEARCH = 2  # cycles kept from one tree of shortest paths
FIRST_REACH = 16  # vertices in such a tree, while cycles are plentiful
ROOT_PATIENCE = 0.5  # rounds over which the root's bound is judged, over 8 + the square root of the variables
NODE_PATIENCE = 3  # rounds at other nodes
ROOT_GAIN = 0.07  # fraction of the gap that those rounds must close, or the root is split
NODE_GAIN = 0.3  # the same at other nodes
BOUND_GAIN = 0.001  # the same for `berge bound`
FEW_CYCLES = 0.3  # cycles found for each tree, under which the trees grow
LONGEST_REACH = 4096  # vertices that they grow to
REMAINDER_START = 10_000_000  # work before presolve is first tried on what the root's fixed edges leave
REMAINDER_SHRINK = 0.85  # free columns, over those at its last try, from which it is tried again
REMAINDER_WORK = 2000  # work counted for such a try, for each table
ROUND_WORK = 15_000  # work counted for the Python of one round

# When branch and cut on cycles runs (benchmark: field)
FEWEST_FOR_CYCLES = 24  # variables left by presolve
MOST_LINKS = 6  # binary tables for each variable, where a table on k variables counts for k - 1
MOST_MEAN_ENTRIES = 40  # tuples and values for each table on several variables
MOST_RELAXED_GLOBALS = 8  # globals, which only branching enforces
PLAIN_SHARE = 0.75  # fraction of the latter that are soft and on two Booleans, from which it goes first
CYCLES_HEAD_START = 10_000_000  # work that it then has to itself
CYCLES_START = 3_000_000  # work of the leader at which it starts otherwise
CYCLE_ENTRY_WORK = 500  # work for each tuple, added to either
TRIAL_ROUNDS = 4  # rounds that its trial has in any case
TRIAL_GAP = 0.75  # its gap over that of the others, or over its own after half the work, past which the trial ends
AFTER_TRIAL = 8  # times the leader's work until then, at which it goes on if it ended behind them
CYCLE_ENTRY_BYTES = 400  # bytes of the memory limit that each tuple needs

# When methods start, in work of the leader (benchmarks: paper, tables and field)
MUCH_SMALLER = 0.7  # fraction of the variables left by presolve, under which the semidefinite search gets those too
SMALL_SEPARATOR = 8  # variables
SMALL_PART = 1 / 3  # fraction of the variables; if such separators leave no larger part, tree search starts early
