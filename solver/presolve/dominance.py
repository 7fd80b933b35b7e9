"""Dead-end elimination, by Goldstein's rule: a value goes if another is no dearer whatever the neighbours take."""

import cython
from cython.cimports.berge.native import i32, i64, u64, u64_p
from cython.cimports.berge.solver.presolve.domains import shrink
from cython.cimports.berge.solver.presolve.dominance import Rival, Rival_p
from cython.cimports.berge.solver.presolve.workspace import DOMINANCE, Domain_p, Link_p, Workspace, ceiling, plus
from cython.cimports.berge.solver.structure.memory import reserve
from cython.cimports.libc.stdlib import qsort


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _compare(left: cython.p_const_void, right: cython.p_const_void) -> cython.int:
    a, b = cython.cast(Rival_p, left), cython.cast(Rival_p, right)
    if a.floor != b.floor:
        return -1 if a.floor < b.floor else 1
    return -1 if a.value < b.value else 1


@cython.cfunc
@cython.exceptval(check=False)
def _least(link: Link_p, v: i64) -> u64:
    least: u64 = ceiling()
    start: i64 = v * link.stride
    while start < link.factor.size:
        for k in range(start, start + link.stride):
            least = min(least, link.factor.costs[k])
            if least == 0:
                return 0
        start += link.size * link.stride
    return least


@cython.cfunc
def _dominates(net: Workspace, x: i32, minima: u64_p, a: Rival, b: Rival) -> cython.bint:
    """Each factor adds the most that a can cost beyond b. Counted from their minima that is never negative, so the
    test can end as soon as the sum passes the difference of their floors."""
    slack: i64 = b.floor - a.floor
    work: i64 = 8
    link: Link_p = net.domains[x].first
    while link and slack >= 0:
        with_a: u64_p = link.factor.costs + a.value * link.stride
        with_b: u64_p = link.factor.costs + b.value * link.stride
        worst: i64 = 0
        start: i64 = 0
        while start < link.factor.size and worst <= slack:
            for k in range(start, start + link.stride):
                work += 1
                if with_b[k] < net.limit:
                    excess: i64 = ceiling()
                    if with_a[k] < net.limit:
                        excess = cython.cast(i64, with_a[k] - minima[a.value])
                        excess -= cython.cast(i64, with_b[k] - minima[b.value])
                    worst = max(worst, excess)
                    if worst > slack:
                        break
            start += link.size * link.stride
        slack -= worst
        minima += link.size
        link = link.next
    net.meter.spend(work)
    return slack >= 0


@cython.cfunc
def _forbid_dominated(net: Workspace, x: i32, minima: u64_p, rivals: Rival_p) -> i64:
    domain: Domain_p = net.domains + x
    for v in range(domain.size):
        rivals[v] = Rival(domain.unary[v], v)
    entries: i64 = domain.size
    row: u64_p = minima
    link: Link_p = domain.first
    while link:
        for v in range(domain.size):
            row[v] = _least(link, v)
            rivals[v].floor = plus(rivals[v].floor, row[v])
        entries += link.factor.size
        row += domain.size
        link = link.next
    net.meter.spend(entries)
    qsort(rivals, domain.size, cython.sizeof(Rival), _compare)

    patience: i64 = net.meter.work + 4 * entries + 1000
    count: i64 = 0
    for j in range(domain.size - 1, -1, -1):
        if domain.unary[rivals[j].value] >= net.limit:
            continue
        dominated: cython.bint = rivals[j].floor >= net.limit
        for i in range(domain.size):
            if dominated or rivals[i].floor > rivals[j].floor or net.meter.work > patience:
                break
            if i != j and domain.unary[rivals[i].value] < net.limit:
                dominated = _dominates(net, x, minima, rivals[i], rivals[j])
        if dominated:
            domain.unary[rivals[j].value] = ceiling()
            count += 1
    return count


def remove_dominated(net: Workspace) -> int:
    """Return the number of values that went."""
    count: i64 = 0
    net.begin(DOMINANCE)
    while (x := net.pop()) >= 0:
        domain: Domain_p = net.domains + x
        if domain.frozen:
            continue
        n_minima: i64 = cython.cast(i64, domain.size) * domain.degree
        reserve(cython.address(net.offsets), 2 * n_minima + 4 * domain.size)
        minima = cython.cast(u64_p, net.offsets.items)
        found: i64 = _forbid_dominated(net, x, minima, cython.cast(Rival_p, minima + n_minima))
        if found:
            count += found
            shrink(net, x)
    return count
