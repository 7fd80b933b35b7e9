"""Exact sums by bucket elimination: log Z, all marginals, and counts."""

import itertools
import math
from collections.abc import Generator, Iterator
from contextlib import ExitStack
from typing import Any

import numpy as np

from berge.imports import importing
from berge.model.tables import Int32s, offsets
from berge.solver import tuning
from berge.solver.inference.elimination.evaluation import Evaluation
from berge.solver.inference.elimination.leaves import Leaves, Tree, scope_bits
from berge.solver.inference.elimination.planning import CALL_WORK, Conditioning, conditioned, searched_tree
from berge.solver.inference.elimination.program import Arithmetic  # type: ignore[attr-defined]
from berge.solver.inference.elimination.totals import Total
from berge.solver.inference.interface import NO_SOLUTION, Estimate, Factors, Request, Sum, Summation

IMPOSSIBLE = Estimate(0, 0, -math.inf, -math.inf, NO_SOLUTION)


def eliminate(factors: Factors, request: Request) -> Summation:
    """It ends without a sum if the network is far too wide, or has a sparse table that is too large to make dense."""
    if not factors.sizes.all():
        yield IMPOSSIBLE
        return
    tables = factors.tables
    bits = scope_bits(factors.sizes, tables.scope_start, tables.scopes)
    if bits[tables.sparse[tables.body] > 0].max(initial=0) > math.log2(tuning.LARGEST_DENSIFIED) + 1e-3:
        return
    runs = 1 + 3 * request.marginals + 6 * request.count  # the work, over that of log Z alone
    tree = yield from searched_tree(Leaves.of(factors), request.seed, runs, tuning.MOST_TREE_SEARCH)
    if tree is not None:
        with ExitStack() as stack:
            yield from _Elimination(factors, request, tree, stack).run()


class _Elimination:
    def __init__(self, factors: Factors, request: Request, tree: Tree, stack: ExitStack) -> None:
        self.factors, self.request, self.tree, self.stack = factors, request, tree, stack
        self.lower, self.upper, self.work_left = -math.inf, math.inf, math.inf
        self.pool: Any = None

    def run(self) -> Summation:
        total = None
        for arithmetic in (Arithmetic.SCALED, Arithmetic.EXTENDED):
            plan = yield from conditioned(self.tree, self.factors.sizes, self.request, arithmetic)
            if plan is None or (total := (yield from self._weigh(plan))):
                break
        if total is None:
            return
        count = (yield from self._count(total)) if self.request.count else None
        if count is not None or not self.request.count:
            yield Estimate(0, 0, self.lower, self.upper, Sum(total.log(), count, total.marginals))

    def _weigh(self, plan: Conditioning) -> Generator[Estimate, None, Total | None]:
        """None if scaled doubles would lose a term."""
        sizes, total = self.factors.sizes, Total(self.factors.scale)
        evaluation = Evaluation(self.factors, plan.program, total.rate, self.request.threads)
        first_value = offsets(sizes)[:-1]
        # Rounding the rate moves log Z by its own size and the entropy, times the error.
        roundings = plan.program.roundings + 4 * plan.cases + 8 * float(np.log2(sizes).sum())
        for values in self._cases(plan):
            yield from self._evaluate(evaluation, values)
            if evaluation.lost:
                return None
            mantissa, exponent, cost = evaluation.result()
            if mantissa:
                marginals = evaluation.marginals.copy() if self.request.marginals else None
                if marginals is not None:
                    marginals[(first_value + values)[values >= 0]] = 1
                total.add(mantissa, exponent, cost, marginals)
                self.lower = max(self.lower, total.bounds(roundings)[0])
        self.upper = total.bounds(roundings)[1]
        return total

    def _count(self, total: Total) -> Generator[Estimate, None, int | None]:
        """Doubles are exact below 2^53. Beyond, they tell how many words the integers need."""
        if self.upper < 52.9 * math.log(2):
            return int(math.ldexp(total.mantissa, total.exponent))
        request, words = self.request._replace(marginals=False), int(self.upper / math.log(2) + 1) // 64 + 1
        plan = yield from conditioned(self.tree, self.factors.sizes, request, Arithmetic.INTEGER, words)
        if plan is None:
            return None
        evaluation, count = Evaluation(self.factors, plan.program, 0.0, request.threads), 0
        for values in self._cases(plan):
            yield from self._evaluate(evaluation, values)
            count += evaluation.result()[0]
        return count

    def _cases(self, plan: Conditioning) -> Iterator[Int32s]:
        """Each variable's value, or -1 if it is summed over."""
        sizes = self.factors.sizes
        values = np.where(sizes > 1, -1, 0).astype(np.int32)
        for done, case in enumerate(itertools.product(*map(range, sizes[plan.variables]))):
            self.work_left = plan.work * (1 - done / plan.cases)
            values[plan.variables] = case
            yield values

    def _evaluate(self, evaluation: Evaluation, values: Int32s) -> Summation:
        evaluation.start(values)
        yield self._spent(CALL_WORK)
        while not evaluation.finished:
            if work := evaluation.advance(tuning.ELIMINATION_STEP_WORK):
                yield self._spent(work)
            else:
                yield from self._large_product(evaluation)

    def _large_product(self, evaluation: Evaluation) -> Summation:
        """Each thread has its own rows, and does a part of their terms in each step."""
        passes, rows, terms, work = evaluation.open_large()
        n_terms, threads = passes * rows * terms, min(self.request.threads, rows)
        part = math.ceil(n_terms * tuning.ELIMINATION_STEP_WORK / work)
        ends = [rows * thread // threads * terms for thread in range(threads + 1)] if threads > 1 else [0, n_terms]
        for start in range(0, n_terms, ends[-1]):
            for at in range(start, start + ends[-1] - ends[-2], part):  # the last thread has the most rows
                parts = [(k, at + ends[k], min(at + ends[k] + part, start + ends[k + 1])) for k in range(threads)]
                others = [self._pool().submit(evaluation.do_part, *other) for other in parts[1:]]
                evaluation.do_part(*parts[0])
                for other in others:
                    other.result()
                yield self._spent(work * sum(max(last - first, 0) for _, first, last in parts) / n_terms)
                if evaluation.lost:
                    return
        evaluation.close_large()

    def _pool(self) -> Any:
        if self.pool is None:
            with importing():
                from concurrent.futures import ThreadPoolExecutor
            self.pool = self.stack.enter_context(ThreadPoolExecutor(self.request.threads - 1, "berge-elimination"))
        return self.pool

    def _spent(self, work: float) -> Estimate:
        self.work_left = max(self.work_left - work, 0)
        return Estimate(int(work), self.work_left, self.lower, self.upper)
