from berge.solver.tuning import *

# Presolve of integer programs (benchmark: field)
PROGRAM_PRESOLVE_SPARE_ENTRIES = 1000  # entries added to those of a program when its budgets are set
PROGRAM_PRESOLVE_WORK = 1000  # work for each entry, for all steps together
PROGRAM_PRESOLVE_ROUNDS = 8  # repetitions of the steps
PROGRAM_PRESOLVE_GAIN = 0.03  # fraction of the entries that a round must remove for another to follow
SUBSUMPTION_WORK = 20  # work for each entry, in one round
COLUMN_DOMINANCE_WORK = 20  # work for each entry, in one round
PROBING_WORK = 100  # work for each entry, in one round
FRUITLESS_PROBING_WORK = 20  # work for each entry after which probing ends if it has found nothing more
CLIQUE_MERGING_WORK = 400  # work for each entry
LONG_ROW = 64  # entries above which a row is propagated last, and neither strengthened nor searched for dominance
MOST_CLIQUE_NEIGHBOURS = 2048  # conflicts of a literal whose at-most-ones are still extended
FEWEST_BINARY_DIGITS = 3  # Booleans with weights 1, 2, 4... that are made one integer
