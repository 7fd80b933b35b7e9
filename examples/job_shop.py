"""A joinery's orders each visit the machines in an order of their own. Finish them all as early as possible."""

import berge

ORDERS = {  # each step is a machine and its minutes
    "table": [("saw", 50), ("planer", 70), ("router", 40), ("sander", 60)],
    "chairs": [("saw", 80), ("router", 90), ("planer", 30), ("sander", 70)],
    "shelf": [("planer", 40), ("saw", 30), ("sander", 30), ("router", 20)],
    "door": [("planer", 60), ("router", 70), ("saw", 20), ("sander", 50)],
    "stairs": [("saw", 70), ("planer", 50), ("sander", 40), ("router", 60)],
}

network = berge.Network("joinery")
minutes = range(24 * 60)
end = network.add_variable("end", minutes)
machines = {}  # for each, the start variables of its steps and their lengths
for order, steps in ORDERS.items():
    starts = network.add_variables([f"{order} on {machine}" for machine, _ in steps], minutes)
    for start, following, (machine, length) in zip(starts, [*starts[1:], end], steps):
        network.add_difference(following, start, low=length)
        machines.setdefault(machine, {})[start] = length
for steps in machines.values():
    network.add_no_overlap(steps.keys(), steps.values())
network.add_linear_cost([end])

result = berge.solve(network)
for machine, steps in machines.items():
    timed = sorted((result.assignment[step], step.split()[0]) for step in steps)
    print(f"{machine:7}", ", ".join(f"{order} at {start}" for start, order in timed))
print(f"{result.status}: {result.cost} minutes")
