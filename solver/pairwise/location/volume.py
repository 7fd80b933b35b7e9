"""Barahona and Anbil's volume algorithm, in single precision. It only chooses prices: `Relaxation` states the bound.

Each step leaves the best prices along a moving average of subgradients. The same average of the sites' values is close
to a solution of the linear relaxation, and guides branching.
"""

import cython
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import f64
from cython.cimports.berge.solver.pairwise.lanewise import f32, f32_p, lanewise
from cython.cimports.berge.solver.pairwise.location.relaxation import FREE, Relaxation
from cython.cimports.libc.string import memcpy

from berge.solver import tuning

NO_OPTION = cython.declare(f32, 1e30)
NEWEST_WEIGHT = cython.declare(f32, tuning.VOLUME_WEIGHT)
GROWTH = cython.declare(cython.double, tuning.VOLUME_GROWTH)
SHRINKAGE = cython.declare(cython.double, tuning.VOLUME_SHRINKAGE)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _total(sums: f32_p) -> f32:
    return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))


def _surplus(costs: f32_p, places: i32_p, count: i64, prices: f32_p, out: f32_p) -> lanewise:
    sums = cython.declare(f32[8])
    for lane in range(8):
        sums[lane] = 0
    for block in range(count):
        row, offered = costs + 16 * block, prices + places[block]
        for lane in range(8):
            first: f32 = max(offered[lane], row[lane]) - row[lane]
            sums[lane] += first + (max(offered[lane + 8], row[lane + 8]) - row[lane + 8])
    out[0] = _total(sums)


def _serve(costs: f32_p, places: i32_p, count: i64, prices: f32_p, unserved: f32_p) -> lanewise:
    served = cython.declare(f32[16])
    for block in range(count):
        row, offered, left = costs + 16 * block, prices + places[block], unserved + places[block]
        for lane in range(16):
            served[lane] = offered[lane] > row[lane]
        for lane in range(16):
            left[lane] -= served[lane]


def _lower_caps(costs: f32_p, places: i32_p, count: i64, caps: f32_p) -> lanewise:
    least = cython.declare(f32[16])
    for block in range(count):
        row, capped = costs + 16 * block, caps + places[block]
        for lane in range(16):
            least[lane] = min(capped[lane], row[lane])
        for lane in range(16):
            capped[lane] = least[lane]


def _move(centre: f32_p, direction: f32_p, step: f32, caps: f32_p, count: i64, out: f32_p) -> lanewise:
    zero: f32 = 0
    for j in range(count):
        out[j] = min(caps[j], max(zero, centre[j] + step * direction[j]))


def _blend(direction: f32_p, gradient: f32_p, weight: f32, centre: f32_p, caps: f32_p, count: i64) -> lanewise:
    """A price at its cap cannot rise."""
    most: f32
    for j in range(count):
        most = centre[j] < caps[j]
        direction[j] = min(most, direction[j] + weight * (gradient[j] - direction[j]))


def _dot(one: f32_p, other: f32_p, count: i64, out: f32_p) -> lanewise:
    sums = cython.declare(f32[8])
    for lane in range(8):
        sums[lane] = 0
    for block in range(count >> 3):
        left, right = one + 8 * block, other + 8 * block
        for lane in range(8):
            sums[lane] += left[lane] * right[lane]
    out[0] = _total(sums)


