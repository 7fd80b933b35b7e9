"""Any weighted context-free grammar in Chomsky normal form, with every non-empty word at the same least cost."""

import heapq
import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeAlias

from berge.errors import CostOverflowError
from berge.model import FORBIDDEN


class Letter(NamedTuple):
    number: int


# A head, a body of letters and other heads, and a finite cost >= 0.
Rule: TypeAlias = tuple[Hashable, tuple[Hashable, ...], int]


class NormalForm(NamedTuple):
    """As `functions.Grammar` takes it."""

    n_symbols: int
    start: int
    terminals: tuple[tuple[int, int, int], ...]
    rules: tuple[tuple[int, int, int, int], ...]


def normal_form(rules: Sequence[Rule], start: Hashable) -> NormalForm:
    # Cutting bodies to two symbols first keeps the removal of empty words linear.
    short = _shortened(rules)
    empty = _empty_costs(short)
    units: dict[Hashable, list[tuple[Hashable, int]]] = defaultdict(list)
    pairs: dict[Hashable, list[Rule]] = defaultdict(list)
    for head, body, cost in short:
        if len(body) == 1:
            units[head].append((body[0], cost))
        elif body:
            pairs[head].append((head, body, cost))
            units[head] += [(kept, cost + empty[gone]) for kept, gone in (body, body[::-1]) if gone in empty]

    # A letter inside a body is a symbol like any other, which reaches itself at no cost.
    numbers: dict[Hashable, int] = {start: 0}
    symbols, terminals = [start], []
    binary: dict[tuple[int, int, int], int] = {}
    for number, symbol in enumerate(symbols):  # grows as bodies name more symbols
        for reached, distance in _distances(symbol, units).items():
            if isinstance(reached, Letter):
                terminals.append((number, reached.number, distance))
            for _, (left, right), cost in pairs[reached]:
                for child in (left, right):
                    if numbers.setdefault(child, len(symbols)) == len(symbols):
                        symbols.append(child)
                key = number, numbers[left], numbers[right]
                binary[key] = min(binary.get(key, distance + cost), distance + cost)
    if max([0, *binary.values(), *(cost for _, _, cost in terminals)]) >= FORBIDDEN:
        raise CostOverflowError("the costs of the grammar do not fit in 64-bit integers")
    return NormalForm(len(symbols), 0, tuple(terminals), tuple((*key, cost) for key, cost in binary.items()))


def _shortened(rules: Sequence[Rule]) -> list[Rule]:
    """The tail of a long body becomes a symbol, which equal tails share."""
    short: list[Rule] = []
    tails: dict[tuple[Hashable, ...], object] = {}
    for head, body, cost in rules:
        while len(body) > 2:
            if body[-2:] not in tails:
                tails[body[-2:]] = object()
                short.append((tails[body[-2:]], body[-2:], 0))
            body = (*body[:-2], tails[body[-2:]])
        short.append((head, body, cost))
    return short


def _empty_costs(rules: Sequence[Rule]) -> dict[Hashable, int]:
    """The cheapest derivation of the empty word, for the symbols that have one."""
    empty: dict[Hashable, int] = {}
    improved = True
    while improved:
        improved = False
        for head, body, cost in rules:
            if all(symbol in empty for symbol in body):
                total = cost + sum(empty[symbol] for symbol in body)
                if total < empty.get(head, math.inf):
                    empty[head], improved = total, True
    return empty


def _distances(source: Hashable, units: dict[Hashable, list[tuple[Hashable, int]]]) -> dict[Hashable, int]:
    """The cheapest way to rewrite a symbol as each single other one."""
    distances: dict[Hashable, int] = {}
    queue, pushed = [(0, 0, source)], 0
    while queue:
        distance, _, symbol = heapq.heappop(queue)
        if symbol not in distances:
            distances[symbol] = distance
            for other, cost in units[symbol]:
                pushed += 1
                heapq.heappush(queue, (distance + cost, pushed, other))
    return distances
