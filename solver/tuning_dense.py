from berge.solver.tuning import *

# Flips (benchmark: field)
FLIPS_STEP = 300_000  # work of local search on bits at a time
FLIP_TEMPERATURES = (0.5, 0.3, 0.8)  # at the start of successive rounds, over the median cost of a flip
FIRST_SWEEPS = 10  # sweeps in the first round of annealing; later rounds add as many
MOST_SWEEPS_A_ROUND = 2000  # sweeps
MOST_TABU_BITS = 1000  # bits up to which tabu search, whose moves look at them all, ends each round
TABU_MOVES = 3  # moves of that search for each bit

RANK = 3
MOST_RANK = 64
SDP_NOISE = 0.03
DAMPING = 0.02
FLOOR = 0.05
CUT_PENALTY = 0.1
SP = 0.5
EXCLUSION_PENALTY = 4
LEAST_SPREAD = 0.02
NEW_CUTS = 5
TRIED_CUTS = 20
LEAST_VIOLATION = 0.02
W5 = 0.8
W7 = 0.6
RULE = 0
CERTIFICATE_LOSS = 0.004
TIGHT_SPREAD = 0.3
EXCLUSION_SPREAD = 0.4
LONGEST = 5
ROUND_UPDATES = 3
UPDATE_ITERATIONS = 8
TRACE = 0
PROOF_PAUSE = 2
ROOT_PATIENCE = 20
NODE_PATIENCE = 10
TRIANGLE_PATIENCE = 3
FAILED_PROOFS = (2, 8)
MOST_SDP_ROUNDS = 60
POLISH_STAGES = 4
POLISH_ITERATIONS = 25
POLISH_STIFFNESS = 0.2
ROUNDING_MOVES = 2
FIRST_SDP_BOUND = 0
CERTIFIED_GAP = 0.04
