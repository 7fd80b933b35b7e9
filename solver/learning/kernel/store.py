"""The variables and constraints of a learning engine, as Python adds them. That is done at level 0."""

from collections.abc import Iterable
from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_view, i64, u8_view
from cython.cimports.berge.solver.learning.kernel.atoms import new_atom, new_variable, pinned_literal
from cython.cimports.berge.solver.learning.kernel.clauses import add_clause
from cython.cimports.berge.solver.learning.kernel.linear import add_difference, add_group, add_row, push_term
from cython.cimports.berge.solver.learning.kernel.propagation import wake
from cython.cimports.berge.solver.learning.kernel.propagator import Propagator
from cython.cimports.berge.solver.learning.kernel.state import (
    FALSE,
    TRUE,
    Slot,
    Slot_p,
    State,
    State_p,
    appended,
    high,
    ints,
    push,
    release,
)
from cython.cimports.berge.solver.learning.kernel.trail import open_level, restrict
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.berge.solver.native.memory import filled, zeroed
from cython.cimports.libc.stdlib import free


class Store:
    """Bounds, gaps and the greatest sum of a row's terms and limit must all be below 2^61 in size."""

    def __init__(self) -> None:
        s = self.s = cython.cast(State_p, zeroed(cython.sizeof(State)))
        self.arena = Arena()
        self.propagators: list[Any] = []  # keeps them alive
        new_atom(s, new_variable(s, 0, 0), 0, -1, -1)
        open_level(s)

    def __dealloc__(self):  # type: ignore[no-untyped-def]
        if self.s:
            release(self.s)
            free(self.s)

    # Variables and literals

    def variable(self, least: i64, greatest: i64) -> i32:
        """Its positive view."""
        return new_variable(self.s, least, greatest)

    def literal(self, view: i32, low: i64) -> i32:
        """The literal of view >= low."""
        return pinned_literal(self.s, view, low)

    def boolean(self) -> i32:
        """The literal of a new variable being 1 and not 0."""
        return self.literal(self.variable(0, 1), 1)

    def booleans(self, count: i64) -> Any:
        return np.array([self.boolean() for _ in range(count)], np.int32)

    def equality(self, view: i32, number: i64, following: i64, equal: i32 = -1) -> i32:
        """A literal of view == number: a new one, or else `equal`. `following` is the view's next value."""
        at_least, above = self.literal(view, number), self.literal(view, following)
        if equal < 0 and above == TRUE:
            return FALSE
        if equal < 0 and (at_least <= FALSE or above == FALSE):
            return above ^ 1 if at_least == TRUE else at_least
        equal = self.boolean() if equal < 0 else equal
        self._clause3(equal ^ 1, at_least, FALSE)
        self._clause3(equal ^ 1, above ^ 1, FALSE)
        self._clause3(equal, at_least ^ 1, above)
        return equal

    def leave_gap(self, view: i32, last: i64, following: i64) -> None:
        """The view takes no value between these two."""
        beyond = self.literal(view, last + 1)
        self._clause3(beyond ^ 1, self.literal(view, following), FALSE)

    def bound_of(self, literal: i32) -> tuple[int, int]:
        return self.s.literals[literal].view, self.s.literals[literal].low

    def value(self, literal: i32) -> int:
        """1, -1, or 0 if it is open."""
        return self.s.value[literal]

    def bounds(self, view: i32) -> tuple[int, int]:
        return self.s.low[view], high(self.s, view)

    def root_low(self, view: i32) -> int:
        return self.s.views[view].root

    def lows(self) -> Any:
        """The present bound of every view."""
        return filled(np.empty(self.s.n_views, np.int64), self.s.low)

    # Constraints

    def restrict(self, view: i32, low: i64) -> None:
        """Go back to level 0, and require view >= low."""
        restrict(self.s, view, low)

    def clause(self, literals: Iterable[int]) -> None:
        words = cython.address(self.s.learnt)
        listed = literals if type(literals) is tuple else list(literals)  # an iterator may add clauses itself
        words.count = 0
        for literal in listed:
            push(words, literal)
        add_clause(self.s, ints(words), words.count)

    def _clause3(self, a: i32, b: i32, c: i32) -> cython.int:
        words = cython.declare(i32[3])
        words[0], words[1], words[2] = a, b, c
        return add_clause(self.s, words, 3)

    def clauses(self, rows: Any) -> None:
        """A clause for each row of a matrix of literals."""
        flat: i32_view = np.ascontiguousarray(rows, np.int32).reshape(-1)
        width: i64 = rows.shape[1]
        words = cython.address(self.s.learnt)
        for row in range(cython.cast(i64, len(rows))):
            words.count = 0
            for k in range(width):
                push(words, flat[row * width + k])
            add_clause(self.s, ints(words), words.count)

    def supports(self, heads: Any, owners: Any, members: Any) -> None:
        """`heads[k]` implies one of the members whose owner is k or -1."""
        order = np.argsort(owners, kind="stable")
        owner: i32_view = np.ascontiguousarray(owners[order], np.int32)
        member: i32_view = np.ascontiguousarray(members[order], np.int32)
        head: i32_view = np.ascontiguousarray(heads, np.int32)
        words = cython.address(self.s.learnt)
        n_common: i64 = 0
        while n_common < len(owner) and owner[n_common] < 0:
            n_common += 1
        place: i64 = n_common
        for k in range(len(head)):
            words.count = 0
            push(words, head[k] ^ 1)
            while place < len(owner) and owner[place] == k:
                push(words, member[place])
                place += 1
            for common in range(n_common):
                push(words, member[common])
            add_clause(self.s, ints(words), words.count)

    def pair_supports(self, heads: Any, literals: Any, allowed: Any) -> None:
        """`heads[i]` implies some value j that is `allowed[i, j]`. The two rows of `literals` say = j and >= j.

        Allowed values at either end of the domain share one literal.
        """
        head: i32_view = np.ascontiguousarray(heads, np.int32)
        literal: i32_view = np.ascontiguousarray(literals, np.int32).reshape(-1)
        flat: u8_view = np.ascontiguousarray(allowed, np.uint8).reshape(-1)
        width: i64 = allowed.shape[1]
        words = cython.address(self.s.learnt)
        for i in range(len(head)):
            first: i64 = 0
            last: i64 = width
            while first < width and flat[i * width + first]:
                first += 1
            while last > first and flat[i * width + last - 1]:
                last -= 1
            words.count = 0
            push(words, head[i] ^ 1)
            push(words, TRUE if first == width else FALSE if first == 0 else literal[width + first] ^ 1)
            push(words, FALSE if last == width else literal[width + last])
            for j in range(first, last):
                if flat[i * width + j]:
                    push(words, literal[j])
            add_clause(self.s, ints(words), words.count)

    def at_most_one(self, literals: Iterable[int]) -> None:
        s = self.s
        members: Any = {}
        for literal in list(literals):
            if literal in members:
                self._clause3(literal ^ 1, FALSE, FALSE)
            members[literal] = None
        words = cython.address(s.learnt)
        words.count = 0
        for literal in members:
            if s.value[literal] >= 0:
                push(words, literal)
        add_group(s, ints(words), words.count)

    def difference(self, source: i32, gap: i64, target: i32, enforcer: i32 = TRUE) -> None:
        """If the enforcer holds, source + gap <= target."""
        add_difference(self.s, source, gap, target, enforcer)

    def row(self, terms: Iterable[tuple[int, int]], limit: i64, enforcer: i32 = TRUE) -> None:
        """If the enforcer holds, (view, positive weight) terms on distinct variables add up to at most `limit`."""
        listed, first = list(terms), self.s.terms.count
        for view, weight in listed:
            push_term(self.s, view, weight)
        add_row(self.s, first, limit, enforcer)

    def attach(self, propagator: Propagator, views: object, rule: i32) -> cython.int:
        """It runs whenever one of the views rises. The rule is QUICK_RULE, SLOW_RULE or IMPLIED_RULE."""
        s = self.s
        propagator.s, propagator.arena, propagator.number = s, self.arena, s.slots.count
        self.propagators.append(propagator)
        slot = cython.cast(Slot_p, appended(cython.address(s.slots), cython.sizeof(Slot)))
        slot.propagator, slot.queued, slot.rule = cython.cast(cython.p_void, propagator), False, rule
        slot.idle = slot.skips = 0
        for view in dict.fromkeys(views):  # type: ignore[call-overload]
            push(cython.address(s.views[cython.cast(i32, view)].wakes), propagator.number)
        return wake(s, propagator.number)
