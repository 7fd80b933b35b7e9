"""Seeded random CPMpy models, and their answers by brute force and by a solver."""

import itertools
import random

import cpmpy as cp
import numpy as np
from cpmpy.exceptions import IncompleteFunctionError
from cpmpy.expressions.core import Comparison, Operator
from cpmpy.expressions.globalfunctions import GlobalFunction, NDElement
from cpmpy.expressions.utils import argval


class Sample:
    """A model on a few small variables. Seeds go through the globals in turn: required, negated and reified.

    A `plain` one keeps to the arguments that CPMpy can state for CP-SAT.
    """

    def __init__(self, seed, plain=False):
        self.rng = rng = random.Random(seed)
        self.plain = plain
        spans = [
            rng.choice([(0, 2), (0, 2), (0, 3), (-2, 1), (1, 3), (-1, 1), (-3, -1), (0, 1), (2, 2)]) for _ in "xyz"
        ]
        self.integers = [cp.intvar(*span, name=name) for span, name in zip(spans, "xyz")]
        self.flags = [cp.boolvar(name=name) for name in "pq"]
        self.variables = self.integers + self.flags
        self.kind, turn = GLOBALS[seed % len(GLOBALS)], seed // len(GLOBALS)
        main = getattr(self, self.kind)(rng.choice([0, 0, 1, 2]))
        wrapped = [main, ~main, main, self.flags[0] == main, main, self.flags[1].implies(main), main | self.boolean(1)]
        turn *= not plain or self.kind in DECOMPOSED
        self.constraints = [wrapped[turn % len(wrapped)], *(self.boolean(2) for _ in range(rng.choice([0, 0, 1])))]
        self.objective, self.minimize = self.number(2) + self.number(1), rng.random() < 0.5

    def model(self, optimize=False):
        model = cp.Model(self.constraints, [x >= x.lb for x in self.variables])
        if optimize:
            model.objective(self.objective, self.minimize)
        return model

    def values(self):
        return [int(x.value()) for x in self.variables]

    def by_brute_force(self):
        """The sorted solutions, and the optimum."""
        solutions, costs = [], []
        for values in itertools.product(*(range(x.lb, x.ub + 1) for x in self.variables)):
            for x, value in zip(self.variables, values):
                x._value = bool(value) if x.is_bool() else value
            if all(map(argval, self.constraints)):
                solutions.append(list(values))
                try:
                    costs.append(int(self.objective.value()))
                except IncompleteFunctionError:
                    continue
        return [solutions, (min if self.minimize else max)(costs, default=None)]

    def by_solver(self, name, **keywords):
        solutions = []
        self.model().solveAll(solver=name, display=lambda: solutions.append(self.values()), **keywords)
        solver = cp.SolverLookup.get(name, self.model(optimize=True))
        return [sorted(solutions), solver.objective_value() if solver.solve(**keywords) else None]

    def constant(self, low=-2, high=3):
        return self.rng.choice([int, int, np.int64])(self.rng.randint(low, high))

    def constants(self, count, low=-2, high=3):
        return [self.rng.randint(low, high) for _ in range(count)]

    def number(self, depth):
        """An expression that is not Boolean."""
        rng = self.rng
        if depth <= 0:
            return rng.choice(self.integers)
        a, b, c = self.number(depth - 1), self.item(depth - 1), self.item(depth - 1)
        total = [
            lambda: a + b,
            lambda: b - a,
            lambda: Operator("sub", [a, b]),
            lambda: -a,
            lambda: a * b,
            lambda: abs(a),
            lambda: a ** rng.choice([0, 2, 3]),
            lambda: cp.Minimum([a, b, c]),
            lambda: cp.Maximum([b, a]),
            lambda: Operator("wsum", [[self.constant(), self.constant()], [a, self.boolean(depth - 1)]]),
            lambda: Operator("sum", [self.boolean(depth - 1), self.boolean(0)]),
            lambda: cp.Count([a, b, self.item(0)], c),
            lambda: cp.Among([a, b, c], rng.sample(range(-1, 4), 2) if self.plain else self.constants(3)),
            lambda: cp.NValue([a, b, c]),
            lambda: cp.NValueExcept([a, b, c], self.constant()),
            lambda: cp.Division(a, rng.choice([-2, 2, 3])),
            lambda: cp.Modulo(a, rng.choice([-2, 2, 3])),
        ]
        partial = [
            lambda: cp.Division(b, a),
            lambda: cp.Modulo(b, a),
            lambda: cp.Division(a, b),
            lambda: cp.Element(self.constants(3), a),
            lambda: cp.Element([b, c, self.item(0)], a),
            lambda: self._array_element(a, depth - 1),
        ]
        return rng.choice(total + partial * (1 if self.plain else 2))()

    def _array_element(self, index, depth):
        shape = self.rng.choice([(2, 3), (3, 2), (2, 2, 2)])
        array = np.array(self.items(int(np.prod(shape)), 0), object).reshape(shape)
        indices = [index, *(self.number(depth) for _ in shape[1:])]
        # The sum makes each value an integer: `NDElement.value` would take True for a mask.
        return NDElement(
            cp.cpm_array(array), [Operator("sum", [k]) if isinstance(k, GlobalFunction) else k for k in indices]
        )

    def item(self, depth):
        draw = self.rng.random()
        if draw < 0.2:
            return self.constant()
        return self.literal() if draw < 0.3 and not self.plain else self.number(self.rng.randint(0, depth))

    def items(self, count, depth):
        return [self.item(0 if self.plain else depth) for _ in range(count)]

    def numbers(self, count, depth):
        return [self.number(0 if self.plain else self.rng.randint(0, depth)) for _ in range(count)]

    def literal(self):
        flag = self.rng.choice(self.flags)
        return flag if self.rng.random() < 0.6 else ~flag

    def boolean(self, depth):
        rng = self.rng
        if depth <= 0:
            return self.literal() if rng.random() < 0.5 else self.comparison(0)
        a, b = self.boolean(depth - 1), self.boolean(depth - 1)
        return rng.choice(
            [
                lambda: Operator("and", [a, b]),
                lambda: Operator("or", [a, b, rng.choice([False, cp.BoolVal(False), self.literal()])]),
                lambda: a.implies(b),
                lambda: ~a,
                lambda: Comparison(rng.choice(["==", "!=", "<="]), a, b),
                lambda: self.comparison(depth),
                lambda: self.comparison(depth),
                lambda: getattr(self, rng.choice(DECOMPOSED if self.plain else GLOBALS))(depth - 1),
            ]
        )()

    def comparison(self, depth):
        return Comparison(
            self.rng.choice(["==", "==", "!=", "<", "<=", ">", ">="]), self.number(depth), self.item(depth)
        )

    def arithmetic(self, depth):
        return self.comparison(max(depth, 1))

    def element(self, depth):
        return cp.Element(self.items(3, depth), self.number(depth)) == self.item(depth)

    def array_element(self, depth):
        return self._array_element(self.number(depth), 0) == self.item(depth)

    def all_different(self, depth):
        return cp.AllDifferent(self.items(self.rng.randint(1, 3), depth))

    def all_different_except(self, depth):
        items = self.items(3, depth)
        return self.rng.choice([cp.AllDifferentExcept0(items), cp.AllDifferentExceptN(items, self.constants(2))])

    def all_equal(self, depth):
        items = self.numbers(self.rng.randint(1, 3), depth)
        return self.rng.choice([cp.AllEqual(items), cp.AllEqualExceptN(items, self.constants(2))])

    def _positions(self, count, depth):
        return (
            self.rng.sample(self.integers, count) if self.plain or self.rng.random() < 0.6 else self.items(count, depth)
        )

    def circuit(self, depth):
        return cp.Circuit(self._positions(self.rng.randint(2, 3), depth))

    def inverse(self, depth):
        count = self.rng.randint(1, 3)
        return cp.Inverse(self._positions(count, depth), self._positions(count, depth))

    def table(self, depth):
        rows = [self.constants(2, -1, 2) for _ in range(self.rng.randint(1, 6))]
        return self.rng.choice([cp.Table, cp.NegativeTable])(self.numbers(2, depth), rows)

    def short_table(self, depth):
        rows = [[self.rng.choice(["*", -1, 0, 1, 2]) for _ in range(3)] for _ in range(self.rng.randint(1, 4))]
        return cp.ShortTable(self.numbers(3, depth), rows)

    def regular(self, depth):
        rng, states = self.rng, self.rng.choice(["abc", [0, 1, 2], [3, 1, 7]])
        arcs = [
            (q, value, rng.choice(states)) for q in states for value in range(-1, 3) if value == 1 or rng.random() < 0.7
        ]
        return cp.Regular(
            self.numbers(rng.randint(2, 3), depth), arcs, states[0], rng.sample(states, rng.randint(1, 2))
        )

    def mdd(self, depth):
        layers = [["root"], ["a", "b"], ["c", "d"], ["end"]]
        arcs = [
            (q, value, following[k % len(following)] if self.plain else self.rng.choice(following))
            for layer, following in itertools.pairwise(layers)
            for q in layer
            for k, value in enumerate(self.rng.sample(range(-1, 4), 3))
        ]
        return cp.MDD(self.numbers(3, depth), arcs)

    def if_then_else(self, depth):
        return cp.IfThenElse(*(self.boolean(depth) for _ in range(3)))

    def xor(self, depth):
        return cp.Xor([self.boolean(depth) for _ in range(self.rng.randint(1, 3))] + self.rng.choice([[], [True]]))

    def in_domain(self, depth):
        return cp.InDomain(self.number(depth), self.constants(self.rng.randint(1, 4)))

    def _sizes(self, count, depth):
        return [self.constant(0, 2) if self.rng.random() < 0.7 else self.item(depth) for _ in range(count)]

    def _tasks(self, depth):
        count = self.rng.randint(2, 3)
        starts, lengths = self.numbers(count, depth), self._sizes(count, 0 if self.plain else depth)
        ends = [self.rng.choice([start + length] * 2 + self.integers) for start, length in zip(starts, lengths)]
        return starts, lengths, self.rng.choice([None, None, ends])

    def _present(self, count):
        return [
            self.rng.choice([self.literal(), self.literal(), self.comparison(0), cp.BoolVal(True)])
            for _ in range(count)
        ]

    def cumulative(self, depth):
        tasks = self._tasks(depth)
        return cp.Cumulative(*tasks, self._sizes(len(tasks[0]), 0), self.rng.choice([2, 3, self.number(0)]))

    def cumulative_optional(self, depth):
        tasks = self._tasks(depth)
        count = len(tasks[0])
        return cp.CumulativeOptional(*tasks, self._sizes(count, 0), self.rng.randint(1, 3), self._present(count))

    def no_overlap(self, depth):
        return cp.NoOverlap(*self._tasks(depth))

    def no_overlap_optional(self, depth):
        tasks = self._tasks(depth)
        return cp.NoOverlapOptional(*tasks, self._present(len(tasks[0])))

    def reservoir(self, depth):
        arguments = self.numbers(3, depth), self.constants(3), -1, 2
        return self.rng.choice([cp.Reservoir(*arguments), cp.ReservoirOptional(*arguments, self._present(3))])

    def precedence(self, depth):
        return cp.Precedence(self.numbers(3, depth), self.constants(self.rng.randint(2, 3), -1, 3))

    def cardinality(self, depth):
        counts = [self.rng.choice([0, 1, 1, *self.integers]) for _ in range(2)]
        values = self.rng.sample(range(-1, 3), 2) if self.plain else self.constants(2, -1, 2)
        return cp.GlobalCardinalityCount(self.items(3, depth), values, counts, closed=self.rng.random() < 0.3)

    def ordered(self, depth):
        kind = self.rng.choice([cp.Increasing, cp.Decreasing, cp.IncreasingStrict, cp.DecreasingStrict])
        return kind(self.numbers(self.rng.randint(1, 3), depth))

    def lex(self, depth):
        count = self.rng.randint(1, 3)
        return self.rng.choice([cp.LexLess, cp.LexLessEq])(self.numbers(count, depth), self.items(count, depth))

    def lex_chain(self, depth):
        return self.rng.choice([cp.LexChainLess, cp.LexChainLessEq])([self.numbers(2, depth) for _ in range(3)])


