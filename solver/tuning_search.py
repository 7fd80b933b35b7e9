"""Thresholds of pruning and of the search on components."""

from berge.solver.tuning import *

# Pruning before a sum (benchmark: sums)
PRUNING_PASSES = 64  # readings of all tables with forbidden entries, after which arc consistency is left unfinished
PRUNING_SMALL_WORK = 256  # work of reading a table, up to which it is revised before the larger ones
PRUNING_RECENT_BODIES = 1 << 14  # bodies that are remembered, so that an equal one is not stored again
