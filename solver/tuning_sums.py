"""Thresholds of the way from a network to its sum."""

from berge.solver.tuning import *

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
LISTED_SOLUTION_WORK = 3000  # work to weigh one solution

# Global functions and tops in a sum (benchmark: sums)
SUM_TABULATED_TUPLES = 256  # tuples of a global function that becomes one table
SUM_MOST_FORM_ENTRIES = 4_000_000  # costs in the tables of one global function
SUM_FORM_ENTRY_BYTES = 128  # memory for each such cost, while the tables are made
SUM_PYTHON_WORK = 1000  # work for each tuple or edge that Python makes
SUM_TABLE_WORK = 20_000  # work for each table that Python makes
SUM_MINIMISED_TUPLES = (1 << 6, 1 << 9, 1 << 12, 1 << 15, 1 << 18)  # tuples of a bucket, in each pass over auxiliaries
SUM_TILTS = (1 / 2, 1 / 8)  # fractions of the scale, at which the mass above a top is bounded
