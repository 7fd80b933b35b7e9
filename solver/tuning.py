"""The solver's thresholds. They decide its speed and its memory, never its answers.

Each comment starts with the unit. Work is counted in costs looked at, and a unit takes one to three nanoseconds. Each
heading names the benchmark of docs/performance.md to run after a change. Compiled modules copy theirs on import.
"""

# Limits and the callback (benchmark: anytime)
REPORT_EVERY = 0.1  # seconds between two calls of the callback
POLL_WORK = 2_000_000  # work of an engine between two looks at the limits
GLOBAL_WORK = 10_000  # work counted for loading one global into an engine
PRESOLVE_SHARE = 2 / 3  # fraction of a time limit that presolve may take

# Presolve (benchmark: tables). Version 1 checkpoints need these values: see `V1_STEPS` before changing one
PRESOLVE_ROUNDS = 12  # repetitions of the local steps
SPARE_ENTRIES = 1 << 23  # costs that dense copies may take beyond a multiple of the stored ones
MAX_FACTOR_ENTRIES = 1 << 24  # costs in a table made by eliminating a variable
MAX_DEGREE = 32  # tables on a variable that is still tried for elimination
MAX_BUCKET = 1 << 24  # tuples of a variable and its neighbours, in bucket elimination
MAX_RECORDED = 1 << 32  # tuples of all buckets; the lifting stack keeps under a bit for each
MAX_CONFLICTS = 1 << 22  # forbidden pairs in the graph that is searched for cliques
SAMPLED_CONFLICTS = 16  # conflicting values that are compared when a clique is extended
LARGEST_HALF = 1 << 21  # assignments of each half of the variables of merged equations (market split)
MOST_ROWS = 20_000  # common solutions of merged equations (market split)

# Orders and tree decompositions (benchmark: scaling)
WIDEST_CLIQUE = 512  # variables of a scope that is written out as edges; a wider one stays in one cluster
MATRIX_VERTICES = 4096  # vertices up to which adjacency is a bit matrix, and not a hash set
MOST_USES = 3  # functions on a variable that is taken for the state of a chain, not for an original one

# Tables in an engine (benchmark: tables)
DENSE_ENTRIES = 1 << 22  # pairs up to which a sparse binary table is stored dense
SMALL_BODY = 64  # values in the rows of a table that shares its automaton with equal tables
COLUMNAR_FROM = 5  # values from which vector minima over all rows beat checking supports
COLUMNAR_UP_TO = 512  # values up to which they do
WIDE_FROM = 6  # values from which they do on 64-bit costs
WIDE_SPARSITY = 6  # rows for each live one, up to which they do on 64-bit costs
LARGEST_POOL = 1 << 21  # 64-bit words for the binary tables that search makes
MOST_TRIPLES = 512  # tuples of a variable and its two neighbours, for elimination during search
WIDEST_SCOPE = 10  # variables of a filter that may become a binary table once two are open
MOST_LIVE_PAIRS = 256  # pairs of live values in that table; each row costs a pass over the filter
MOST_PAIRS = 4096  # pairs of all values in that table
FEW_EDGES = 1 << 16  # edges up to which a table's automaton lists the default tuples too

# Filters of globals (benchmark: paper)
MOST_EDGES = 50_000_000  # edges of an unfolding; a larger one is refused
MOST_SUM_EDGES = 2_000_000  # edges of a sum's automaton; a larger sum gets the linear filter
SUM_WIDTH = 32  # edges per distinct term of each variable, past which the linear filter is faster
INEQUALITY_WIDTH = 4  # the same, for a hard inequality on wide domains
SMOOTH_WIDTH = 160  # the same, under dual ascent
SMOOTH_EDGES = 100_000  # edges of an automaton that is built only so that dual ascent can take soft minima
ALL_SMOOTH_EDGES = 2_000_000  # edges of all such automata
MOST_STEP_WORK = 4_000_000  # work on one layer of an automaton, in looking for a common step of all costs
MOST_WORDS = 40_000  # 64-bit words shifted in one pass over a sum's reachable totals
MOST_PROBES = 30  # multipliers that the linear filter tries at one revision

