from berge.solver.tuning import *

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
