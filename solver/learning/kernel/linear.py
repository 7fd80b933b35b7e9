"""Adding rows, at-most-ones and differences, at level 0."""

import cython
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.learning.kernel.atoms import pinned_literal
from cython.cimports.berge.solver.learning.kernel.clauses import add_clause
from cython.cimports.berge.solver.learning.kernel.propagation import fire_edge, wake_row
from cython.cimports.berge.solver.learning.kernel.propagator import floor_div
from cython.cimports.berge.solver.learning.kernel.state import (
    FALSE,
    FAR,
    FIRE_EDGES,
    FIRE_GROUP,
    FIRE_ROW,
    TRUE,
    Edge,
    Edge_p,
    Row,
    Row_p,
    State_p,
    Term,
    Term_p,
    Use,
    Use_p,
    action,
    appended,
    high,
    ints,
    low_at,
    push,
    watch,
)
from cython.cimports.libc.stdlib import qsort


def add_inequality(s: State_p, first: i32, limit: i64) -> cython.int:
    """The terms from `first` on, on distinct variables, add up to at most the limit. It takes the cheapest form.

    Their sizes must add up to less than 2^62. Returns 0, and adds nothing, if it needs a row of over 60 bits.
    """
    terms, end = cython.cast(Term_p, s.terms.items), s.terms.count
    least: i64 = 0
    span: i64 = 0
    heaviest: i64 = 0
    lightest: i64 = FAR  # weight, if all variables have two values; else 0
    s.terms.count = first
    for k in range(first, end):
        term = terms[k]
        if not term.span:
            limit -= term.weight * s.low[term.view]
            continue
        terms[s.terms.count] = term
        s.terms.count += 1
        least, span = least + term.weight * s.low[term.view], span + term.span
        heaviest, lightest = max(heaviest, term.weight), min(lightest, term.weight if term.span == term.weight else 0)
    slack, count = limit - least, s.terms.count - first
    if slack < 0:
        s.refuted = True
    if slack < 0 or slack >= span:
        s.terms.count = first
    elif span - lightest <= slack:  # any variable at its lower value will do
        _add_on_literals(s, first, True)
    elif heaviest <= slack < 2 * lightest:
        _add_on_literals(s, first, False)
    elif count == 2 and terms[first].weight == terms[first + 1].weight:
        s.terms.count = first
        add_difference(s, terms[first].view, -floor_div(limit, heaviest), terms[first + 1].view ^ 1, TRUE)
    else:
        return _add_divided_row(s, first, limit)
    return 1


def _add_on_literals(s: State_p, first: i32, is_clause: cython.bint) -> cython.int:
    """Not all of the terms are at their greater value; or else at most one is."""
    terms, words = cython.cast(Term_p, s.terms.items), cython.address(s.learnt)
    words.count = 0
    for k in range(first, s.terms.count):
        push(words, pinned_literal(s, terms[k].view, high(s, terms[k].view)) ^ is_clause)
    s.terms.count = first
    return add_clause(s, ints(words), words.count) if is_clause else add_group(s, ints(words), words.count)


def _add_divided_row(s: State_p, first: i32, limit: i64) -> cython.int:
    terms = cython.cast(Term_p, s.terms.items)
    divisor: i64 = 0
    size: i64 = 0
    for k in range(first, s.terms.count):
        rest = terms[k].weight
        size += rest * max(high(s, terms[k].view), -s.low[terms[k].view])
        while rest and divisor != 1:
            divisor, rest = rest, divisor % rest
    if size // divisor >= FAR // 4:
        s.terms.count = first
        return 0
    for k in range(first, s.terms.count if divisor > 1 else first):
        terms[k].weight //= divisor
        terms[k].span //= divisor
    add_row(s, first, floor_div(limit, divisor), TRUE)
    return 1


def add_row(s: State_p, first: i32, limit: i64, enforcer: i32) -> cython.int:
    """If the enforcer holds, the terms from `first` on, on distinct variables, add up to at most the limit."""
    number, terms = s.rows.count, cython.cast(Term_p, s.terms.items)
    row = cython.cast(Row_p, appended(cython.address(s.rows), cython.sizeof(Row)))
    row.first, row.count, row.enforcer, row.queued = first, s.terms.count - first, enforcer, False
    if row.count:
        qsort(terms + first, row.count, cython.sizeof(Term), _widest_first)
    row.slack, row.limit, row.widest = limit, limit, terms[first].span if row.count else 0
    for k in range(first, s.terms.count):
        use = cython.cast(Use_p, appended(cython.address(s.views[terms[k].view].uses), cython.sizeof(Use)))
        use.weight, use.row = terms[k].weight, number
        row.slack -= terms[k].weight * low_at(s, terms[k].view, s.head)
    s.work += 100 * row.count
    watch(s, enforcer, FALSE, action(FIRE_ROW, number))
    return wake_row(s, number)


def remove_row(s: State_p, number: i32) -> cython.void:
    """It infers nothing more, and costs no more work. What was learnt from it stays."""
    row = cython.cast(Row_p, s.rows.items) + number
    for k in range(row.first, row.first + row.count):
        view = s.views + cython.cast(Term_p, s.terms.items)[k].view
        uses = cython.cast(Use_p, view.uses.items)
        view.uses.count -= 1
        place: i32 = view.uses.count
        while uses[place].row != number:
            place -= 1
        uses[place] = uses[view.uses.count]
    if row.first + row.count == s.terms.count:
        s.terms.count = row.first
    row.count, row.enforcer = 0, FALSE


def _widest_first(left: cython.p_const_void, right: cython.p_const_void) -> cython.int:
    a, b = cython.cast(Term_p, left), cython.cast(Term_p, right)
    return a.view - b.view if a.span == b.span else -1 if a.span > b.span else 1


def add_group(s: State_p, literals: i32_p, size: i32) -> cython.int:
    """At most one of these distinct literals is true."""
    first = s.groups.count
    push(cython.address(s.groups), size)
    for k in range(size):
        push(cython.address(s.groups), literals[k])
        watch(s, literals[k], FALSE, action(FIRE_GROUP, first))
        if s.value[literals[k]] > 0:
            push(cython.address(s.pending.numbers), literals[k])
    return 0


def add_difference(s: State_p, source: i32, gap: i64, target: i32, enforcer: i32) -> cython.int:
    """If the enforcer holds, source + gap <= target."""
    if s.value[enforcer] < 0 or high(s, source) + gap <= s.low[target]:
        return 0
    first = s.edges.count
    for side in range(2):
        edge = cython.cast(Edge_p, appended(cython.address(s.edges), cython.sizeof(Edge)))
        edge.source, edge.target = target ^ 1 if side else source, source ^ 1 if side else target
        edge.gap, edge.enforcer, edge.number = gap, enforcer, first + side
        cython.cast(Edge_p, appended(cython.address(s.views[edge.source].edges), cython.sizeof(Edge)))[0] = edge[0]
        if not s.refuted and not fire_edge(s, edge):
            s.refuted = True
    return watch(s, enforcer, FALSE, action(FIRE_EDGES, first))