# Consistencies (benchmarks: paper and tables)
ROOT_REVISIONS = 40  # revisions per filter at the root, after which costs creeping round a cycle get only GAC*
NODE_REVISIONS = 6  # the same at other nodes
MOST_SUPPORTS = 200  # the same, in existential supports per variable
VAC_ROOT_ITERATIONS = 10  # iterations per open variable at one threshold; other nodes get 1
VAC_BOUND_ITERATIONS = 50  # the same, for `berge bound`
VAC_UNIT_PARTS = 4  # the last threshold is at least one unit of cost over this
VAC_GAP_PARTS = 64  # and at least the gap over this
VAC_ROOT_PARTS = 64  # at the root it is divided by this again
FINEST_SCALE = 1 << 14  # engine units in one unit of cost, where costs are split
SWEEP_GAIN = 0.12  # fraction of its gap that a round of dual ascent must close for a node to get another
MOST_SWEEPS = 40  # rounds at one node
DUAL_TEMPERATURE = 0.5  # first temperature, over the mean spread of a variable's unary costs
DUAL_COOLING = 200  # first temperature over the last
OSAC_ROUNDS = 6  # solves of the linear program, each on what the last left unproved
MOST_COEFFICIENTS = 10_000_000  # coefficients of that program; a larger one is refused

# Branch and bound (benchmarks: paper and tables)
LONGEST_DIVE = 1 << 14  # backtracks in one dive of best-first search
GAIN_DECAY = 0.9  # weight that a variable's past gains keep at each new one
PRIOR_GAIN = 2  # gain that an untried branch is given, over the mean gain
RESTARTS = (100, 500, 2500)  # backtracks at which to restart; with a solution known, all but the first are skipped
DEAR_DIVE = 3_000_000  # work of the root, or variables squared, past which a dive under NC* looks for a first solution
DIVE_CANDIDATES = 500  # open variables past which such a dive takes them in order, since scoring would be quadratic
FIRST_ANNEALING = 24  # rounds of dual ascent at the root; each later annealing has three times as many
LAST_ANNEALING = 400  # rounds that none exceeds
ANNEALING_GAIN = 0.97  # fraction of its gap that an annealing may leave and still be followed by another
ANNEALING_PAUSE = 1 / 30  # work of search before the next annealing, over the last one's work times its rounds
WIDE_GAP = 3  # gap over bound, past which annealing again cannot matter
ROUNDING_WORK = 0.5  # work of the dive after an annealing, over that of the annealing
WIDEST_SEPARATOR = 32  # variables that a cluster of tree search shares with its parent

# Heuristics (benchmark: anytime)
TEMPERATURES = (0.5, 0.25, 0.5, 0.1, 1)  # at the start of successive rounds, over the mean cost of a move
LONGEST_ROUND = 1 << 13  # sweeps
NEIGHBOURHOOD_NODES = 300  # nodes for one neighbourhood, and two more per free variable
COOLING = 8  # first temperature of a round of simulated annealing over its last
UNLIKELY = 10  # temperatures above the best value, from which a value is never drawn

# Learning: clauses and restarts (benchmark: field)
ACTIVITY_DECAY = 0.95  # weight that an atom's past conflicts keep at each new one
RESTART_UNIT = 30  # conflicts between two restarts, times Luby's sequence
WIDE_DOMAIN = 1 << 12  # values past which decisions do not follow the active atoms of a domain
FIRST_REDUCTION = 4000  # learnt clauses at which half of them are first deleted
REDUCTION_STEP = 200  # clauses by which that number grows each time
KEPT_GLUE = 2  # levels in a learnt clause up to which it is never deleted
MINIMISING_DEPTH = 20  # reasons in a chain that is followed to drop a literal from a learnt clause
MINIMISING_ROW = 50  # terms of a row whose reasons are still worked out for that
IDLE_RUNS = 16  # runs of an implied propagator that infer nothing, for each turn that it then misses
MOST_SKIPS = 30  # turns that it misses in a row
POINTWISE_STEPS = 4  # lengths of a task by which cumulative moves it one reason at a time; further, in one step

