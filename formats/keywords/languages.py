"""The keywords of automata and grammars."""

from typing import Any

from berge.formats.keywords.call import COST, COUNT, INTEGER, SIGNED_COST, VALUE, Call, Pieces
from berge.formats.scanning.scanner import Column
from berge.functions import Grammar, Regular, WeightedRegular
from berge.model import FORBIDDEN

_SIZE = Column("a count", 0, 2**31 - 1)
_PLAIN_RULE = Column("the type of a rule without a weight", 0, 1)
_ANY_RULE = Column("the type of a rule", 0, 3)


def soft_regular(call: Call) -> Pieces:
    measure = call.word("metric", ("var", "edit") if call.keyword == "sregular" else ("var",))
    weight, n_states = call.read("cost", COST), call.read("nb_states", _SIZE)
    state = Column("a state", 0, n_states - 1)
    starts, ends = call.items("starts", state), call.items("ends", state)
    return [call.make(Regular, n_states, starts, ends, call.rows("transitions", state, VALUE, state), measure, weight)]


def weighted_regular(call: Call) -> Pieces:
    n_states = call.read("nb_states", _SIZE)
    state = Column("a state", 0, n_states - 1)
    starts, ends = call.rows("starts", state, SIGNED_COST), call.rows("ends", state, SIGNED_COST)
    arcs = call.rows("transitions", state, VALUE, state, SIGNED_COST)
    arcs = tuple({arc[:3]: arc for arc in arcs}.values())  # the last of equal ones counts
    if not starts:  # every state is a free start, but only those in use can matter
        starts = tuple((q, 0) for q in sorted({row[0] for row in arcs + ends}))
    return [call.make(WeightedRegular, n_states, starts, ends, arcs)]


def grammar(call: Call) -> Pieces:
    weighted = call.word("metric", ("var", "weight")) == "weight"
    mismatch, n_symbols = call.read("cost", COST), call.read("nb_symbols", _SIZE)
    call.read("nb_values", INTEGER)
    symbol = Column("a non-terminal", 0, n_symbols - 1)
    start = call.read("start", symbol)
    shapes = (symbol, VALUE), (symbol, symbol, symbol)
    terminals, rules = (_typed_rules if call.syntax == "wcsp" else _listed_rules)(call, shapes, weighted)
    return [call.make(Grammar, n_symbols, start, tuple(terminals), tuple(rules), FORBIDDEN if weighted else mismatch)]


def _typed_rules(call: Call, shapes: tuple[tuple[Column, ...], ...], weighted: bool) -> list[Any]:
    """One list, in which the first bit of a rule's type says that it is binary, and the second that it has a weight."""
    lists: list[Any] = [[], []]
    scanner = call.scanner
    for _ in range(call.read("rules", COUNT)):
        kind = scanner.item(_ANY_RULE if weighted else _PLAIN_RULE)
        (rule,) = scanner.rows(shapes[kind & 1], 1)
        lists[kind & 1].append((*rule, scanner.item(COST) if kind & 2 else 0))
    return lists


def _listed_rules(call: Call, shapes: tuple[tuple[Column, ...], ...], weighted: bool) -> list[Any]:
    return [
        call.rows(tag, *shape, COST) if weighted else [(*rule, 0) for rule in call.rows(tag, *shape)]
        for tag, shape in zip(("terminals", "non_terminals"), shapes)
    ]
