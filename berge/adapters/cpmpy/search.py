"""The questions that take several solves, under one time limit: all the solutions, and a core."""

import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import berge
from berge import Expression

Assignment = Mapping[str, Any]

# A few solutions are found by solving again: `berge.solutions` does not learn, and first lists every domain.
_FEW_SOLUTIONS = 4
_FEW_WITH_WIDE_DOMAINS = 500  # and at most a quarter of the widest one's size


class Stopped(Exception):
    """A limit was reached before the answer was complete."""


class Search:
    """The keywords of one call, and its time limit, which runs from now."""

    def __init__(self, time_limit: float | None, settings: Mapping[str, Any]) -> None:
        self.time_limit, self.settings = time_limit, settings
        self._start = time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._start

    def solve(self, network: berge.Network, **keywords: Any) -> berge.Result:
        result = berge.solve(network, time_limit=self._seconds_left(), **self.settings, **keywords)
        if result.interrupted and result.assignment is None:  # a caller might take False for a proof
            raise KeyboardInterrupt
        return result

    def solutions(
        self, network: berge.Network, telling: Sequence[str], first: Assignment, wanted: int | None
    ) -> Iterator[Assignment]:
        """A solution for each assignment of the `telling` variables, starting with a known one. Raises Stopped."""
        yield first
        seen = {tuple(first[name] for name in telling)}
        widest = max((variable.size for variable in network.variables), default=0)
        if wanted is None or wanted > max(_FEW_SOLUTIONS, min(_FEW_WITH_WIDE_DOMAINS, widest // 4)):
            try:
                for solution in berge.solutions(network, time_limit=self._seconds_left(), **self.settings):
                    if (values := tuple(map(solution.assignment.__getitem__, telling))) not in seen:
                        seen.add(values)
                        yield solution.assignment
                return
            except (berge.LimitError, berge.CostOverflowError):
                if self._seconds_left() == 0 or self.settings.get("node_limit") is not None:
                    raise Stopped from None
        yield from self._others(network.copy(), telling, list(seen))

    def core(self, network: berge.Network, literals: Sequence[tuple[str, int]]) -> list[int]:
        """The places of some literals that have no solution together. They are minimal unless a limit is reached."""
        needed: list[int] = []
        candidates = list(range(len(literals)))
        step = max(1, len(candidates) // 2)
        while candidates and self._seconds_left() != 0:
            rest = candidates[step:]
            fixed = fixed_values([literals[k] for k in needed + rest])
            if fixed is None or self.solve(network, fixed=fixed).status == "infeasible":
                candidates, step = rest, min(2 * step, max(1, len(rest)))
            elif step > 1:
                step //= 2
            else:
                needed.append(candidates.pop(0))
        return needed + candidates

    def _others(self, network: berge.Network, telling: Sequence[str], known: list[Any]) -> Iterator[Assignment]:
        """By forbidding each solution in turn, which takes domains of any size."""
        while True:
            for values in known:
                network.add_constraint(Expression.of("or", *(Expression(x) != v for x, v in zip(telling, values))))
            result = self.solve(network)
            if result.status == "infeasible":
                return
            if result.assignment is None or result.interrupted:
                raise Stopped
            yield result.assignment
            known = [[result.assignment[name] for name in telling]]

    def _seconds_left(self) -> float | None:
        return None if self.time_limit is None else max(0, self.time_limit - self.seconds)


def fixed_values(literals: Sequence[tuple[str, int]]) -> dict[str, int] | None:
    """None if two of the literals contradict each other."""
    fixed = dict(literals)
    return fixed if all(fixed[name] == value for name, value in literals) else None
