"""Which variable to branch on, and how: dom/wdeg with last conflict, and the supported value first."""

from collections.abc import Mapping

import cython
from cython.cimports.berge.native import i32, i32_p, i64, u64
from cython.cimports.berge.solver.engine.engine import Engine
from cython.cimports.berge.solver.engine.layout import HARD, State_p, Var_p
from cython.cimports.berge.solver.engine.state import exclude, restrict
from cython.cimports.berge.solver.filters.base import Filter
from cython.cimports.berge.solver.search.branching import EXCLUDE, Decision, Decision_p


def enact(s: State_p, decision: Decision_p) -> cython.bint:
    x = s.vars + decision.variable
    s.guilty_arc, s.guilty_filter = cython.NULL, cython.NULL
    if decision.high == EXCLUDE:
        return exclude(s, x, decision.low)
    return restrict(s, x, decision.low, decision.high)


def _weighted_degree(x: Var_p) -> i64:
    weight = x.n_arcs
    for k in range(x.n_arcs):
        weight += x.arcs[k].weight
    for k in range(x.n_links):
        if cython.cast(Filter, x.links[k].filter).active:
            weight += 1 + cython.cast(Filter, x.links[k].filter).weight
    return weight


def _blame_filter(f: Filter) -> cython.void:
    f.weight += 1
    for position in range(f.arity):
        f.links[position].x.weight += 1


class Brancher:
    def __init__(self, engine: Engine, seed: int = 0) -> None:
        self.engine, self.s = engine, engine.s
        self.last_conflict, self.split_above = -1, 10
        self.random = seed % 2**64
        self.preferred = engine.arena.ints(engine.s.n_vars)
        for index in range(engine.s.n_vars):
            self.preferred[index] = -1
        self.gains = cython.cast(cython.p_double, engine.arena.costs(2 * engine.s.n_vars))
        self.counts = cython.cast(cython.p_double, engine.arena.costs(2 * engine.s.n_vars))
        self.mode = 2
        self.total = self.seen = self.alpha = self.beta = 1

    def learn(self, index: i32, side: i32, gain: i64) -> cython.void:
        self.gains[2 * index + side] = self.gains[2 * index + side] * self.alpha + gain
        self.counts[2 * index + side] = self.counts[2 * index + side] * self.alpha + 1
        self.total += gain
        self.seen += 1

    def _by_gain(self, candidates: i32_p, count: i64) -> Var_p:
        s = self.s
        best: Var_p = cython.NULL
        best_score: cython.double = -1
        mean = self.total / self.seen
        for k in range(count):
            x = s.vars + candidates[k]
            if x.size == 1:
                continue
            if x.index == self.last_conflict and self.mode & 1:
                return x
            left = (self.gains[2 * x.index] + mean * self.beta) / (self.counts[2 * x.index] + 1)
            right = (self.gains[2 * x.index + 1] + mean * self.beta) / (self.counts[2 * x.index + 1] + 1)
            score: cython.double = left * right
            if self.mode >> 1 == 2:
                score = (left + right) / x.size
            elif self.mode >> 1 == 3:
                score = left * right / x.size
            elif self.mode >> 1 == 4:
                score = left * right / x.size / x.size
            elif self.mode >> 1 == 5:
                score = left * (left + right) / x.size
            elif self.mode >> 1 == 6:
                score = (left + right) * (_weighted_degree(x) + 1) / x.size
            elif self.mode >> 1 == 7:
                score = left * right * (_weighted_degree(x) + 1) / x.size
            if score > best_score:
                best, best_score = x, score
        return best

    def prefer(self, values: Mapping[int, int]) -> None:
        """Values of the model's variables to try first."""
        for variable, value in values.items():
            self.preferred[self.engine.rank[cython.cast(i32, variable)]] = value

    def follow_solution(self) -> cython.void:
        """From now on, break ties towards the present assignment."""
        self.insistent = False
        for index in range(self.s.n_vars):
            self.preferred[index] = self.s.vars[index].values[0]

    def below(self, limit: u64) -> u64:
        """A random number."""
        self.random = self.random * cython.cast(u64, 6364136223846793005) + cython.cast(u64, 1442695040888963407)
        return (self.random >> 32) * limit >> 32

    def choose(self, candidates: i32_p, count: i64) -> Var_p:
        """The best of the candidates that have a choice left, or NULL."""
        s = self.s
        if self.by_gains:
            return self._by_gain(candidates, count)
        best: Var_p = cython.NULL
        best_weight: i64 = 0
        for k in range(count):
            x = s.vars + candidates[k]
            if x.size == 1:
                continue
            if x.index == self.last_conflict:
                return x
            # Products stand for the ratios. A variable's own `weight` is an upper bound that spares most of the sums.
            if best and (x.weight + 1) * best.size < best_weight * x.size:
                continue
            weight = _weighted_degree(x) + 1
            s.work += x.n_arcs + x.n_links
            lead = weight * best.size - best_weight * x.size if best else 1
            if lead > 0 or (lead == 0 and (x.ceiling > best.ceiling or (x.ceiling == best.ceiling and x < best))):
                best, best_weight = x, weight
        s.work += count
        return best

    def split(self, x: Var_p, left: Decision_p, right: Decision_p) -> cython.void:
        value = self.preferred[x.index]
        if value < 0 or x.unary[value] >= (HARD if self.insistent else 1):
            value = x.support
        if x.size <= self.split_above:
            left[0], right[0] = Decision(x.index, value, value), Decision(x.index, value, EXCLUDE)
            return
        low, high = value, value
        for k in range(x.size):
            low, high = min(low, x.values[k]), max(high, x.values[k])
        middle: i32 = (low + high) >> 1
        if value > middle:
            left, right = right, left
        left[0], right[0] = Decision(x.index, 0, middle), Decision(x.index, middle + 1, x.width - 1)

    def blame(self) -> cython.void:
        """Count a conflict against the function that last moved a cost."""
        arc = self.s.guilty_arc
        if arc:
            arc.weight += 1
            arc.twin.weight += 1
            arc.x.weight += 1
            arc.y.weight += 1
        elif self.s.guilty_filter:
            _blame_filter(cython.cast(Filter, self.s.guilty_filter))