# Learning: encodings (benchmark: field)
PYTHON_WORK = 500  # work counted for a microsecond of Python
FEW_VALUES = 128  # values up to which a disequation or an all-different gives each value a literal
TABULATED_VALUES = 256  # values up to which a function of one variable is stated value by value
SPLIT_FROM = 12  # terms from which a count is a sum of partial sums, on which clauses can be learnt
MOST_LISTED = 200_000  # values of a variable that can each be given a literal
PAIR_ENTRIES = 1 << 14  # pairs of values up to which a relation of two variables is stated by supports
COMPACT_ROWS = 200  # allowed tuples, for up to 100 values, from which each is a bit and not a literal
MOST_TABLE_BITS = 1 << 30  # tuples times values of such a table
MOST_CLAUSE_EDGES = 3_000_000  # edges of an unfolding that is stated as clauses
MOST_TABULATED = 1 << 16  # tuples of a global that has no other encoding than its table
SMALLEST_CLIQUE = 4  # tasks or variables that conflict two by two, from which they are reasoned on as a set
MOST_PAIRED = 200  # tasks of a machine up to which each pair has a literal for its order

# Learning: methods (benchmark: field)
ROUND_CONFLICTS = 300  # conflicts in the first round of one way to choose values; later rounds add as many
FRESH_START = 5  # rounds without a first solution after which activities and targets are forgotten
LEAP_CONFLICTS = 100  # conflicts in which to find a much better solution
ADOPTING_CONFLICTS = 100  # conflicts in which to extend another method's solution to the variables of the encoding
CORE_CONFLICTS = 3000  # conflicts after which the search for a core takes in lighter terms, or tries again
SHRINKING_CONFLICTS = 50  # conflicts in which to show that a core does not need a term, or that its sum is greater
LARGEST_SHRUNK = 40  # terms of a core up to which each is tried for removal
NEIGHBOURHOOD_CONFLICTS = 60  # conflicts for one neighbourhood, at first
FAILURES_A_CONFLICT = 8  # neighbourhoods in a row without a better solution, for each conflict added to that
LEAST_CREDIT = 0.1  # weight in the draw of a kind of neighbourhood without recent successes; a success adds 1
SIDEWAYS = 0.5  # fraction of the failed neighbourhoods in which an equally good solution is sought
LEAST_LEARNING_MEMORY = 1 << 28  # bytes that an engine may take whatever the memory limit

# Stating a network as an integer program (benchmark: field)
MOST_VALUE_COLUMNS = 4096  # values of a variable that gets a column for each
MOST_FILLED_TUPLES = 1 << 16  # tuples of a table that is written out, to look for boxes and unary costs in it
FILLED_TUPLES_A_ROW = 64  # tuples that a sparse table may be written out to, for each one that it lists
MOST_COSTLY_TUPLES = 4000  # tuples with a column or a soft row of their own, beyond two a table
FORMULATION_WORK = 5_000_000  # work allowed for stating tables, whatever their size
FORMULATION_WORK_AN_ENTRY = 64  # more work allowed for each number that the tables store
MOST_EVALUATED_TUPLES = 16  # tuples of a constraint that is not linear, and is stated as a table
MOST_EXTENSION_CELLS = 50_000  # cells of all whole tables, beyond those of a clause in each
FEW_TUPLES = 8  # forbidden or costly tuples of a table that still counts as a few rows
SAMPLED_FUNCTIONS = 200  # tables, and other functions, that the linear share is estimated from

# Local search with constraint weighting (benchmark: field)
SAMPLED_MOVES = 50  # moves that one step compares, and violated rows that it makes heavier
WEIGHTING_PATIENCE = 3_000_000  # work without a better solution that ends the first round, whatever the size
WEIGHTING_PATIENCE_AN_ENTRY = 500  # more such work for each entry of the matrix
WEIGHTING_PATIENCE_GROWTH = 1.15  # factor from one round to the next
FIRST_DESCENT_WORK = 100_000  # work after the first solution before it is reported
CARRYING_WORK = 100  # work counted for each value of another method's solution that is taken over
MOST_EMPHASIS = 5  # factor that a column's cost may gain by staying unsaved

