from berge.solver.tuning import *

# Learning: clauses and restarts (benchmark: field)
RECENT_CONFLICTS = 32  # conflicts over which the recent glue is averaged
USUAL_CONFLICTS = 4096  # conflicts over which the usual glue is averaged
RESTART_MARGIN = 1.1  # times the usual glue, past which the recent glue calls for a restart
LEAST_RUN = 4  # conflicts between two such restarts

# Learning: cores (benchmark: field)
PROBE_WORK = 300_000  # work for propagating one bound of a term
EXCLUSION_WORK = 30_000_000  # work for finding the terms that exclude each other, and again for their cliques
WIDEST_TREE_TERM = 64  # values of a term up to which the sum of a core is a tree of partial sums
SHRINKING_SHARE = 1.0  # times the work of finding a core, for leaving out its terms, and again for each rise of its sum
LEAST_SHRINKING_WORK = 1000  # work added to that for each term
VIVIFIED_GLUE = 9  # levels in a learnt clause up to which propagation tries to shorten it
MOST_VIVIFYING_WORK = 30_000_000  # work for that, between two deletions of clauses
MOST_RESOLVED_PAIRS = 400  # pairs of clauses on a variable, past which its elimination is not tried
LONGEST_RESOLVENT = 20  # literals
EXTRA_RESOLVENTS = 0  # clauses by which eliminating a variable may add to their number
MOST_ELIMINATING_WORK = 200_000_000  # work
BY_GLUE = True
VIVIFYING = 0.15
DECAY = 0.95
ELIMINATION_START = 30  # work for each entry of a program, before variables are eliminated
MOST_CHOICE_WORK = 50_000_000  # work for finding the clauses of which exactly one literal holds
DESCENT_SHARE = 1.0
BOOSTED_DESCENT_START = 5_000_000
STRATUM_RATIO = 2  # factor by which the least weight that is assumed falls
ELIMINATION_CONFLICTS = 250  # conflicts before that
PROGRAM_METHODS_START = 100_000_000  # work of the leader before descent and neighbourhoods join the cores on a program
PROGRAM_ENTRY_WORK = 2000  # work added to that for each entry of the program
PRIORITY = 4
FEW_TERMS = 16
DEFINE = 1
DESCENT_PATIENCE = 6
LEAST_DESCENT_SHARE = 0.1
