"""From the statements of an opb file to a network."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from berge.formats.blocks import model_of, named_booleans, one_row_block
from berge.formats.lookalikes import REST_OF_LINE, replace_lookalikes
from berge.formats.names import counted
from berge.formats.opb.parser import Parser, Product, Row
from berge.formats.source import Source
from berge.functions import HARD, Linear, Penalty, Target
from berge.model import FORBIDDEN, Model, Units
from berge.model.costs import stored
from berge.model.origin import Origin
from berge.model.rows import RowBlock
from berge.model.tables import Int32s, offsets

_COUNT = re.compile(rb"#(variable|constraint)=[ \t]*(\d{1,30})")


def read(source: Source) -> Model:
    replace_lookalikes(source, rf"(?:^|;)[ \t]*+\*{REST_OF_LINE}")
    header = re.match(rb"\s*\*[^\r\n]*", source.data)
    announced = {found[1].decode(): int(found[2]) for found in _COUNT.finditer(header[0] if header else b"")}
    source.require("variables", announced.get("variable", 0), 0)
    parser = Parser(source)
    parser.statements()
    names, variables = _ordered(source, parser.scanner, announced.get("variable", 0))
    source.require("variables", len(names))
    actual = {"variable": len(names), "constraint": len(parser.rows) + parser.scanner.n_rows}
    if wrong := [noun for noun, count in announced.items() if count != actual[noun]]:
        claims = " and ".join(counted(announced[noun], noun) for noun in wrong)
        source.warn(f"the header announces {claims}, but the file has {' and '.join(str(actual[n]) for n in wrong)}", 0)
    costs = [number for number, _ in parser.objective] + [row.weight for row in parser.rows if row.weight]
    precision = max((number.decimals for number in (*costs, parser.top) if number), default=0)
    model = model_of(source, named_booleans(source.paced(names)), Units(precision, parser.maximize))
    if "variable" not in announced and names != parser.scanner.names:
        model.origin = Origin(appearance_order=variables.tolist())
    model.top = parser.top.at(precision) if parser.top else None
    *fields, weight_places = parser.scanner.row_arrays()
    rows = RowBlock(*fields)
    is_soft, scale = rows.penalties < FORBIDDEN, min(10**precision, FORBIDDEN)
    too_large = weight_places[is_soft & (rows.penalties > (FORBIDDEN - 1) // scale)].tolist()
    too_large += [number.offset for number in source.paced(costs) if abs(number.at(precision)) >= FORBIDDEN]
    if too_large:
        raise source.error(f"expected a cost that fits in 62 bits with {precision} decimals", min(too_large))
    np.multiply(rows.penalties, scale, out=rows.penalties, where=is_soft)
    _Builder(model, source).build(parser, variables, replace(rows, variables=variables[rows.variables]))
    return model


def _ordered(source: Source, scanner: Any, announced: int) -> tuple[list[str], Int32s]:
    """The variables' names, and the variable of each name that the scanner has.

    x1, x2... come in the order of their numbers, with the unused ones that the header counts; others as they appear.
    """
    names, numbers = scanner.names, scanner.places_and_numbers()[1]
    variables = np.arange(len(names), dtype=np.int32)
    if (numbers < 0).any():
        return names, variables
    if len(names) < announced and ((numbers >= 1) & (numbers <= announced)).all():
        return [f"x{number}" for number in source.paced(range(1, announced + 1))], (numbers - 1).astype(np.int32)
    order = np.argsort(numbers, kind="stable")
    variables[order] = variables.copy()
    return list(map(names.__getitem__, order.tolist())), variables


class _Builder:
    """Adds the statements that the parser has read itself to those of the scanner."""

    def __init__(self, model: Model, source: Source) -> None:
        self.model, self.source = model, source
        self.numbers: dict[str, int] = {}
        self.products: dict[Product, int] = {}
        self.tuples: list[list[tuple[int, int]]] = []
        self.costs: list[int] = []

    def build(self, parser: Parser, variables: Int32s, scanned: RowBlock) -> None:
        precision, sign = self.model.units.precision, -1 if parser.maximize else 1
        if parser.objective or parser.rows:
            self.numbers = dict(zip(parser.scanner.names, variables.tolist()))
        for coefficient, product in self.source.paced(parser.objective):
            if _is_possible(product):
                self._charge(self._pairs(product), coefficient.at(precision) * sign)
        done = 0
        for row in self.source.paced(parser.rows, 256):
            self.model.functions += scanned.functions[done : row.n_scanned]
            done = row.n_scanned
            self._add_row(row, HARD if row.weight is None else Penalty("step", row.weight.at(precision)))
        if self.model.functions:
            self.model.functions += scanned.functions[done:]
        else:
            self.model.add(scanned)
        names, values, costs = (np.asarray(part, np.int64) for part in parser.scanned_objective)
        pairs = np.array([pair for pairs in self.source.paced(self.tuples) for pair in pairs], np.int64).reshape(-1, 2)
        arities = np.append(np.ones_like(names), np.array([len(pairs) for pairs in self.tuples], np.int64))
        scopes, values = np.append(variables[names], pairs[:, 0]), np.append(values, pairs[:, 1])
        self.model.add(
            one_row_block(offsets(arities), scopes, values, np.append(sign * costs, np.array(self.costs, np.int64)))
        )

    def _pairs(self, product: Product) -> list[tuple[int, int]]:
        return sorted((self.numbers[name], value) for name, value in product)

    def _charge(self, pairs: list[tuple[int, int]], cost: int) -> None:
        self.tuples.append(pairs)
        self.costs.append(cost)

    def _literal(self, product: Product) -> tuple[int, int]:
        """A variable and a value that stand for a product; a hidden variable if it has several factors."""
        pairs = self._pairs(product)
        if len(pairs) == 1:
            return pairs[0]
        if product not in self.products:
            hidden = self.products[product] = self.model.add_hidden(2)
            self._charge([*pairs, (hidden, 0)], FORBIDDEN)
            for x, value in pairs:
                self._charge([(x, 1 - value), (hidden, 1)], FORBIDDEN)
        return self.products[product], 1

    def _add_row(self, row: Row, penalty: Penalty) -> None:
        decimals = max(number.decimals for number in (row.bound, *(number for number, _ in row.terms)))
        bound = row.bound.at(decimals)
        weights: dict[int, list[int]] = defaultdict(lambda: [0, 0])
        for coefficient, product in row.terms if len(row.terms) < 64 else self.source.paced(row.terms):
            if not product:
                bound -= coefficient.at(decimals)
            elif _is_possible(product):
                x, value = self._literal(product)
                weights[x][value] += coefficient.at(decimals)
        target = {
            b">=": Target(bound, None),
            b">": Target(bound + 1, None),
            b"<=": Target(None, bound),
            b"<": Target(None, bound - 1),
        }.get(row.relation, Target(bound, bound, negated=row.relation == b"!="))
        if weights:
            rows = tuple(map(tuple, weights.values()))
            self.model.add(Linear(tuple(weights), (2,) * len(rows), rows, target=target, penalty=penalty))
        else:
            self._charge([], stored(penalty.charge(target.gap(0))))


def _is_possible(product: Product) -> bool:
    return len(product) < 2 or len({name for name, _ in product}) == len(product)
