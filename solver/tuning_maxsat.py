from berge.solver.tuning import *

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

# Learning: elimination of variables (benchmark: field)
ELIMINATION_CONFLICTS = 250  # conflicts of a search on a program before its variables are eliminated
ELIMINATION_START = 30  # work of that search for each entry of the program, likewise
ELIMINATION_WORK = 1000  # work for each entry that elimination may take
MOST_CHOICE_WORK = 30_000_000  # work for finding the clauses of which exactly one literal holds
MOST_RESOLVED_PAIRS = 400  # pairs of clauses on a variable, past which its elimination is not tried
LONGEST_RESOLVENT = 20  # literals