# Presolve of integer programs (benchmark: field)
PROGRAM_PRESOLVE_SPARE_ENTRIES = 1000  # entries added to those of a program when its budgets are set
PROGRAM_PRESOLVE_WORK = 1000  # work for each entry, for all steps together
PROGRAM_PRESOLVE_ROUNDS = 8  # repetitions of the steps
PROGRAM_PRESOLVE_GAIN = 0.03  # fraction of the entries that a round must remove for another to follow
MOST_PRESOLVE_STEP_WORK = 10_000_000  # work of one of the steps below, however many entries there are
MOST_CLIQUE_MERGING_WORK = 50_000_000  # the same for clique merging, with what it earns
SUBSUMPTION_WORK = 20  # work for each entry, in one round
COLUMN_DOMINANCE_WORK = 20  # work for each entry, in one round
PROBING_WORK = 100  # work for each entry, in one round
FRUITLESS_PROBING_WORK = 20  # work for each entry after which probing ends if it has found nothing more
CLIQUE_MERGING_WORK = 40  # work for each entry
COVERED_ENTRY_WORK = 400  # work that clique merging earns for each entry of a row that it replaces
LONG_ROW = 64  # entries above which a row is propagated last, and neither strengthened nor searched for dominance
MOST_CLIQUE_NEIGHBOURS = 2048  # conflicts of a literal whose at-most-ones are still extended
FEWEST_BINARY_DIGITS = 3  # Booleans with weights 1, 2, 4... that are made one integer

# Set packing (benchmark: field)
MOST_PACKING_VERTICES = 4096  # vertices of a component, whose conflicts are a bit matrix
PACKING_COMPONENT_WORK = 5000  # work counted for starting or resuming a component
PACKING_ABSORPTION_FAILURES = 2  # vertices that the bound fails to absorb before it gives up on a node
PACKING_FIRST_TABU_WORK = 6  # work of tabu search before branching, for each pair of vertices
PACKING_TABU_SHARE = 0.1  # fraction of a step's work that goes to tabu search
PACKING_TABU_TENURE = 7  # moves for which a vertex that has left stays out, and up to as many more at random
PACKING_RESTART_MOVES = 100  # moves after which a random vertex is forced in

# A single knapsack (benchmark: field)
MOST_KNAPSACK_STATES = 1 << 22  # states that are merged in one go, beyond which the method gives up
KNAPSACK_PAIRING_WORK = 100  # work for each item between two attempts to complete a state by one more item
KNAPSACK_CARDINALITY_WORK = 500  # work for each item of the cardinality bound, which is computed after as much

# Learning: restarts by glue (benchmark: field)
RECENT_CONFLICTS = 32  # conflicts over which the recent glue is averaged
USUAL_CONFLICTS = 4096  # conflicts over which the usual glue is averaged
RESTART_MARGIN = 1.1  # times the usual glue, past which the recent glue calls for a restart
LEAST_RUN = 4  # conflicts between two such restarts

# Learning: cores (benchmark: field)
PROBE_WORK = 300_000  # work for propagating one bound of a term
EXCLUSION_WORK = 30_000_000  # work for finding the terms that exclude each other, and again for their cliques
WIDEST_TREE_TERM = 64  # values of a term up to which the sum of a core is a tree of partial sums
PROGRAM_LARGEST_SHRUNK = 200  # terms of a core on a program up to which each is tried for removal
PROGRAM_SHRINKING_WORK = 6000  # work for leaving a term out of a core, beyond its part of the work that found the core
NETWORK_SHRINKING_WORK = 1_000_000  # work, likewise on a network, whose propagation is dearer
FEW_TERMS = 16  # columns for each term of the objective, from which decisions prefer the terms
TERM_PRIORITY = 4  # doublings of the activity that a conflict then gives them
DESCENT_TURN = 5_000_000  # least work in a turn of the cores on a program, or of the descent between them
DESCENT_PATIENCE = 6  # times that descent's work at its last solution, up to which it has as much work as the cores
LEAST_DESCENT_SHARE = 0.15  # of the cores' work, after that
PROGRAM_METHODS_START = 100_000_000  # work of the leader before descent and neighbourhoods join the cores on a program
PROGRAM_ENTRY_WORK = 2000  # work added to that for each entry of the program