class Volume:
    def __init__(self, relaxation: Relaxation) -> None:
        self.arena, self.relaxation, self.p, self.work = Arena(), relaxation, relaxation.p, 0
        self.padded = (self.p.n_clients + 15) // 16 * 16
        self.centre = cython.cast(f32_p, self.arena.ints(6 * self.padded + self.p.n_sites))
        self.trial, self.gradient = self.centre + self.padded, self.centre + 2 * self.padded
        self.direction, self.caps = self.centre + 3 * self.padded, self.centre + 4 * self.padded
        self.ones, self.mean = self.centre + 5 * self.padded, self.centre + 6 * self.padded
        self.free_sites = self.arena.ints(self.p.n_sites)
        for j in range(self.p.n_clients):
            self.ones[j] = 1
        self._make_blocks()

    def _make_blocks(self) -> cython.int:
        p = self.p
        self.first_block, self.place = self.arena.costs(2 * p.n_sites + 1), self.arena.ints(p.n_options)
        count: i64 = 0
        for literal in range(2 * p.n_sites):
            for k in range(p.first_use[literal], p.first_use[literal + 1]):
                if count == self.first_block[literal] or self.place[count - 1] != p.user[k] & ~15:
                    self.place[count] = p.user[k] & ~15
                    count += 1
            self.first_block[literal + 1] = count
        self.block_costs = cython.cast(f32_p, self.arena.ints(16 * count))
        for k in range(16 * count):
            self.block_costs[k] = NO_OPTION
        for literal in range(2 * p.n_sites):
            block: i64 = self.first_block[literal]
            for k in range(p.first_use[literal], p.first_use[literal + 1]):
                block += self.place[block] != p.user[k] & ~15
                self.block_costs[16 * block + (p.user[k] & 15)] = p.use_cost[k]
        return 0

    def load(self) -> cython.void:
        """Start from the prices of the relaxation."""
        for j in range(self.p.n_clients):
            self.centre[j] = self.relaxation.price[j] / cython.cast(cython.double, self.relaxation.scale)

    def improve(self, target: cython.double, steps: i64, factor: cython.double) -> cython.void:
        """Take some steps towards a bound of `target`, and give the best prices to the relaxation."""
        self._restrict()
        _move(self.centre, self.direction, 0, self.caps, self.padded, self.trial)
        memcpy(self.centre, self.trial, 4 * self.padded)
        best: cython.double = self._evaluate(1)
        _blend(self.direction, self.gradient, 1, self.centre, self.caps, self.padded)
        for done in range(steps):
            norm: cython.double = self._product(self.direction, self.direction)
            if best > target - 0.99 or norm < 1e-6:
                break
            step: f32 = min(factor * (target - best) / norm, NO_OPTION)
            _move(self.centre, self.direction, step, self.caps, self.padded, self.trial)
            weight: f32 = max(NEWEST_WEIGHT, 1.0 / (done + 2))
            value: cython.double = self._evaluate(weight)
            if value > best:
                best = value
                memcpy(self.centre, self.trial, 4 * self.padded)
                factor *= GROWTH
            else:
                factor *= SHRINKAGE
            _blend(self.direction, self.gradient, weight, self.centre, self.caps, self.padded)
        for j in range(self.p.n_clients):
            price: cython.double = self.centre[j] if 0 < self.centre[j] < 2.0 * self.p.ceiling else 0
            self.relaxation.price[j] = cython.cast(i64, price * self.relaxation.scale)

    def _restrict(self) -> cython.void:
        """List the free sites. A client never pays more than for a true option, which is all that such a one does."""
        for j in range(self.p.n_clients):
            self.caps[j] = self.p.fallback[j]
        self.n_free, self.fixed_cost = 0, 0
        for site in range(self.p.n_sites):
            if self.relaxation.state[site] == FREE:
                self.free_sites[self.n_free] = site
                self.n_free += 1
            else:
                literal: i32 = 2 * site + self.relaxation.state[site]
                first: i64 = self.first_block[literal]
                count: i64 = self.first_block[literal + 1] - first
                _lower_caps(self.block_costs + 16 * first, self.place + first, count, self.caps)
                self.fixed_cost += self.p.literal_cost[literal]
        self.work += 2 * self.p.n_sites + 2 * self.padded

    def _evaluate(self, weight: f32) -> cython.double:
        """The bound of the trial prices. It sets the subgradient, and gives the sites' values this weight."""
        reduced = cython.declare(f64[2])
        surplus: f32 = 0
        value: cython.double = self.fixed_cost + self._product(self.trial, self.ones)
        memcpy(self.gradient, self.ones, 4 * self.padded)
        for k in range(self.n_free):
            site: i32 = self.free_sites[k]
            for y in range(2):
                first: i64 = self.first_block[2 * site + y]
                count: i64 = self.first_block[2 * site + y + 1] - first
                reduced[y] = self.p.literal_cost[2 * site + y]
                if count:
                    costs: f32_p = self.block_costs + 16 * first
                    _surplus(costs, self.place + first, count, self.trial, cython.address(surplus))
                    reduced[y] -= surplus
                    self.work += count // 3 + 4
            chosen: i32 = reduced[1] < reduced[0]
            value += reduced[chosen]
            self.mean[site] += weight * (chosen - self.mean[site])
            first = self.first_block[2 * site + chosen]
            count = self.first_block[2 * site + chosen + 1] - first
            if count:
                _serve(self.block_costs + 16 * first, self.place + first, count, self.trial, self.gradient)
                self.work += count // 2
        self.work += 40 + self.padded // 4 + 2 * self.n_free
        return value

    def _product(self, one: f32_p, other: f32_p) -> cython.double:
        product: f32 = 0
        _dot(one, other, self.padded, cython.address(product))
        return product
