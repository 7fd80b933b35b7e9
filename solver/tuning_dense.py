from berge.solver.tuning import *

# Flips (benchmark: field)
FLIPS_STEP = 300_000  # work of local search on bits at a time
FLIP_TEMPERATURES = (0.5, 0.3, 0.8)  # at the start of successive rounds, over the median cost of a flip
FIRST_SWEEPS = 10  # sweeps in the first round of annealing; later rounds add as many
MOST_SWEEPS_A_ROUND = 2000  # sweeps
MOST_TABU_BITS = 1000  # bits up to which tabu search, whose moves look at them all, ends each round
TABU_MOVES = 3  # moves of that search for each bit

RANK = 2.0
NODE_NOISE = 0.02
ROUND_NOISE = 0.002
PENALTY = 0.1
DAMPING = 0.05
EXCLUSION_PENALTY = 0.05
LEAST_VIOLATION = 0.02
NEW_CUTS = 5
W5 = 0.8
W7 = 0.6
RULE = 0
POW = 0.5
LONGEST = 5
EXCLUDE = 1
UPDATES = 3
ITERATIONS = 8
POLISH = 30
TRACE = 0
PATIENCE = 10
ROOT_PATIENCE = 20
PATIENCE5 = 3
MOST_ROUNDS = 150