# Learning: decisions of the cores on a program (benchmark: field)
PROGRAM_ACTIVITY_DECAY = 0.85  # weight that an atom's past conflicts keep at each new one
PROGRAM_CORE_CONFLICTS = 100_000  # conflicts after which the search for a core takes in lighter terms, or tries again
SMALLEST_FAVOURED_GROUP = 4  # literals of an at-most-one, from which decisions prefer them as they do few terms

# Learning: elimination of variables (benchmark: field)
ELIMINATION_CONFLICTS = 250  # conflicts of a search on a program before its variables are eliminated
ELIMINATION_START = 30  # work of that search for each entry of the program, likewise
ELIMINATION_WORK = 1000  # work for each entry that elimination may take
MOST_CHOICE_WORK = 30_000_000  # work for finding the clauses of which exactly one literal holds
MOST_RESOLVED_PAIRS = 400  # pairs of clauses on a variable, past which its elimination is not tried
LONGEST_RESOLVENT = 20  # literals

# Branch and cut: the relaxation and its cuts (benchmark: field)
ROWS_AT_ONCE = 200  # violated rows that enter the simplex at a time, and as many again as it has
PIVOTS_A_ROW = 30  # pivots at one node for each row, after which the duals are used as they are
ROOT_IDLE_SOLVES = 2  # solves without a dual value after which a row leaves the simplex, at the root
TREE_IDLE_SOLVES = 30  # the same, at other nodes
CUT_ROUNDS = 50  # rounds of separation at a root
BRIEF_CUT_ROUNDS = 5  # the same, in a neighbourhood; each restart halves the first, down to this
CUT_GAIN = 0.01  # fraction of the rise of all rounds so far, under which a round has stalled
STALLED_ROUNDS = 3  # such rounds in a row after which separation ends
SEPARATION_WORK = 2_000_000  # work of one separator in a round
CUTS_AT_ONCE = 100  # cuts that enter the simplex at a time
PARALLEL_CUTS = 0.8  # cosine to a better cut of the round, from which a cut does not enter
LEAST_EFFICACY = 1e-3  # distance of the point from a cut
CUT_TERMS = 100  # terms that any cut may have
CUT_DENSITY = 0.1  # fraction of the columns that it may have besides
LARGEST_CUT_WEIGHT = 1 << 14  # weight in a cut; a cut with larger ones is divided and rounded
TRIED_DIVISORS = 8  # divisors, and complements, that are tried for one rounding cut
TABLEAU_ROWS = 100  # rows of the tableau that are rounded in a round
LARGEST_DENOMINATOR = 10_000  # denominator up to which the multipliers of such a row are taken as exact fractions
PARITY_SIZE = 2000  # rows, and columns, in the search for zero-half cuts
CLIQUE_EXTENSION_WORK = 100_000  # work after which a clique cut takes no more literals that are 0 at the point

# Branch and cut: the search (benchmark: field)
RELIABLE_GAINS = 4  # gains seen on each side of a column, from which its pseudo-costs are trusted
STRONG_LOOKAHEAD = 8  # columns in a row that are no better, after which the choice of a branch ends
STRONG_PIVOTS = 25  # pivots on one side of a branch that is tried
STRONG_WORK = 10_000_000  # work of all such trials
STRONG_SHARE = 0.4  # fraction of the tree's work that they may take besides
PLUNGE_GAP = 0.5  # fraction of the gap by which the latest node may be worse than the best, and still be taken
PLUNGE_LEAVES = 20  # leaves after which a plunge ends, while there is no solution
RESTART_FIXED = 0.25  # fraction of the columns that the root must fix for the program to be presolved again
RESTART_ROOTS = 10  # times the work of the root, after which a search is no longer restarted
LP_HEURISTICS = 0.3  # fraction of the work for dives, and again for neighbourhoods, times their rate of success
LP_HEURISTIC_CALL = 0.3  # fraction of the work so far that one of them may take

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
FLIPS_START = 6_000_000  # work of the leader before local search joins them
QUADRATIC_TABLE_WORK = 500  # work for each table, added to that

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
CYCLES_ROOT_PATIENCE = 0.5  # rounds over which the root's bound is judged, over 8 + the square root of the variables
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

