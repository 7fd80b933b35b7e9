"""Subsumption, and elimination of variables by resolution where that adds no clause (Eén and Biere 2005).

An eliminated variable is fixed at its lower value in the engine. Its clauses are kept aside, to mend solutions.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i32, i32_p, i64, i64_view
from cython.cimports.berge.solver.learning.choices import Choices
from cython.cimports.berge.solver.learning.elimination import (
    CANDIDATE,
    ELIMINATED,
    FIRST,
    FROZEN,
    LENGTH,
    SIGNATURE,
    TRIED,
)
from cython.cimports.berge.solver.learning.kernel.clauses import add_clause, discard, reduce_clauses
from cython.cimports.berge.solver.learning.kernel.state import (
    GLUE,
    HEADER,
    PINNED,
    SIZE,
    Bound_p,
    Vector,
    Vector_p,
    Watch_p,
    high,
    ints,
    push,
    push_bound,
)
from cython.cimports.berge.solver.learning.kernel.store import Store
from cython.cimports.berge.solver.learning.kernel.trail import restrict
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.libc.stdlib import free

from berge.polling import poll
from berge.solver import tuning


class Elimination:
    def __init__(self, engine: Store, views: i64_view) -> None:
        """Of these positive views, it takes the two-valued that only clauses hold. Call `run` at once."""
        self.engine, self.s, self.arena = engine, engine.s, Arena()
        s = self.s
        self.most_pairs, self.longest = tuning.MOST_RESOLVED_PAIRS, tuning.LONGEST_RESOLVENT
        self.words = self.places = self.unchecked = self.resolvents = self.removed = Vector(cython.NULL, 0, 0)
        self.poll_work = tuning.STEP
        self.occurs = cython.cast(Vector_p, self.arena.take(cython.cast(i64, s.n_literals) * cython.sizeof(Vector)))
        self.n_literals = s.n_literals
        self.status, self.marked = self.arena.take(s.n_literals >> 1), self.arena.take(s.n_literals)
        for k in range(len(views)):
            pair = s.views + views[k]
            held: i32 = 0
            for side in range(2):
                held |= pair[side].uses.count | pair[side].edges.count | pair[side].wakes.count
            if not held and pair.ahead >= 0 and high(s, views[k]) - s.low[views[k]] == 1:
                self.status[pair.ahead >> 1] = CANDIDATE

    def run(self, work: i64) -> None:
        """At level 0 and a fixed point. If it is halted, the engine is left with what was done by then."""
        s = self.s
        self.choices = Choices(self.engine, min(work // 4, tuning.MOST_CHOICE_WORK))
        self.work_end, self.next_poll = s.work + work, s.work
        with cython.nogil:
            self._take_clauses()
        try:
            self._subsume_all()
            while self._may_go_on() and (atoms := self._candidates()):
                for atom in atoms:
                    if self._may_go_on() and self._resolve_all(atom):
                        self._eliminate(atom)
                        self._subsume_all()
        finally:
            with cython.nogil:
                self._give_back()
            self._release()

    def _may_go_on(self) -> cython.int:
        if self.s.work >= self.next_poll:
            self.next_poll = self.s.work + self.poll_work
            poll()
        return self.s.work < self.work_end

    def __dealloc__(self) -> None:
        self._release()
        free(self.removed.items)

    def _release(self) -> cython.void:
        for literal in range(self.n_literals):
            free(self.occurs[literal].items)
        free(self.words.items)
        free(self.places.items)
        free(self.unchecked.items)
        free(self.resolvents.items)
        self.words.items = self.places.items = self.unchecked.items = self.resolvents.items = cython.NULL
        self.n_literals = 0

    def mended(self, lows: Any) -> Any:
        """A solution of the engine, with values for the eliminated variables that satisfy their clauses."""
        found = np.array(lows, np.int64)
        low: i64[::1] = found
        bounds, end = cython.cast(Bound_p, self.removed.items), self.removed.count
        while end:
            last = bounds + end - 1
            satisfied: cython.bint = False
            for k in range(end - last.note, end):
                satisfied |= low[bounds[k].view] >= bounds[k].low
            if not satisfied:
                low[last.view], low[last.view ^ 1] = last.low, -last.low
            end -= last.note
        return found

    def _candidates(self) -> list[int]:
        """Those with few pairs of clauses first."""
        pairs = []
        for atom in range(self.n_literals >> 1):
            if self.status[atom] == CANDIDATE:
                pairs.append((cython.cast(i64, self._count(2 * atom)) * self._count(2 * atom + 1), atom))
        self.s.work += self.n_literals + 200 * len(pairs)
        return [pair[1] for pair in sorted(pairs)]

    def _at(self, place: i32) -> i32_p:
        return ints(cython.address(self.words)) + place

    def _take_clauses(self) -> cython.int:
        """Move the model's clauses and all binary ones out of the engine."""
        s = self.s
        pair = cython.declare(i32[2])
        for literal in range(self.n_literals):
            watches = cython.cast(Watch_p, s.literals[literal].watches.items)
            kept: i32 = 0
            for k in range(s.literals[literal].watches.count):
                if watches[k].clause < -1:
                    self.status[literal >> 1] = FROZEN
                if watches[k].clause != -1:
                    watches[kept] = watches[k]
                    kept += 1
                elif literal ^ 1 < watches[k].blocker:
                    pair[0], pair[1] = literal ^ 1, watches[k].blocker
                    self._add(pair, 2)
            s.literals[literal].watches.count = kept
        place: i32 = 0
        while place < s.clauses.count:
            clause = ints(cython.address(s.clauses)) + place
            if not clause[GLUE]:
                self._add(clause + HEADER, clause[SIZE])
                discard(clause)
            place += HEADER + clause[SIZE]
        return 0

    def _add(self, literals: i32_p, size: i32) -> cython.int:
        s, words, place = self.s, cython.address(self.words), self.words.count
        for k in range(size):
            if s.value[literals[k]] > 0:
                return 0
        push(words, 0)
        push(words, 0)
        for k in range(size):
            if not s.value[literals[k]]:
                push(words, literals[k])
        clause = self._at(place)
        clause[LENGTH] = self.choices.rewrite(clause + FIRST, words.count - place - FIRST)
        if clause[LENGTH] < 0:
            words.count = place
            return 0
        words.count = place + FIRST + clause[LENGTH]
        for k in range(FIRST, FIRST + clause[LENGTH]):
            push(self.occurs + clause[k], place)
            s.atoms[clause[k] >> 1].flags |= PINNED
        s.refuted |= not clause[LENGTH]
        self._touch(clause)
        push(cython.address(self.places), place)
        s.work += 20 + 15 * size
        return push(cython.address(self.unchecked), place)

    def _touch(self, clause: i32_p) -> cython.void:
        """Work out its signature, and have its atoms tried again."""
        clause[SIGNATURE] = 0
        for k in range(clause[LENGTH]):
            atom: i32 = clause[FIRST + k] >> 1
            clause[SIGNATURE] |= 1 << atom % 31
            if self.status[atom] == TRIED:
                self.status[atom] = CANDIDATE

    def _count(self, literal: i32) -> i32:
        """Its clauses, once the deleted ones are out of its list."""
        places = ints(self.occurs + literal)
        kept: i32 = 0
        for k in range(self.occurs[literal].count):
            places[kept] = places[k]
            kept += self._at(places[k])[LENGTH] > 0
        self.s.work += 4 + 2 * self.occurs[literal].count
        self.occurs[literal].count = kept
        return kept

    def _mark(self, clause: i32_p, on: cython.bint) -> cython.void:
        for k in range(clause[LENGTH]):
            self.marked[clause[FIRST + k]] = on

    def _subsume_all(self) -> cython.int:
        while self.unchecked.count and self._may_go_on():
            self.unchecked.count -= 1
            self._subsume(ints(cython.address(self.unchecked))[self.unchecked.count])
        return 0

    def _subsume(self, place: i32) -> cython.int:
        """Delete the clauses that hold this one, and shorten those that do but for one negated literal."""
        clause, occurs = self._at(place), self.occurs
        size = clause[LENGTH]
        if not size:
            return 0
        rarest = clause[FIRST]
        for k in range(1, size):
            literal = clause[FIRST + k]
            if occurs[literal].count + occurs[literal ^ 1].count < occurs[rarest].count + occurs[rarest ^ 1].count:
                rarest = literal
        self._mark(clause, True)
        for side in range(2):
            listed = occurs + (rarest ^ side)
            self.s.work += 10 + 4 * listed.count
            for k in range(listed.count - 1, -1, -1):  # backwards, since a shortened clause may leave the list
                other = self._at(ints(listed)[k])
                if other == clause or other[LENGTH] < size or clause[SIGNATURE] & ~other[SIGNATURE]:
                    continue
                shared: i32 = 0
                negated: i32 = -1
                for j in range(FIRST, FIRST + other[LENGTH]):
                    shared += self.marked[other[j]]
                    negated = other[j] if self.marked[other[j] ^ 1] else negated
                self.s.work += 2 * other[LENGTH]
                if shared == size:
                    self._touch(other)
                    other[LENGTH] = 0
                elif shared == size - 1 and negated >= 0:
                    self._strengthen(ints(listed)[k], negated)
        self._mark(clause, False)
        return 0

    def _strengthen(self, place: i32, literal: i32) -> cython.int:
        clause, listed = self._at(place), self.occurs + literal
        self._touch(clause)
        _move_last(clause + FIRST, clause[LENGTH], literal)
        _move_last(ints(listed), listed.count, place)
        clause[LENGTH] -= 1
        listed.count -= 1
        self._touch(clause)
        self.s.refuted |= not clause[LENGTH]
        self.s.work += 20 + listed.count
        return push(cython.address(self.unchecked), place)

    def _resolve_all(self, atom: i32) -> cython.int:
        """Fill `resolvents`; returns 0 if they are too many or too long."""
        n_positive, n_negative = self._count(2 * atom), self._count(2 * atom + 1)
        self.status[atom], self.resolvents.count = TRIED, 0
        if cython.cast(i64, n_positive) * n_negative > self.most_pairs:
            return 0
        room: i32 = n_positive + n_negative
        for i in range(n_positive):
            clause = self._at(ints(self.occurs + 2 * atom)[i])
            self._mark(clause, True)
            for j in range(n_negative):
                size = self._resolve(clause, self._at(ints(self.occurs + 2 * atom + 1)[j]), atom)
                room = -1 if size > self.longest else room - (size >= 0)
                if room < 0:
                    break
            self._mark(clause, False)
            if room < 0:
                return 0
        return 1

    def _resolve(self, marked: i32_p, other: i32_p, atom: i32) -> i32:
        """The size of the resolvent, or -1 if it is always true."""
        words, start = cython.address(self.resolvents), self.resolvents.count
        self.s.work += 10 + 3 * (marked[LENGTH] + other[LENGTH])
        push(words, 0)
        for k in range(FIRST, FIRST + other[LENGTH]):
            if other[k] >> 1 != atom and not self.marked[other[k]]:
                if self.marked[other[k] ^ 1]:
                    words.count = start
                    return -1
                push(words, other[k])
        for k in range(FIRST, FIRST + marked[LENGTH]):
            if marked[k] >> 1 != atom:
                push(words, marked[k])
        size = ints(words)[start] = self.choices.rewrite(ints(words) + start + 1, words.count - start - 1)
        words.count = start + 1 + size
        return size

    def _eliminate(self, atom: i32) -> cython.int:
        literals, removed = self.s.literals, cython.address(self.removed)
        self.status[atom] = ELIMINATED
        for side in range(2):
            listed = self.occurs + 2 * atom + side
            for k in range(listed.count):
                clause = self._at(ints(listed)[k])
                self._touch(clause)
                if not side:
                    _move_last(clause + FIRST, clause[LENGTH], 2 * atom)
                    for j in range(FIRST, FIRST + clause[LENGTH]):
                        push_bound(removed, literals[clause[j]].view, literals[clause[j]].low)
                    cython.cast(Bound_p, removed.items)[removed.count - 1].note = clause[LENGTH]
                clause[LENGTH] = 0
        start: i32 = 0
        while start < self.resolvents.count:
            resolvent = ints(cython.address(self.resolvents)) + start
            self._add(resolvent + 1, resolvent[0])
            start += resolvent[0] + 1
        return 0

    def _give_back(self) -> cython.int:
        """Learnt clauses on eliminated variables go."""
        s = self.s
        place: i32 = 0
        while place < s.clauses.count:
            clause = ints(cython.address(s.clauses)) + place
            for k in range(HEADER, HEADER + clause[SIZE]):
                if self.status[clause[k] >> 1] == ELIMINATED:
                    discard(clause)
            place += HEADER + clause[SIZE]
        reduce_clauses(s)
        for k in range(self.places.count):
            clause = self._at(ints(cython.address(self.places))[k])
            if clause[LENGTH]:
                add_clause(s, clause + FIRST, clause[LENGTH])
        for atom in range(self.n_literals >> 1):
            if self.status[atom] == ELIMINATED:
                restrict(s, s.literals[2 * atom + 1].view, s.literals[2 * atom + 1].low)
        return 0


def _move_last(items: i32_p, count: i32, item: i32) -> cython.void:
    """Swap an item with the last one."""
    k: i32 = 0
    while items[k] != item:
        k += 1
    items[k], items[count - 1] = items[count - 1], item
