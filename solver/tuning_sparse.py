from berge.solver.tuning import *

# Roof duality (benchmark: field)
MOST_PRODUCTS = 1 << 22  # products of two bits in the flow network, beyond one for each table

# Cycle inequalities (benchmark: field)
MOST_PROJECTIONS = 4096  # tuples times pairs of values of a table, past which no cycle goes through it
PROXIMAL_STEP = 5  # move of a column whose reduced cost is the mean cost
CYCLE_SWEEPS = 20  # passes over the rows between two searches for cycles
SWEEPS_A_CENTRE = 1  # passes after which the proximal centre moves
IDLE_ROUNDS = 4  # rounds without a multiplier after which a cycle's row is dropped
HOP_LENGTH = 0.02  # added to the length of each edge, so that short cycles are found first
LEAST_VIOLATION = 0.02  # of a cycle inequality that is added
CYCLES_A_SEARCH = 2  # cycles kept from one tree of shortest paths
FIRST_REACH = 16  # vertices in such a tree, while cycles are plentiful
ROOT_PATIENCE = 20  # rounds over which the rise of the root's bound is judged
NODE_PATIENCE = 3  # the same at other nodes
ROOT_GAIN = 0.03  # fraction of the gap that those rounds must close, or the root is split
NODE_GAIN = 0.2  # the same at other nodes
MOMENTUM = 1.0
FEW_CYCLES = 0.3
LONGEST_REACH = 4096