# Sharing the work of a sum (benchmark: sums)
SUM_RIVAL_SHARE = 1 / 8  # fraction of a method's known total work that each other method may get
SUM_HORIZON = 2e12  # work past which a method's end is out of reach
SUM_HORIZON_PER_SECOND = 2e9  # the same, for each second of a time limit and each thread
SUM_HOPELESS_SHARE = 1 / 16  # factor of the share of a method whose end is out of reach
SUM_BOUNDING_SHARE = 1 / 4  # share of a method that gives only bounds
SUM_PLAIN_LISTING_SHARE = 1 / 64  # share of listing, for the partition function of tables without a top
SUM_EARLY_LISTING_WORK = 500_000_000  # work of listing in which it has a greater share, since a short list ends soon
SUM_EARLY_LISTING_SHARE = 3  # factor of that share
SUM_LISTING_LAG = 7  # natural logarithm of the mass that others have found over listing's, past which it is hopeless
SUM_METHOD_SETUP = 1_000_000  # work to set up a method on an empty network
SUM_ENTRY_SETUP = 20  # work to set it up, for each cost and each place in a scope
SUM_STEP_WORK = 3000  # work of the scheduler for each step
SUM_MOST_PARTS = 64  # independent parts with methods of their own; the smaller ones are pooled
SUM_SEARCH_MEMORY = 1 / 4  # fraction of the memory limit for the cache of components
SUM_BOUNDING_MEMORY = 1 / 8  # fraction of it for mini-buckets; elimination has the rest
SUM_ENGINE_TABLE_BYTES = 800  # memory of branch and bound for each table; it is left out if that passes the limit
LISTED_SOLUTION_WORK = 3000  # work to weigh one solution
LISTED_VALUE_WORK = 30  # work to weigh it, for each variable

# Global functions and tops in a sum (benchmark: sums)
SUM_TABULATED_TUPLES = 256  # tuples of a global function that becomes one table
SUM_MOST_FORM_ENTRIES = 4_000_000  # costs in the tables of one global function
SUM_FORM_ENTRY_BYTES = 128  # memory for each such cost, while the tables are made
SUM_PYTHON_WORK = 1000  # work for each tuple or edge that Python makes
SUM_TABLE_WORK = 20_000  # work for each table that Python makes
SUM_MINIMISED_TUPLES = (1 << 6, 1 << 9, 1 << 12, 1 << 15, 1 << 18)  # tuples of a bucket, in each pass over auxiliaries
SUM_TILTS = (1 / 2, 1 / 8)  # fractions of the scale, at which the mass above a top is bounded
KNAPSACK_VALUES = 100_000  # values of all the variables of a knapsack that dynamic programming sums
KNAPSACK_WIDTH = 1 << 21  # partial sums in one of its layers
KNAPSACK_ENTRY_WORK = 12  # work for each partial sum and value
KNAPSACK_LOG_RANGE = 10_000  # natural logarithm of the ratio of two weights, past which its floats are too coarse

# Pruning before a sum (benchmark: sums)
PRUNING_PASSES = 64  # readings of all tables with forbidden entries, after which arc consistency is left unfinished
PRUNING_SMALL_WORK = 256  # work of reading a table, up to which it is revised before the larger ones
PRUNING_RECENT_BODIES = 1 << 14  # bodies that are remembered, so that an equal one is not stored again
DEFINITION_TABLES = 32  # tables of a variable that is still tested for being a function of its neighbours
DEFINITION_WORK = 1 << 18  # work of one such test, at most

# Sums by search on components (benchmark: sums)
COMPONENT_STEP_WORK = 1_000_000  # work between two reports
COMPONENT_FREE_BYTES = 1 << 24  # bytes that the tables may take, however low the memory limit
COMPONENT_EAGER_ROWS = 64  # rows up to which a table on large domains is revised after any removal
COMPONENT_MEMOS = 1 << 14  # revisions of small tables that are remembered; a power of two
COMPONENT_ACTIVITY_GROWTH = 1.005  # factor by which a conflict outweighs the one before
COMPONENT_TIGHTNESS_WEIGHT = 10  # tables that one which forbids everything is worth, in a variable's score
COMPONENT_DEPTH_WEIGHT = 10  # tables that one level of the tree decomposition is worth, in a variable's score
COMPONENT_WIDEST_BAG = 128  # bits of a bag, at which the order stops and the rest becomes the root
COMPONENT_WIDEST_CLIQUE = 8  # variables of a table of few rows, beyond which it is a vertex of the decomposed graph
COMPONENT_ORDER_WORK = 5000  # work of the elimination order, for each variable of a table
COMPONENT_DISSECTION_BITS = 2  # doublings by which a piece of a path is longer than its separator has tuples
COMPONENT_DISSECTION_LEAD = 32  # levels of the tree by which a cut of a path outranks all variables of lesser cuts
COMPONENT_SETUP_WORK = 200_000  # work counted for the branching order of any network
COMPONENT_VARIABLE_WORK = 1000  # work counted for it, for each variable

