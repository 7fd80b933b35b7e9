"""Thresholds of the methods for permutations and for location problems."""

from berge.solver.tuning import *

# Permutations and location problems: when their methods run (benchmark: field)
FEWEST_ASSIGNED = 8  # variables of a network in which either structure is looked for
FEWEST_CLIENT_VALUES = 100  # values of all clients, likewise for a location problem
SYMBOLS_A_VARIABLE = 2  # at most, in a network that is taken for a permutation
PAIRS_AN_ENTRY = 64  # pairs of cells of a permutation for each stored cost, at most, once they pass `SPARE_ENTRIES`
LARGEST_ASSIGNMENT = 100  # symbols, for `berge bound`
PROVABLE_SIZE = 20  # symbols, past which tabu search always has a full share
TABU_SHARE = 0.05  # of the leader's work, at least, for tabu search on a smaller permutation or on sites
TABU_START = 10_000_000  # work; before that, the searches run their own short tabu searches
ASSIGNMENT_HEAD_START = 1500  # work for each pair of values before the general methods are set up
LOCATION_HEAD_START = 100  # work for each value of a client and each site that it depends on, likewise
TRANSPORTATION_HEAD_START = 150_000_000  # work of branch and cut, likewise
MOST_TRANSPORTED = 20_000  # values in all domains, or under all-different and cardinality, for that method

# Location problems (benchmark: field)
MOST_SITES_IN_A_TABLE = 10  # sites of a table whose tuples are all listed as clauses
VOLUME_WEIGHT = 0.05  # weight of the newest subgradient in the direction of the volume algorithm
VOLUME_FIRST_FACTOR = 0.8  # first step of a round, over the one that would close the gap if the bound were linear
VOLUME_GROWTH = 1.2  # factor of the step after one that raised the bound
VOLUME_SHRINKAGE = 0.85  # the same after one that did not
VOLUME_ROOT_STEPS = 100  # steps in a round at the root
VOLUME_NODE_STEPS = 20  # steps in a round at other nodes
VOLUME_ROOT_GAIN = 0.1  # rise of the root's bound in a round, over the gap left, for it to get another
VOLUME_NODE_GAIN = 0.8  # the same at other nodes
SAVED_PRICES = 64  # open nodes that keep their prices; a deeper one starts from those of the last node
POLISHING_FLIPS = 12  # flips without a gain that end the tabu search from a rounded solution
LONGEST_POLISH = 20_000_000  # work of that search
LONGEST_SITE_TENURE = 8  # flips for which a flipped site may be tabu
RANDOM_FLIP_EVERY = 20  # flips that gain nothing, for each random one

# Permutations (benchmark: field)
ASSIGNMENT_TEMPERATURE = 1.6  # first temperature of a node's soft minima, over its gap per cell
ASSIGNMENT_COOLING = 0.5  # factor of that temperature at each further round
SMOOTH_SWEEPS = 2  # sweeps with soft minima in a round
RETURNED_EXCESS = 0.8  # fraction of a cell's excess that a sweep with plain minima gives back to its pairs
ASSIGNMENT_ROOT_GAIN = 0.15  # rise of the root's bound in a round, over the gap left, for it to get another
ASSIGNMENT_NODE_GAIN = 1.5  # the same at other nodes
RESCALING_FALL = 64  # factor by which the upper bound falls before a search on rounded costs starts again
SYMMETRY_TRIES = 8  # images tried for each variable or symbol, in looking for one symmetry
FIRST_SWAPS = 10  # swaps without a gain for each symbol that end the first tabu search
POLISHING_SWAPS = 1  # the same, for the tabu search from a node's linear assignment
NEGLECTED_SWAPS = 5  # swaps for each cell after which tabu search must take a cell again
