"""Small random programs that are all clauses."""

from support.programs import program_of


def formula(rng, n):
    """Clauses, some choices in a sequential encoding, clauses on all but one value of those, and a few costs."""
    rows, free = [], list(range(n))
    rng.shuffle(free)

    def clause(*literals):
        signs = dict(literals)
        rows.append((signs, 1 - sum(sign < 0 for sign in signs.values()), None))

    def some(count):
        return [(column, rng.choice([-1, 1])) for column in rng.sample(range(n), count)]

    while len(free) >= 7 and rng.random() < 0.7:
        values = [(free.pop(), rng.choice([-1, 1, 1])) for _ in range(rng.randint(3, 4))]
        chain = [free.pop() for _ in values[1:]]
        clause(*values)
        for k, link in enumerate(chain):
            clause((values[k][0], -values[k][1]), (link, 1))
            clause((values[k + 1][0], -values[k + 1][1]), (link, -1))
            if k:
                clause((chain[k - 1], -1), (link, 1))
        for _ in range(rng.randint(0, 3)):
            clause(*rng.sample(values, len(values) - rng.randint(1, 2)), *some(rng.randint(1, 2)))
    for _ in range(rng.randint(0, 2 * n)):
        clause(*[(column, sign if rng.random() < 0.5 else 1) for column, sign in some(rng.choice([2, 3, 3, 4]))])
    costly, heaviest = rng.choice([0.3, 0.6, 1]), rng.choice([1, 5, 1000])
    return program_of([rng.randint(1, heaviest) * (rng.random() < costly) for _ in range(n)], rows)
