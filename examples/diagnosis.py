"""Why is the coffee weak? A Bayesian network, as costs: each is minus the logarithm of a probability."""

import math

import numpy as np

import berge

# For each variable, its parents, and the chance of "yes" for each of their states: "no" first, the last parent fastest.
CHANCES = {
    "hard water": ([], [0.4]),
    "scaled boiler": (["hard water"], [0.05, 0.35]),
    "worn pump": ([], [0.08]),
    "coarse grind": ([], [0.2]),
    "lukewarm": (["scaled boiler"], [0.03, 0.7]),
    "slow flow": (["scaled boiler", "worn pump"], [0.04, 0.8, 0.55, 0.95]),
    "weak coffee": (["lukewarm", "coarse grind"], [0.02, 0.75, 0.6, 0.95]),
}
FAULTS = ["scaled boiler", "worn pump", "coarse grind"]

network = berge.Network("espresso", precision=9)
network.add_variables(CHANCES, ["no", "yes"])
for name, (parents, chances) in CHANCES.items():
    yes = np.reshape(chances, [2] * len(parents))
    network.add_table([*parents, name], np.round(-np.log(np.stack([1 - yes, yes], axis=-1)), 9))

seen = {"weak coffee": "yes", "slow flow": "yes"}
belief = berge.infer(network, fixed=seen, marginals=True)
print(f"the symptoms have probability {10**belief.log10_z:.4f}")
for fault in FAULTS:
    print(f"{fault:14}{belief.marginals[fault]['yes']:.1%}")

best = berge.solve(network, fixed=seen)
share = math.exp(-best.cost) / 10**belief.log10_z
print(f"most probable ({share:.1%}):", ", ".join(fault for fault in FAULTS if best.assignment[fault] == "yes"))
