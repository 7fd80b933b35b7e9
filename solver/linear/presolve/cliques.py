"""Replaces binary clauses and at-most-ones by maximal cliques of the conflict graph that cover them.

Cliques are grown in the neighbourhood of one literal at a time, on a bit matrix whose rows are built when first read.
"""

import cython
from cython.cimports.berge.native import i32, i64, u64_p
from cython.cimports.berge.solver.linear.bits import count_common, next_bit, set_bit
from cython.cimports.berge.solver.linear.presolve.state import (
    OPEN,
    Entry_p,
    Row_p,
    Workspace,
    literal_of,
    only_side,
    size_of,
)
from cython.cimports.berge.solver.native.arena import Arena
from cython.cimports.libc.string import memset

from berge.solver import tuning

COVERED_ENTRY_WORK = cython.declare(i64, tuning.COVERED_ENTRY_WORK)
MOST_NEIGHBOURS = cython.declare(i32, tuning.MOST_CLIQUE_NEIGHBOURS)


def disaggregate(s: Workspace) -> None:
    """A knapsack that only says that one literal excludes all the others becomes binary clauses."""
    pair = cython.declare(i32[2])
    for i in range(s.n_rows):
        row = s.rows[i]
        side: i32 = only_side(s.rows + i)
        if side < 0 or row.unit or not row.boolean or row.span - row.largest > row.slack[side]:
            continue
        n_excluded: i32 = 0
        for k in range(row.start, row.start + row.size):
            n_excluded += size_of(s.entries[k].weight) + row.largest > row.slack[side]
            if size_of(s.entries[k].weight) == row.largest:
                pair[0] = literal_of(s.entries + k, side)
        if n_excluded == row.size:
            for k in range(row.start, row.start + row.size):
                pair[1] = literal_of(s.entries + k, side)
                if pair[1] != pair[0]:
                    s.add_at_most_one(pair, 2)
            s.delete_row(i)
    s.work += 2 * s.n_rows


