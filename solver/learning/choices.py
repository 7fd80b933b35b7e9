"""Clauses of which exactly one literal holds, however the exclusions are encoded; propagation shows them.

They are the variables of a constraint problem that was written as clauses. Each becomes an at-most-one of the engine,
which makes its encoding needless, and lets "any value but this one" be said with one literal.
"""

import cython
from cython.cimports.berge.native import i32, i32_p, i64
from cython.cimports.berge.solver.learning.choices import Choice, Choice_p
from cython.cimports.berge.solver.learning.kernel.linear import add_group
from cython.cimports.berge.solver.learning.kernel.propagation import propagate
from cython.cimports.berge.solver.learning.kernel.state import (
    DECISION,
    GLUE,
    HEADER,
    SIZE,
    Vector,
    Watch_p,
    ints,
    make_true,
    push,
)
from cython.cimports.berge.solver.learning.kernel.store import Store
from cython.cimports.berge.solver.learning.kernel.trail import backtrack, open_level
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.libc.stdlib import free


class Choices:
    def __init__(self, engine: Store, work: i64) -> None:
        """At level 0 and a fixed point. No two choices share an atom."""
        s = self.s = engine.s
        self.arena, self.count = Arena(), 0
        self.candidates = self.links = Vector(cython.NULL, 0, 0)
        self.choice_of, self.excluding = self.arena.ints(s.n_literals), self.arena.take(s.n_literals)
        self.choices = cython.cast(Choice_p, self.arena.take((s.n_literals // 6 + 1) * cython.sizeof(Choice)))
        self.latest, self.implier = self.arena.ints(s.n_literals), self.arena.ints(s.n_literals)
        self.stack = self.arena.ints(s.n_literals)
        with cython.nogil:
            s.work_limit = s.work + work
            self._find(False)
            self._find(True)

    def __dealloc__(self) -> None:
        free(self.candidates.items)
        free(self.links.items)

    def _find(self, propagates: cython.bint) -> cython.int:
        """The choices that binary clauses show come first, since they rule out most candidates for propagation."""
        s = self.s
        self._list_candidates()
        for literal in range(s.n_literals):
            self._probe(literal, propagates)
        for k in range(self.candidates.count):
            place = ints(cython.address(self.candidates))[k]
            if place >= 0 and self._is_candidate(ints(cython.address(s.clauses)) + place):
                self._add(ints(cython.address(s.clauses)) + place)
        return 0

    def _list_candidates(self) -> cython.int:
        s, links = self.s, cython.address(self.links)
        self.candidates.count = links.count = 0
        for literal in range(s.n_literals):
            self.latest[literal] = 0
            watches = cython.cast(Watch_p, s.literals[literal].watches.items)
            for k in range(0 if s.value[literal] else s.literals[literal].watches.count):
                self.excluding[literal] |= watches[k].clause < 0
        place: i32 = 0
        while place < s.clauses.count:
            clause = ints(cython.address(s.clauses)) + place
            if self._is_candidate(clause):
                for k in range(HEADER, HEADER + clause[SIZE]):
                    push(links, self.candidates.count)
                    push(links, self.latest[clause[k]])
                    self.latest[clause[k]] = links.count
                push(cython.address(self.candidates), place)
            place += HEADER + clause[SIZE]
        s.work += s.clauses.count + 10 * cython.cast(i64, links.count) + 4 * cython.cast(i64, s.n_literals)
        return 0

    def _is_candidate(self, clause: i32_p) -> cython.bint:
        for k in range(HEADER, HEADER + clause[SIZE]):
            if not self.excluding[clause[k]] or self.choice_of[clause[k]] or self.choice_of[clause[k] ^ 1]:
                return False
        return not clause[GLUE]

    def _probe(self, literal: i32, propagates: cython.bint) -> cython.int:
        """Strike the candidates in which the literal does not make the others false; all, once the work runs out."""
        s, links, link = self.s, ints(cython.address(self.links)), self.latest[literal]
        if link and not propagates and s.work < s.work_limit:
            self._note_implied(literal)
        while link:
            candidate, link = ints(cython.address(self.candidates)) + links[link - 2], links[link - 1]
            if candidate[0] < 0:
                continue
            if propagates and s.level == 0 and s.work < s.work_limit:
                open_level(s)
                make_true(s, literal, DECISION, 0, 0)
                propagate(s)
            clause = ints(cython.address(s.clauses)) + candidate[0]
            for k in range(HEADER, HEADER + clause[SIZE]):
                if clause[k] != literal and s.value[clause[k]] >= 0 and self.implier[clause[k] ^ 1] != literal:
                    candidate[0] = -1
                    break
        return backtrack(s, 0)

    def _note_implied(self, probed: i32) -> cython.void:
        """Follow only binary clauses, which costs far less than propagation."""
        s, stack = self.s, self.stack
        stack[0] = self.implier[probed] = probed
        count: i32 = 1
        while count:
            count -= 1
            listed = cython.address(s.literals[stack[count]].watches)
            watches = cython.cast(Watch_p, listed.items)
            s.work += 4 + listed.count
            for k in range(listed.count):
                implied = watches[k].blocker
                if watches[k].clause == -1 and self.implier[implied] != probed:
                    self.implier[implied], stack[count] = probed, implied
                    count += 1

    def _add(self, clause: i32_p) -> cython.int:
        self.count += 1
        choice = self.choices + self.count
        choice.size = clause[SIZE]
        for k in range(HEADER, HEADER + clause[SIZE]):
            self.choice_of[clause[k]] = self.count
            choice.literals ^= clause[k]
        return add_group(self.s, clause + HEADER, clause[SIZE])

    def rewrite(self, literals: i32_p, size: i32) -> i32:
        """Shorten a clause of distinct atoms in place. Returns its size, or -1 if an at-most-one implies it."""
        choices, choice_of = self.choices, self.choice_of
        if not self.count:
            return size
        for k in range(size):
            for side in range(2):
                choice = choices + choice_of[literals[k] ^ side]
                choice.n_plain = choice.plain = choice.n_negated = 0
        for k in range(size):
            choice = choices + choice_of[literals[k]]
            choice.n_plain += 1
            choice.plain ^= literals[k]
            choices[choice_of[literals[k] ^ 1]].n_negated += 1
        self.s.work += 6 * size
        kept: i32 = 0
        for k in range(size):
            literal = literals[k]
            choice = choices + choice_of[literal]
            if choice_of[literal ^ 1] and choices[choice_of[literal ^ 1]].n_negated > 1:
                return -1
            if choice_of[literal] and choice.n_negated:  # where the negated one holds, this one does not
                continue
            if choice_of[literal] and choice.n_plain == choice.size - 1:
                literal, choice.n_negated = choice.literals ^ choice.plain ^ 1, 1
            literals[kept] = literal
            kept += 1
        return kept
