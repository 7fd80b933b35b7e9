"""Thresholds of pruning and of the search on components."""

from berge.solver.tuning import *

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