class CliqueMerger:
    def __init__(self, s: Workspace) -> None:
        self.s, self.arena = s, Arena()
        self.n_sets = self.n_near = 0

    def run(self, work: i64, most_work: i64) -> None:
        """Each entry that is covered earns more work, up to `most_work`."""
        s, arena = self.s, self.arena
        n_seeds: i32 = 0
        for i in range(s.n_rows):
            row: Row_p = s.rows + i
            n_seeds += row.unit and only_side(row) >= 0 and row.slack[only_side(row)] == 1
        if n_seeds == 0:
            return
        self.set_start, self.source = arena.costs(2 * s.n_rows + 1), arena.ints(2 * s.n_rows)
        self.members = arena.ints(s.use_start[2 * s.n_columns])
        for side in range(2 * s.n_rows):
            self._add_set(side)
        self._index_sets()
        most: i64 = min(MOST_NEIGHBOURS, 2 * s.n_columns)
        self.near, self.literals, self.is_built = arena.ints(most), arena.ints(most), arena.take(most)
        self.place, self.hits = arena.ints(2 * s.n_columns), arena.ints(self.n_sets)
        n_words: i64 = (most + 63) // 64
        self.clique = cython.cast(u64_p, arena.costs((2 * most + 2) * n_words))
        self.candidates, self.matrix = self.clique + n_words, self.clique + 2 * n_words
        self.until, self.latest = s.work + work, s.work + most_work
        for literal in range(2 * s.n_columns):
            entered: cython.bint = False
            for k in range(self.literal_start[literal], self.literal_start[literal + 1]):
                if self.source[self.sets[k]] >= 0:
                    if not (s.may_go_on(self.until) and (entered or self._enter(literal))):
                        break
                    entered = True
                    self._extend(self.sets[k])

    def _add_set(self, side: i32) -> cython.void:
        """The Booleans that take over half of the side's slack, and the heaviest other if it fits with none of them."""
        s = self.s
        row: Row_p = s.rows + (side >> 1)
        slack: i64 = row.slack[side & 1]
        if slack == OPEN or 2 * row.largest <= slack:
            return
        end: i64 = self.set_start[self.n_sets]
        lightest: i64 = slack
        other: Entry_p = cython.NULL
        for k in range(row.start, row.start + row.size):
            entry: Entry_p = s.entries + k
            if s.columns[entry.column].upper != 1:
                continue
            if 2 * size_of(entry.weight) > slack:
                self.members[end], end = literal_of(entry, side), end + 1
                lightest = min(lightest, size_of(entry.weight))
            elif not other or size_of(entry.weight) > size_of(other.weight):
                other = entry
        if other and size_of(other.weight) + lightest > slack:
            self.members[end], end = literal_of(other, side), end + 1
        if end - self.set_start[self.n_sets] > 1:
            self.source[self.n_sets] = side >> 1 if row.unit and only_side(row) >= 0 else -1
            self.n_sets += 1
            self.set_start[self.n_sets] = end

    def _index_sets(self) -> cython.int:
        n_members: i64 = self.set_start[self.n_sets]
        start = self.literal_start = self.arena.costs(2 * self.s.n_columns + 1)
        self.sets = self.arena.ints(n_members)
        for k in range(n_members):
            start[self.members[k]] += 1
        for literal in range(2 * self.s.n_columns):
            start[literal + 1] += start[literal]
        for which in range(self.n_sets - 1, -1, -1):
            for k in range(self.set_start[which], self.set_start[which + 1]):
                start[self.members[k]] -= 1
                self.sets[start[self.members[k]]] = which
        self.s.work += 6 * n_members + 4 * self.s.n_rows
        return 0

    def _enter(self, literal: i32) -> cython.bint:
        """Move to its neighbourhood. False if that is too large."""
        for k in range(self.n_near):
            self.place[self.near[k]] = 0
        self.n_near = 0
        for at in range(self.literal_start[literal], self.literal_start[literal + 1]):
            for m in range(self.set_start[self.sets[at]], self.set_start[self.sets[at] + 1]):
                self.s.work += 2
                if not self.place[self.members[m]]:
                    if self.n_near == MOST_NEIGHBOURS:
                        return False
                    self.near[self.n_near], self.is_built[self.n_near] = self.members[m], False
                    self.n_near += 1
                    self.place[self.members[m]] = self.n_near
        self.n_words = (self.n_near + 63) // 64
        return True

    def _conflicts(self, place: i32) -> u64_p:
        bits: u64_p = self.matrix + 2 * place * self.n_words
        if self.is_built[place]:
            return bits
        self.is_built[place] = True
        memset(bits, 0, 16 * self.n_words)
        literal: i32 = self.near[place]
        for at in range(self.literal_start[literal], self.literal_start[literal + 1]):
            which: i32 = self.sets[at]
            self.s.work += 1 + self.set_start[which + 1] - self.set_start[which]
            for m in range(self.set_start[which], self.set_start[which + 1]):
                other: i32 = self.place[self.members[m]] - 1
                if other >= 0 and other != place:
                    set_bit(bits, other)
                    if self.source[which] >= 0:
                        set_bit(bits + self.n_words, other)
        return bits

    def _best_candidate(self) -> i32:
        """The one that leaves the most candidates and covers the most conflicts; -1 without one, or without work."""
        best: i32 = -1
        best_score: i32 = -1
        place: i32 = next_bit(self.candidates, self.n_words, 0)
        n_others: i32 = count_common(self.candidates, self.candidates, self.n_words) - 1
        while place >= 0 and self.s.may_go_on(self.until):
            bits: u64_p = self._conflicts(place)
            score: i32 = count_common(bits, self.candidates, self.n_words)
            if score == n_others:
                return place
            score += count_common(bits + self.n_words, self.clique, self.n_words)
            if score > best_score:
                best, best_score = place, score
            self.s.work += 2 + 3 * self.n_words
            place = next_bit(self.candidates, self.n_words, place + 1)
        return best

    def _extend(self, seed: i32) -> cython.int:
        size: i32 = self.set_start[seed + 1] - self.set_start[seed]
        memset(self.clique, 0, 8 * self.n_words)
        memset(self.candidates, 255, 8 * self.n_words)
        count: i32 = 0
        while True:
            place: i32 = (
                self.place[self.members[self.set_start[seed] + count]] - 1 if count < size else self._best_candidate()
            )
            if place < 0:
                break
            bits: u64_p = self._conflicts(place)
            for k in range(self.n_words):
                self.candidates[k] &= bits[k]
            set_bit(self.clique, place)
            self.literals[count], count = self.near[place], count + 1
            self.s.work += 4 + self.n_words
        if count > size:
            self.s.add_at_most_one(self.literals, count)
        if count == 2:
            self.source[seed] = -1
            return 0
        return self._cover(count, -1 if count > size else seed)

    def _cover(self, count: i32, kept: i32) -> cython.int:
        """Delete the rows whose sets lie within the clique, but for that of set `kept`."""
        for k in range(count):
            literal: i32 = self.literals[k]
            uncovered: u64_p = self._conflicts(self.place[literal] - 1) + self.n_words
            for word in range(self.n_words):
                uncovered[word] &= ~self.clique[word]
            self.s.work += 2 * (self.literal_start[literal + 1] - self.literal_start[literal])
            for at in range(self.literal_start[literal], self.literal_start[literal + 1]):
                which: i32 = self.sets[at]
                self.hits[which] += 1
                if self.source[which] >= 0 and self.hits[which] == self.set_start[which + 1] - self.set_start[which]:
                    if which != kept:
                        self.until = min(self.latest, self.until + COVERED_ENTRY_WORK * self.hits[which])
                        self.s.delete_row(self.source[which])
                    self.source[which] = -1
        for k in range(count):
            for at in range(self.literal_start[self.literals[k]], self.literal_start[self.literals[k] + 1]):
                self.hits[self.sets[at]] = 0
        return 0