# Sums by elimination (benchmark: scaling)
ELIMINATION_STEP_WORK = 2_000_000  # work of a thread between two yields
HOPELESS_ELIMINATION = 2.0**56  # work of a contraction tree that is neither improved nor run
TREE_SEARCH_SHARE = 0.3  # fraction of the best tree's work that may go into finding a better one
STALLED_TREE_SEARCH_SHARE = 0.15  # the same, after a round of annealing that gained little
MOST_TREE_SEARCH = 20_000_000_000  # work of that search
SETTLED_TREE_SEARCH = 500_000_000  # work of that search, before which a dear tree may yet become far cheaper
ORDERS_SHARE = 0.1  # fraction of that search that goes into new orders, and not into annealing
ANNEALING_GROWTH = 2  # work of a round of annealing, over that of the search so far
TREE_TEMPERATURE = 0.45  # rise in the logarithm of two products' work that is likely at the start of a round
FIRST_TREE_TEMPERATURE = 0.2  # the same, for the first round
SMALL_PRODUCT = 4096  # tuples of a product that annealing seldom looks at
CACHED_TABLE = 150_000  # entries of a table that is not made smaller for speed alone
LARGEST_DENSIFIED = 1 << 24  # tuples of a sparse table that is still made dense
STORED_MESSAGES = 1 << 25  # bytes of tables that are kept for the downward pass, rather than computed again
FIRST_MINI_BUCKET = 16  # tuples of a mini-bucket in the first round
MINI_BUCKET_GROWTH = 4  # factor on those tuples from one round to the next

# Scheduler (benchmarks: paper, tables and field)
STEP = 3_000_000  # work that a subsolver is asked for at a time
CORES_WEIGHT = 0.4  # factor of the share of the search for cores, whose bound rises long before it can prove
CORES_SHARE = 0.08  # of the leader's work, at least, for that search on whole constraints
FINDER_SHARE = 0.5  # of the leader's work, for learning on tables, while there is no solution or the best is its own
NEIGHBOURHOODS_SHARE = 0.12  # of the leader's work, at least, for neighbourhoods on whole constraints
LEAD_MARGIN = 0.2  # fraction of the gap by which a later method must be ahead to lead
SECOND_SHARE = 0.25  # of the leader's work, for a method that is about to take the lead
HALVING_LEAD = 0.067  # fraction of the gap by which a method is behind for each halving of its share
LEAST_SHARE = 1 / 64  # of the leader's work
WIDEST_GAP = 3  # times the rise of the bound so far; a wider gap counts as this
HEURISTIC_SHARE = 0.25  # of the leader's work, for a heuristic that closes the gap more slowly than the leader
TRIAL_WORK = 1_000_000  # work after which a heuristic that has found nothing is down to half of that

