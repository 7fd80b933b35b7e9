"""Give each radio mast a channel, so that near masts interfere little. Then weigh that against retuning masts."""

import itertools
import math

import berge

MASTS = {  # east and north in km, and the channel in use today
    "harbour": (0, 0, 1),
    "market": (2, 1, 2),
    "station": (3, 3, 3),
    "school": (1, 4, 1),
    "hospital": (5, 1, 2),
    "stadium": (6, 4, 4),
    "mill": (4, 6, 3),
    "quarry": (8, 2, 1),
    "airfield": (8, 6, 4),
}
CHANNELS = range(1, 6)
LEAKAGE = {0: 400, 1: 80}  # at 1 km, on the same channel and on the next

interference = berge.Network("interference")
interference.add_variables(MASTS, CHANNELS)
for a, b in itertools.combinations(MASTS, 2):
    distance = math.dist(MASTS[a][:2], MASTS[b][:2])
    interference.add_table(
        [a, b], [[round(LEAKAGE.get(abs(x - y), 0) / distance**2) for y in CHANNELS] for x in CHANNELS]
    )

retuning = berge.Network("retuning")
for mast, (_, _, today) in MASTS.items():
    retuning.add_table([retuning.add_variable(mast, CHANNELS)], {today: 0}, default=1)

for point in berge.pareto(retuning, interference).points:
    print(f"retune {point.costs[0]}: interference {point.costs[1]:3} on channels", *point.assignment.values())
