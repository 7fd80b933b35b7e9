"""A week's roster for five nurses: cover every shift, keep the rest rules, and grant as many wishes as possible."""

import berge

DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WISHED_OFF = {
    "Ada": ["sat", "sun"],
    "Ben": ["fri", "sat", "sun"],
    "Cleo": ["wed", "sat"],
    "Dev": ["mon", "sun"],
    "Eli": ["sat", "sun"],
}

# A night is followed by another night or by a day off, and there are at most three nights in a row.
REST = [
    ("rested", "day", "rested"),
    ("rested", "off", "rested"),
    ("rested", "night", 1),
    (1, "night", 2),
    (2, "night", 3),
    *((nights, "off", "rested") for nights in (1, 2, 3)),
]

network = berge.Network("roster")
weeks = {
    nurse: network.add_variables([f"{nurse} {day}" for day in DAYS], ["day", "night", "off"]) for nurse in WISHED_OFF
}
for shifts in zip(*weeks.values()):
    network.add_cardinality(shifts, {"day": (2, 2), "night": (1, 1)})
for nurse, week in weeks.items():
    network.add_regular(week, ["rested"], ["rested", 1, 2, 3], REST)
    network.add_among(week, ["day", "night"], low=4, high=5)
    network.add_among(week, ["night"], high=1, weight=2, shape="square")  # shares the nights out
    for day in WISHED_OFF[nurse]:
        network.add_table([f"{nurse} {day}"], {"off": 0}, default=3)

result = berge.solve(network)
print(" " * 5, *(f"{day:5}" for day in DAYS))
for nurse, week in weeks.items():
    print(f"{nurse:5}", *(f"{result.assignment[shift]:5}" for shift in week))
print(f"{result.status}: penalty {result.cost}")