# When methods start, in work of the leader (benchmarks: paper, tables and field)
SECOND_METHOD = 1_000_000  # work; also when threads that the caller asked for start
THIRD_METHOD = 60_000_000  # work
ROOTS = 4  # times the work of the first root, for another consistency
PAIR_WORK = 40  # work for each cost in a binary table, for dual ascent
CLIQUE_WORK = 10_000  # work for each member of an implied clique, for dual ascent
TREE_START = 12_000_000  # work
DUAL_TREE_START = 60_000_000  # work
TREE_ROOTS = 6  # times the work of a root, added to those
TREE_HEIGHT = 0.85  # fraction of the variables on a path of the decomposition, past which tree search is not tried
ANNEALING_START = 10_000_000  # work
MANY_PLACES = 100_000  # variables in all scopes, past which simulated annealing goes before the first root (scaling)
LNS_START = 60_000_000  # work
LEARNING_START = 60_000_000  # work, on a network of tables and globals
ENCODINGS = 30  # times the work of encoding such a network for learning, added to that
ENCODING_WORK = 15_000  # work of encoding, for each variable in a scope; a stored cost or an edge takes a hundredth
CORES_START = 10_000_000  # work, on whole constraints
LEARNING_LNS_START = 25_000_000  # work, on whole constraints
FURTHER_ENGINE = 3  # times the work of encoding, added to each of those
LOWERING_START = 30_000_000  # work before whole constraints are lowered to tables
LOWERING_SHARE = 1 / 8  # of the leader's work, for lowering them and for the set-up that follows
MOST_LOWERED_VALUES = 200_000  # values in all domains, past which learning is left to run alone
MOST_LOWERED_ENTRIES = 10_000_000  # stored costs and edges, likewise
POLL_IN_LOWERING = 2_000_000  # work between two polls of the lowering
COMPILING_WORK = 100  # work of presolve and set-up for a stored cost or an edge; a global takes a thousand times that

# Integer programs in the portfolio (benchmark: field)
LINEAR_SHARE = 0.75  # fraction of a network that must be hard rows and clauses
SMALL_PROGRAM = 500  # variables in all scopes, under which the general methods go first
SMALL_PROGRAM_START = 2_000_000  # their work before the program's methods then join
THIN_ARITY = 4  # mean variables of a table up to which they also go first, if there are no more tables than variables
THIN_START = 2000  # their further work then, for each variable in a scope
PROGRAM_HEAD_START = 10_000  # work for each variable in a scope, before soft consistency is set up
EXPRESSIONS_START = 150_000  # their work for each constraint, before those with expressions are formulated
LISTED_COLUMNS = 1.5  # columns a variable of whole constraints, past which the program's methods are not favoured
LARGE_PROGRAM = 300_000  # entries past which local search goes before presolve
FIRST_SOLUTION_WORK = 120  # its work for each entry
RAW_CORES_WORK = 400  # work for each entry, for cores on clauses before presolve
CLAUSES_LP_SHARE = 0.1  # of the leader's work, at least, for branch and cut on clauses
WEIGHTING_WEIGHT = 0.5  # factor of the share of local search on a program
PROGRAM_WEIGHT = 6  # factor of the shares of the program's methods
PROGRAM_LEAST_SHARE = 0.5  # of the leader's work, for cores and for branch and cut: either may prove with no warning
COLOURED_DENSITY = 0.02  # fraction of pairs that conflict, from which a set packing is best bounded by colouring
SPECIAL_HEAD_START = 2000  # work for each entry, in which a knapsack or a set packing has its own method alone

# Threads (benchmark: threads)
THREADS_START = 0.1  # seconds of solving after which other cores join, unless the caller names a number of threads
NAP = 0.02  # seconds for which a waiting thread leaves the limits alone
BATCH_FOR_IDLE = 64  # open nodes sent to a worker that has none
BATCH_FOR_BUSY = 8  # open nodes sent to one whose bound is worse

# Clusters and checkpoints (no benchmark: these are the promises of docs/parallel.md)
CLUSTER_START = 100_000_000  # work spent on choosing a method before the cluster gets it
CONNECT_TIMEOUT = 3  # seconds for a scheduler to answer
WORKER_COUNT_EVERY = 0.1  # seconds
SHORTEST_TASK = 0.4  # seconds
TASKS_A_SECOND = 50  # at most; a larger cluster gets longer tasks
TASK_ALLOWANCE = 1.0  # seconds past its length after which a task's nodes are taken back
AFTER_A_SOLUTION = 0.05  # seconds that a task goes on once it has a solution to report
LARGEST_BATCH = 1 << 14  # open nodes in a task
SHORTEST_SAVE_WAIT = 0.25  # seconds between two saves; above that, a quarter of the time so far
LONGEST_SAVE_WAIT = 60  # seconds
SAVING_SHARE = 0.05  # fraction of the time that saving may take
