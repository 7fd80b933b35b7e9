"""Roof duality (Hammer, Hansen and Simeone), as a maximum flow (Boros and Hammer), and the values that it rules out.

A variable x of d values is the bits [x >= 1] to [x >= d - 1], which makes a binary table a quadratic polynomial. Bit b
has two nodes: 2b stands for setting it, and 2b + 1 for clearing it. Giving any assignment the bits that a minimum cut
names, if it names none twice, never raises the cost. When the network is submodular for some direction of each domain,
such a cut names every bit.

Any other table stays out of the flow network, and charges each change of a bit the most that it could cost. A forbidden
tuple costs `penalty`, which is more than any solution.
"""

import cython
from cython.cimports.berge.native import i32, i32_p, i64, u8_p, u64
from cython.cimports.berge.solver.graph.max_flow import FlowNetwork
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.presolve.domains import shrink
from cython.cimports.berge.solver.presolve.state import Axis_p, Domain_p, Factor_p, PresolveState, ceiling

from berge.solver import tuning

ENDLESS = cython.declare(i64, 1 << 61)
ROOM = cython.declare(cython.double, 2.0**56)  # for the greatest cost of each table times its size, in all


@cython.final
@cython.cclass
class _Roof:
    net: PresolveState
    arena: Arena
    flow: FlowNetwork
    factors: cython.pointer[Factor_p]  # the first `n_inside` go into the flow network
    n_inside: i64
    n_products: i64
    first_bit: i32_p  # of each variable, and then the number of bits
    penalty: u64
    empty_cut: i64  # twice the energy of the cut that names no bit

    def __init__(self, net: PresolveState) -> None:
        self.net, self.arena = net, Arena()
        self.factors = cython.cast(cython.pointer[Factor_p], self.arena.take(net.n_factors * cython.sizeof(Factor_p)))
        self.first_bit = self.arena.ints(net.n + 1)
        self.penalty = net.limit
        count: i64 = 0
        for x in range(net.n):
            self.first_bit[x + 1] = self.first_bit[x] + (0 if net.domains[x].gone else net.domains[x].size - 1)
            axis: Axis_p = net.domains[x].first
            while axis:
                if axis == axis.factor.axes:
                    self.factors[count] = axis.factor
                    count += 1
                axis = axis.next

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def rise(self, costs: cython.pointer[u64], stride: i64) -> i64:
        return cython.cast(i64, min(costs[stride], self.penalty)) - cython.cast(i64, min(costs[0], self.penalty))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def product(self, factor: Factor_p, v: i64, w: i64) -> i64:
        """The coefficient of [x > v] [y > w] in a table on x and y. It wraps only if the costs are past ROOM."""
        width: i64 = factor.axes[1].size
        corner = factor.costs + v * width + w
        return cython.cast(i64, cython.cast(u64, self.rise(corner + width, 1)) - cython.cast(u64, self.rise(corner, 1)))

    @cython.cfunc
    def choose_factors(self, every_pair: cython.bint) -> cython.bint:
        """Take the binary tables whose products have one sign, or all. False if that is under half of the tables."""
        net = self.net
        for k in range(net.n_factors):
            factor: Factor_p = self.factors[k]
            count: i64 = self.count_products(factor, every_pair) if factor.arity == 2 else -1
            if count >= 0:
                self.factors[k], self.factors[self.n_inside] = self.factors[self.n_inside], factor
                self.n_inside += 1
                self.n_products += count
            if not net.meter.spend(8 + max(count, 0)) or 2 * (k + 1 - self.n_inside) > net.n_factors:
                return False
        return self.n_products <= tuning.MOST_PRODUCTS + net.n_factors

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_products(self, factor: Factor_p, any_signs: cython.bint) -> i64:
        positive: i64 = 0
        negative: i64 = 0
        for v in range(factor.axes[0].size - 1):
            for w in range(factor.axes[1].size - 1):
                positive += self.product(factor, v, w) > 0
                negative += self.product(factor, v, w) < 0
                if positive and negative and not any_signs:
                    return -1
        return positive + negative

    @cython.cfunc
    def choose_penalty(self) -> cython.bint:
        """False if the flow could overflow. A smaller penalty may change which products are zero."""
        net = self.net
        spread: u64 = 0
        soft: cython.double = 0
        n_hard: i64 = 0
        for k in range(net.n_factors + net.n):
            if k < net.n_factors:
                costs, size = self.factors[k].costs, self.factors[k].size
            else:
                domain: Domain_p = net.domains + (k - net.n_factors)
                costs, size = domain.unary, 0 if domain.gone else domain.size
            greatest: u64 = 0
            for entry in range(size):
                n_hard += costs[entry] >= net.limit
                greatest = max(greatest, costs[entry] if costs[entry] < net.limit else 0)
            spread = min(spread + greatest, ceiling())
            soft += cython.cast(cython.double, greatest) * size
        self.penalty = min(net.limit, spread + 1)
        return soft + cython.cast(cython.double, self.penalty) * n_hard < ROOM

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def charge(self, bit: i32, least: i64, most: i64) -> cython.void:
        """Setting the bit costs between `least` and `most`."""
        self.flow.excess[2 * bit] -= most
        self.flow.excess[2 * bit + 1] += least
        self.empty_cut += least

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_variable(self, x: i32) -> cython.void:
        domain: Domain_p = self.net.domains + x
        self.empty_cut += 2 * min(domain.unary[0], self.penalty)
        for v in range(domain.size - 1):
            bit: i32 = self.first_bit[x] + v
            self.charge(bit, self.rise(domain.unary + v, 1), self.rise(domain.unary + v, 1))
            if domain.frozen:
                self.flow.excess[2 * bit] = self.flow.excess[2 * bit + 1] = -ENDLESS
            if v:
                self.flow.connect(2 * bit, 2 * bit - 2, ENDLESS, 0)
                self.flow.connect(2 * bit - 1, 2 * bit + 1, ENDLESS, 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_pair(self, factor: Factor_p) -> cython.void:
        """Each arc starts half full, which leaves no excess where a table only asks its variables to agree."""
        self.empty_cut += 2 * min(factor.costs[0], self.penalty)
        for axis in range(2):
            stride: i64 = factor.axes[axis].stride
            for v in range(factor.axes[axis].size - 1):
                cost: i64 = self.rise(factor.costs + v * stride, stride)
                self.charge(self.first_bit[factor.axes[axis].variable] + v, cost, cost)
        for v in range(factor.axes[0].size - 1):
            for w in range(factor.axes[1].size - 1):
                one: i32 = self.first_bit[factor.axes[0].variable] + v
                other: i32 = self.first_bit[factor.axes[1].variable] + w
                cost = self.product(factor, v, w)
                if cost < 0:
                    self.charge(one, cost, cost)
                if cost:
                    head: i32 = 2 * other + (cost > 0)
                    cost = max(cost, -cost)
                    self.flow.connect(2 * one, head, cost, cost // 2)
                    self.flow.connect(head ^ 1, 2 * one + 1, cost, cost // 2)

    @cython.cfunc
    @cython.exceptval(check=False)
    def add_worst_case(self, axis: Axis_p) -> cython.void:
        stride: i64 = axis.stride
        for v in range(axis.size - 1):
            least: i64 = ENDLESS
            most: i64 = -ENDLESS
            start: i64 = v * stride
            while start < axis.factor.size:
                for k in range(start, start + stride):
                    cost: i64 = self.rise(axis.factor.costs + k, stride)
                    least, most = min(least, cost), max(most, cost)
                start += axis.size * stride
            self.charge(self.first_bit[axis.variable] + v, least, most)

    @cython.cfunc
    def solve(self, every_pair: cython.bint) -> cython.bint:
        """False if the network does not fit, or the meter ran out."""
        net = self.net
        if not (self.choose_factors(every_pair) and self.choose_penalty()):
            return False
        self.n_products = 0
        for k in range(self.n_inside):
            self.n_products += self.count_products(self.factors[k], True)
        n_bits: i64 = self.first_bit[net.n]
        n_arcs: i64 = 2 * (self.n_products + n_bits)
        if n_arcs >= 1 << 29:
            return False
        self.flow = FlowNetwork(2 * n_bits, n_arcs)
        for x in range(net.n):
            if not net.domains[x].gone:
                self.add_variable(x)
        for k in range(net.n_factors):
            factor: Factor_p = self.factors[k]
            if k < self.n_inside:
                self.add_pair(factor)
            else:
                for axis in range(factor.arity):
                    self.add_worst_case(factor.axes + axis)
            if not net.meter.spend(2 * factor.size * factor.arity):
                return False
        return self.flow.maximise(net.meter)

    @cython.cfunc
    def widest_cut(self) -> u8_p:
        """Flags for the nodes of a minimum cut that names no bit twice, and to which no node can be added."""
        flow = self.flow
        order, component = self.arena.ints(flow.n), self.arena.ints(flow.n)
        chosen: u8_p = self.arena.take(flow.n)
        flow.sort_components(order, component)
        start: i32 = 0
        while start < flow.n:
            end: i32 = component[order[start]]
            fits: cython.bint = True
            for k in range(start, end):
                v: i32 = order[k]
                fits = fits and flow.excess[v] >= 0 and not chosen[v ^ 1] and component[v ^ 1] != end
                a: i32 = flow.first[v]
                while a and fits:
                    head: i32 = flow.arcs[a].head
                    fits = not flow.arcs[a].capacity or chosen[head] or component[head] == end
                    a = flow.arcs[a].next
            for k in range(start, end):
                chosen[order[k]] = fits
            start = end
        return chosen


def fix_persistent(net: PresolveState) -> int:
    """Remove values that some optimal solution does without, and count them."""
    if not net.n_factors or 2 * net.n_wide > net.n_factors:
        return 0
    roof: _Roof = _Roof(net)
    if not roof.solve(False):
        return 0
    chosen: u8_p = roof.widest_cut()
    count: i64 = 0
    for x in range(net.n):
        before: i64 = count
        nodes: u8_p = chosen + 2 * roof.first_bit[x]
        for v in range(roof.first_bit[x + 1] - roof.first_bit[x]):
            if nodes[2 * v] or nodes[2 * v + 1]:
                net.domains[x].unary[v + nodes[2 * v + 1]] = ceiling()
                count += 1
        if count > before and net.limit:
            net.touch(x)
            shrink(net, x)
            if not net.meter.spend(8) and net.meter.stopped:
                break
    return count


def roof_dual(net: PresolveState) -> int | None:
    """A bound on a network of binary tables: `net.limit` if it has no solution, None if it is too large."""
    roof: _Roof = _Roof(net)
    if not roof.solve(True):
        return None
    twice: i64 = roof.empty_cut
    for v in range(roof.flow.n):
        twice -= max(roof.flow.excess[v], 0)
    bound: u64 = max(0, (twice + 1) // 2)
    return net.limit if bound >= roof.penalty else bound
