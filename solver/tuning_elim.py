from berge.solver.tuning import *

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
