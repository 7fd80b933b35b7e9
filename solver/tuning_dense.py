from berge.solver.tuning import *

# Quadratic polynomials of bits (benchmark: field)
MOST_EXTRA_BITS = 40  # bits beyond one for each larger domain; also the auxiliary ones of wider functions
MOST_REDUCED_FUNCTIONS = 10  # globals; also tables on three variables or more
MOST_REDUCED_TABLES = 2000  # tables that are not on one or two Booleans
MOST_REDUCED_TUPLES = 32  # tuples of a wider function, past which it counts for its least cost
RELAXED_PENALTY = 4  # cost of a forbidden tuple that is no pair of Booleans, over that of a typical flip

# Local search on flips (benchmark: field)
FLIPS_STEP = 300_000  # work at a time
FLIP_ROUND_WORK = 15_000  # work counted for the Python of one round
FLIP_TEMPERATURES = (0.3, 0.6, 0.4)  # at the start of successive rounds, over the median cost of a flip
FLIP_COOLING = 4  # first temperature of a round over its last
FIRST_SWEEPS = 10  # sweeps in the first round of annealing; later rounds add as many
MOST_SWEEPS_A_ROUND = 100  # sweeps
MOST_TABU_BITS = 1000  # bits up to which tabu search, whose moves look at them all, ends each round
TABU_MOVES = 2  # moves of that search for each bit
CLUSTER_PASSES = 3  # passes of cluster flips in each round, on a sparse network
MOST_CLUSTER_EDGES = 300_000  # edges up to which they are made

# The semidefinite relaxation (benchmark: field). Its unit of cost is the mean length of a row of the matrix
SDP_RANK = 3.5  # dimensions of the vectors, over the square root of their number
MOST_SDP_RANK = 64  # dimensions
SDP_NOISE = 0.04  # greatest random change to each coordinate before a round
CUT_PENALTY = 0.22  # units, for a triangle's squared violation, over the square root of the vectors' spread
EXCLUSION_PENALTY = 3  # the same for the cut that excludes one assignment, whatever the spread
LEAST_EXCLUSION = 1e-5  # units, its multiplier in a certificate at that assignment
LEAST_SPREAD = 0.02  # mean squared sine between two vectors; less counts as this
TIGHT_SPREAD = 0.3  # spread under which the relaxation is taken to be tight
EXCLUSION_SPREAD = 0.4  # spread under which the nearest assignment is excluded
NEW_CUTS = 7  # cuts added in a round, for each spin
TRIED_CUTS = 20  # known cuts from which pentagons are sought in a round, for each spin
LEAST_CUT_VIOLATION = 0.02  # of a cut that is added, over the spread
PENTAGON_WORTH = 0.8  # factor of a pentagon's violation, when it is compared with a triangle's
ROUND_UPDATES = 2  # updates of the multipliers in a round
UPDATE_ITERATIONS = 8  # iterations of L-BFGS before each
POLISH_STAGES = 5  # updates with ever smaller penalties, before a certificate
POLISH_ITERATIONS = 25  # iterations before each
POLISH_STIFFNESS = 0.35  # penalty of each over that of the last

# Semidefinite branch and bound (benchmark: field)
SDP_ROOT_PATIENCE = 15  # rounds that must be able to close the root's gap at the recent rate, or it is split
SDP_NODE_PATIENCE = 7  # the same at other nodes
SDP_BOUND_PATIENCE = 1000  # the same for `berge bound`
TRIANGLE_PATIENCE = 3  # the same, or the root turns to pentagons
MOST_SDP_ROUNDS = 60  # rounds at one node
CERTIFICATE_LOSS = 0.004  # fraction of the range of energies by which an estimate must pass the record, at full spread
PROOF_PAUSE = 2  # rounds between two attempts to prune
FAILED_PROOFS = 2  # failed attempts past which a node is split
TIGHT_FAILURES = 8  # the same where the relaxation is tight
TIGHT_ROUNDS = 8  # rounds before a node whose relaxation is tight is split for being slow
CERTIFIED_GAP = 0.04  # fraction of the range of energies; a node with a smaller gap passes on its parent's bound
BOUNDED_ROUNDS = (0, 7, 31)  # rounds after which the root reports a bound
ROUNDING_MOVES = 2  # moves of tabu search from a rounded solution, for each bit

# When those methods run (benchmark: field)
FEWEST_QUADRATIC_BITS = 30  # variables
HARD_PAIRS_SHARE = 0.1  # fraction of the binary tables that may forbid a tuple
DENSE_PAIRS = 3.5  # binary tables for each variable, from which a network is dense
MOST_SDP_BITS = 800  # bits in a solve
MOST_BOUNDED_BITS = 2000  # bits in `berge bound`
REACHED_SHARE = 0.7  # fraction of the bits within three edges of one, under which they never go first
FRUSTRATION_WORK = 100_000  # work of local search before its energy is compared with the linear relaxation
FRUSTRATED_EDGES = 15  # mean weights between the two, from which a dense network's methods go first
SDP_ROOT_WORK = 1000  # work that the root takes, for each pair of variables
SPARSE_SDP_DELAY = 12  # times that, before it joins them on a sparse network; 1 on a dense one
SDP_HEAD_START = 40_000_000  # work, where they go first, before the other methods are set up
HEAD_START_TABLE_WORK = 30_000  # work for each table, added to that
FLIPS_START = 1_000_000  # work of the leader before local search joins them
QUADRATIC_TABLE_WORK = 500  # work for each table, added to that