GLOBALS = [
    *["arithmetic", "element", "array_element", "all_different", "all_different_except", "all_equal", "circuit"],
    *["inverse", "table", "short_table", "regular", "mdd", "if_then_else", "xor", "in_domain", "cumulative"],
    *["cumulative_optional", "no_overlap", "no_overlap_optional", "reservoir", "precedence", "cardinality"],
    *["ordered", "lex", "lex_chain"],
]
# CPMpy's decompositions of the others disagree with their values, so CP-SAT gets those only as constraints.
DECOMPOSED = [kind for kind in GLOBALS if kind not in ("regular", "mdd", "no_overlap_optional")]


class PairwiseSample(Sample):
    """Its objective is a sum over pairs of variables, and its constraints are tables, rows and an all-different."""

    def __init__(self, seed):
        super().__init__(0)
        self.rng = rng = random.Random(seed)
        self.integers[:] = [cp.intvar(low, low + 2, name=name) for low, name in zip(self.constants(3, -1, 0), "xyz")]
        self.variables = self.integers + self.flags
        row = self.constant() * self.literal() + abs(self.integers[0]) - self.constant() * self.integers[1]
        comparison = Comparison(rng.choice(["==", "!=", "<", "<=", ">", ">="]), row, self.integers[2] + self.constant())
        choices = [cp.AllDifferent(self.integers), comparison, self.pair() >= 0, self.literal()]
        self.constraints = rng.sample(choices, rng.randint(0, 3))
        self.objective = sum(self.constant(-4, 4) * self.pair() for _ in range(4)) + self.integers[0] + 3
        self.minimize = rng.random() < 0.5

    def pair(self):
        (x, y), (p, q) = self.rng.sample(self.integers, 2), (self.literal(), self.literal())
        matrix = cp.cpm_array(np.reshape(self.constants(16), (4, 4)))
        numbers = [x * y, abs(x - y), cp.Maximum([x, y, 0]), cp.Minimum([x, p]), (2 * x + 3 * y) ** 2, x * p]
        conditions = [x != y, x < y, p & q, p | (x > 0), p ^ q, p.implies(x == 1), ~(x >= y)]
        return self.rng.choice([*numbers, *conditions, matrix[x + 1, y + 1], matrix[0][x + 1] * y])
