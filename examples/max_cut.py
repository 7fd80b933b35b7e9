"""Spread 40 parts over the two sides of a circuit board, so that as much heat exchange as possible is cut."""

import itertools

import numpy as np

import berge

places = np.random.default_rng(1).uniform(0, 100, (40, 2))  # mm
pairs = np.array(list(itertools.combinations(range(len(places)), 2)))
distances = np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)
near = distances < 35
exchange = np.round(35 - distances[near], 1)

network = berge.Network("board", precision=1, maximize=True)
parts = network.add_variables([f"U{k}" for k in range(len(places))], ["front", "back"])
network.add_tables(pairs[near], np.multiply.outer(exchange, [[0, 1], [1, 0]]))

result = berge.solve(network, fixed={"U0": "front"})
print("back:", *(part for part in parts if result.assignment[part] == "back"))
print(f"{result.status}: {result.cost} of {exchange.sum():.1f} is cut")
