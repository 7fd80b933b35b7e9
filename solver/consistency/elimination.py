"""Eliminates variables that search has left with one or two binary tables (Larrosa, 2000).

The neighbours' arcs are turned, on the trail, into the two sides of the new table. The eliminated variable keeps its
own arcs and costs untouched, and they give its value once the neighbours have theirs.
"""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, i64_p
from cython.cimports.berge.solver.engine.arcs import entry, pair_cost, seek_supports
from cython.cimports.berge.solver.engine.engine import Engine
from cython.cimports.berge.solver.engine.layout import INF, NARROW_HARD, NARROW_ROOM, Arc_p, State_p, Var_p
from cython.cimports.berge.solver.engine.state import announce, close, detach, store

MOST_TRIPLES = cython.declare(i64, 512)  # beyond, making the table costs more than it saves
LARGEST_POOL = 1 << 20


def _repoint(s: State_p, field: cython.p_void, target: cython.p_void) -> cython.void:
    store(s, cython.cast(i64_p, field), cython.cast(i64, cython.cast(cython.size_t, target)))


class Eliminator:
    def __init__(self, engine: Engine) -> None:
        self.s = engine.s
        self.eliminated = engine.arena.ints(self.s.n_vars)
        self.n_eliminated = self.pool_used = 0
        trailable = cython.sizeof(cython.p_void) == cython.sizeof(i64)  # the trail holds pointers as costs
        self.pool_size = min(200 * self.s.n_vars, LARGEST_POOL) if trailable else 0
        self.pool = engine.arena.costs(self.pool_size)

    def eliminate(self, y: Var_p) -> cython.bint:
        """For a variable without an active filter, at a fixed point. False on a conflict."""
        s = self.s
        if y.n_arcs == 1:
            arc = y.arcs[0].twin
            if not seek_supports(s, arc, True):
                return False
            if s.clamped:  # some cost may be left in the table
                return True
            detach(s, arc)
            announce(s, arc.x, False)
        elif y.n_arcs != 2 or not self._bridge(y.arcs[0].twin, y.arcs[1].twin):
            return True
        close(s, y)
        self.eliminated[self.n_eliminated] = y.index
        store(s, cython.address(self.n_eliminated), self.n_eliminated + 1)
        return True

    def _bridge(self, left: Arc_p, right: Arc_p) -> cython.bint:
        """Replace two tables on y by one on its neighbours, unless that is too dear."""
        s, x, y, z = self.s, left.x, left.y, right.x
        entries = cython.cast(i64, x.width) * z.width
        needed = 2 * (entries + x.width + z.width) + 8
        if x == z or x.size * y.size * z.size > MOST_TRIPLES or self.pool_used + needed > self.pool_size:
            return False
        direct: Arc_p = cython.NULL
        for k in range(x.n_arcs):
            if x.arcs[k].y == z:
                direct = x.arcs[k]
        costs = self.pool + self.pool_used
        store(s, cython.address(self.pool_used), self.pool_used + needed)
        narrow: cython.bint = s.ub < NARROW_ROOM
        for i in range(x.size):
            a = x.values[i]
            for j in range(z.size):
                b = z.values[j]
                least: i64 = INF
                for k in range(y.size):
                    v = y.values[k]
                    least = min(least, min(pair_cost(left, a, v), s.ub) + pair_cost(right, b, v) + y.unary[v])
                least += min(pair_cost(direct, a, b), s.ub) if direct else 0
                if narrow:
                    small: i32 = least if least < s.ub else NARROW_HARD
                    cython.cast(i32_p, costs)[a * z.width + b] = small
                    cython.cast(i32_p, costs + entries)[b * x.width + a] = small
                else:
                    costs[a * z.width + b] = costs[entries + b * x.width + a] = least if least < s.ub else INF
        s.work += x.size * z.size * (2 * y.size + 4) + x.n_arcs + 60
        if direct:
            detach(s, direct)
            detach(s, direct.twin)
        self._turn(left, right, costs, costs + 2 * entries, narrow)
        self._turn(right, left, costs + entries, costs + 2 * (entries + x.width), narrow)
        return True

    def _turn(self, arc: Arc_p, twin: Arc_p, rows: i64_p, deltas: i64_p, narrow: cython.bint) -> cython.void:
        s, x = self.s, arc.x
        supports = cython.cast(i32_p, deltas + x.width)
        for k in range(x.size):
            deltas[x.values[k]], supports[x.values[k]] = 0, twin.x.values[0]
        _repoint(s, cython.address(arc.y), twin.x)
        _repoint(s, cython.address(arc.twin), twin)
        _repoint(s, cython.address(arc.narrow), rows if narrow else cython.NULL)
        _repoint(s, cython.address(arc.wide), cython.NULL if narrow else rows)
        _repoint(s, cython.address(arc.delta), deltas)
        _repoint(s, cython.address(arc.support), supports)
        store(s, cython.address(arc.columnar), arc.columnar and narrow)
        announce(s, x, True)

    def restore_values(self) -> cython.void:
        """Put first, among each eliminated variable's live values, the best one for its neighbours' first values."""
        for k in range(self.n_eliminated - 1, -1, -1):
            y = self.s.vars + self.eliminated[k]
            best: i32 = 0
            least: i64 = 3 * INF
            for j in range(y.size):
                value = y.values[j]
                cost = y.unary[value]
                for side in range(y.n_arcs):
                    arc = y.arcs[side]
                    cost += entry(arc, value, arc.y.values[0]) - arc.delta[value]
                if cost < least:
                    best, least = value, cost
            y.values[y.place[best]], y.place[y.values[0]] = y.values[0], y.place[best]
            y.values[0], y.place[best] = best, 0
