from berge.solver.tuning import *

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
