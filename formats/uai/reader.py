"""Reads a UAI network as its energy, minus the natural logarithm of the product of its tables."""

import numpy as np

from berge.formats.blocks import dense_block, model_of
from berge.formats.lookalikes import REST_OF_LINE, replace_lookalikes
from berge.formats.names import counted
from berge.formats.source import Source
from berge.formats.uai.orders import Tables, standard_scopes
from berge.formats.uai.scanner import UaiScanner
from berge.model import Model, Units, Variable
from berge.model.origin import Origin

PRECISION = 7  # as in toulbar2


def read(source: Source) -> Model:
    replace_lookalikes(source, f"#{REST_OF_LINE}")
    tables = _scanned(source)
    scopes, are_distributions = standard_scopes(source, tables)
    if source.guessed and not are_distributions:
        source.warn("the entries are read as probabilities, as with --from uai; for logarithms, use --from lg")
    variables = [Variable(f"x{x}", size) for x, size in enumerate(source.paced(tables.sizes.tolist()))]
    model = model_of(source, variables, Units(PRECISION))
    model.add(dense_block(tables.scope_start, scopes, tables.cost_start, tables.costs))
    model.origin = Origin(bayesian=are_distributions and _has_a_table_each(tables))
    return model


def _has_a_table_each(tables: Tables) -> bool:
    """Whether each variable is the child, which is listed last, of exactly one table."""
    if not np.diff(tables.scope_start).all():
        return False
    return np.array_equal(np.sort(tables.scopes[tables.scope_start[1:] - 1]), np.arange(len(tables.sizes)))


def _scanned(source: Source) -> Tables:
    scanner = UaiScanner(source, b"#")
    kind = scanner.word().upper()
    if kind not in (b"MARKOV", b"BAYES"):
        raise scanner.unexpected("MARKOV or BAYES")
    count = scanner.integer("the number of variables")
    source.require("variables", count, scanner.start)
    sizes = scanner.sizes(count)
    source.require("values", int(sizes.sum(dtype="int64")), scanner.start)
    count = scanner.integer("the number of tables")
    source.require("table_entries", count, scanner.start)
    scanner.peek()
    scopes_place = scanner.start
    scope_start, scopes, cost_start = scanner.scopes(count, sizes)
    scanner.peek()
    costs_place = scanner.start
    costs = scanner.energies(cost_start, source.suffix == ".lg", PRECISION)
    if scanner.word():
        source.warn(f"ignored the text after the {counted(count, 'table')} that the header announces", scanner.start)
    return Tables(kind == b"BAYES", sizes, scope_start, scopes, cost_start, costs, PRECISION, scopes_place, costs_place)
