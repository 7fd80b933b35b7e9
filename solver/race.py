"""Chooses how to search by trying: the contenders get equal work, in doubling turns, and the best bound stays.

They share their solutions, and the winner keeps its progress, so the losers' work is all that a race costs. Work is
counted, not timed, which makes the choice the same on every run.
"""

import math
from collections.abc import Iterator
from functools import cached_property

from berge.solver.contender import Contender
from berge.solver.engine.loading import Blueprint
from berge.solver.method import Method
from berge.solver.monitor import Monitor
from berge.solver.parallel.driver import usable_cores
from berge.solver.preparation import Prepared
from berge.solver.structure import TreeDecomposition, tree_decomposition
from berge.solver.structure.acyclic import dac_order

FIRST_TURN = 3_000_000  # work; a few milliseconds
LONGEST_RACE = 7  # turns
LONGEST_SOLO = 150_000_000  # work
TREE_GRACE = 4  # turns; the bound of a tree search rises late
WIDEST_SEPARATOR = 32
LARGEST_TREE_COST = 1 << 52  # above it, the accounts of a subproblem could overflow


class Race:
    def __init__(self, prepared: Prepared, monitor: Monitor) -> None:
        self.prepared, self.monitor, self.options = prepared, monitor, monitor.options
        self.blueprint = Blueprint(prepared.model, self.options.globals, smooth=self.options.consistency == "dual")
        self.consistencies: list[str] = [self.options.consistency]
        if self.options.consistency == "auto":
            self.consistencies = _worth_trying(self.blueprint)
        self.order = dac_order(self.blueprint)
        self.cores = self.options.threads or usable_cores()
        self.leader: Contender | None = None

    def run(self) -> Contender:
        """The winner, which may have finished or been stopped."""
        entries = self._entries()
        self.leader = first = next(entries)
        self._announce()
        if first.root_work > FIRST_TURN and first.tree is None and not self.monitor.done():
            first.dive_greedily()
        # The others start only once the first has spent about what the dearest of them needs for its root.
        target = max(FIRST_TURN, 4 * first.root_work + 40 * first.engine.pair_entries * ("dual" in self.consistencies))
        first.advance(target)
        field = [first]
        while not self.monitor.done() and (entry := next(entries, None)):
            field.append(entry)
            self.leader = entry if self.monitor.proved else self.leader
            if entry.tree is None and not self.monitor.done() and self._beats(entry, first, 0):  # the rest can wait
                target = max(target, 2 * entry.root_work)
                self.leader = entry
                entry.advance(target)
        for turn in range(LONGEST_RACE):
            if self.monitor.done() or len(field) == 1:
                break
            field = self._turn(field, target << turn, turn)
        # Other threads can join only once it has settled, and are not kept waiting for long.
        patience = math.inf if self.cores == 1 else max(LONGEST_SOLO, 2 * self.leader.root_work)
        while not self.leader.settled and self.leader.engine.work < patience and not self.monitor.done():
            self.leader.advance(self.leader.engine.work + FIRST_TURN)
        self._announce()
        return self.leader

    def walkover(self, consistency: str) -> Contender:
        """For a search that is taken up again, and has had its race."""
        if consistency in self.consistencies:
            self.consistencies = [consistency]
        self.leader = next(self._entries())
        self.leader.anneal_fully()
        self._announce()
        return self.leader

    def _announce(self) -> None:
        assert self.leader is not None
        self.monitor.strategy = "; ".join([*self.prepared.notes, self.leader.describe()])

    def _turn(self, field: list[Contender], target: int, turn: int) -> list[Contender]:
        """Returns those who stay in."""
        for contender in sorted(field, key=lambda contender: -contender.bound):
            # Of two that are level, the later entry leaves, but not in the first turns.
            earlier = field[: field.index(contender)] if turn > 1 else []
            if any(self._beats(rival, contender, turn, rival in earlier) for rival in field):
                field = [rival for rival in field if rival is not contender]
                continue
            contender.advance(target)
            if self.monitor.done():
                self.leader = contender if self.monitor.proved else self.leader
                return field
        self.leader = max(
            field, key=lambda contender: contender.bound_after(contender.engine.work * self._pace(contender))
        )
        return field

    def _pace(self, contender: Contender) -> float:
        """Tree search keeps to one thread."""
        return 1 if contender.tree is None else 1 / self.cores

    def _beats(self, rival: Contender, contender: Contender, turn: int, on_ties: bool = False) -> bool:
        """Whether the rival had a better bound in half the contender's time, or at its root."""
        alike = rival.method.consistency == contender.method.consistency
        if rival is contender or (contender.tree is not None and alike and turn < TREE_GRACE):
            return False
        work = contender.engine.work / 2 * min(1, self._pace(rival) / self._pace(contender))
        lead = rival.bound_after(work) - contender.bound
        return lead > 0 or (lead == 0 and on_ties)

    def _entries(self) -> Iterator[Contender]:
        """The simplest first, since it wins ties. Each is set up only if the race lasts."""
        forced = self.options.search == "tree"
        for with_tree in [True] if forced else [False, True]:
            if with_tree and not forced and self._tree is None:
                return
            for consistency in self.consistencies[:2] if with_tree else self.consistencies:
                blueprint = self._dual_blueprint if consistency == "dual" else self.blueprint
                method = Method(consistency, self.order, dominance=self.options.presolve)
                yield Contender(blueprint, method, self.monitor, self.prepared.hint, self._tree if with_tree else None)

    @cached_property
    def _dual_blueprint(self) -> Blueprint:
        """Dual ascent gains from implied cliques, and needs automata for its soft minima."""
        model, presolved = self.prepared.model, self.prepared.presolved
        cliques = presolved.cliques if presolved is not None and model.tables.arities.max(initial=0) > 1 else []
        if not cliques and (self.options.consistency == "dual" or not self.blueprint.choice.special):
            return self.blueprint
        model = model.copy()
        model.functions += cliques
        return Blueprint(model, self.options.globals, smooth=True)

    @cached_property
    def _tree(self) -> TreeDecomposition | None:
        """None where it is not asked for and promises little, or cannot be used."""
        options, model = self.options, self.prepared.model
        portable = options.checkpoint is not None or options.cluster is not None  # they deal in plain open nodes
        if options.search not in ("auto", "tree") or portable or self.blueprint.top > LARGEST_TREE_COST:
            return None
        tree = tree_decomposition(model, WIDEST_SEPARATOR, seed=options.seed, should_stop=self.monitor.should_stop)
        return tree if options.search == "tree" or tree.height <= 0.85 * len(model.variables) else None


def _worth_trying(blueprint: Blueprint) -> list[str]:
    if blueprint.top <= 1:  # with hard functions alone there is no cost to gather or split
        return ["fdgac"]
    # An existential support costs a pass over each filter of the variable, which seldom pays on wide ones.
    in_globals = sum(len(function.scope) for function in blueprint.model.functions)
    return ["fdgac", "dual", "edgac"] if 2 * in_globals > len(blueprint.model.tables.scopes) else ["edgac", "dual"]
