from berge.solver.tuning import *

# Sums by elimination (benchmark: scaling)
ELIMINATION_STEP_WORK = 2_000_000  # work of a thread between two yields
HOPELESS_ELIMINATION = 2.0**56  # work of a contraction tree that is neither improved nor run
TREE_SEARCH_SHARE = 0.5  # fraction of the best tree's work that may go into finding a better one
MOST_TREE_SEARCH = 20_000_000_000  # work of that search
ORDERS_SHARE = 0.25  # fraction of that search that goes into new orders, and not into annealing
FIRST_TREE_SWEEPS = 16  # sweeps of the first round of annealing; each round has twice the last one's
TREE_TEMPERATURE = 0.2  # rise in the logarithm of two products' work that is likely at the start of a round
LARGEST_DENSIFIED = 1 << 24  # tuples of a sparse table that is still made dense
STORED_MESSAGES = 1 << 25  # bytes of tables that are kept for the downward pass, rather than computed again
FIRST_MINI_BUCKET = 64  # tuples of a mini-bucket in the first round
MINI_BUCKET_GROWTH = 4  # factor on those tuples from one round to the next
