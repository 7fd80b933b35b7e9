"""Reads a UAI network as its energy, minus the natural logarithm of the product of its tables."""

import os

from berge.formats.blocks import dense_block, model_of
from berge.formats.files import load, suffixes
from berge.formats.names import counted
from berge.formats.number_cursor import Cursor
from berge.formats.source import Source
from berge.model import FORBIDDEN, Model, Table, Units, Variable

PRECISION = 7  # as in toulbar2


def read(source: Source) -> Model:
    cursor = Cursor(source, b"#")
    if cursor.word().upper() not in (b"MARKOV", b"BAYES"):
        raise cursor.unexpected("MARKOV or BAYES")
    count = cursor.integer("the number of variables")
    source.require("variables", count, cursor.start)
    sizes = cursor.sizes(count)
    source.require("values", int(sizes.sum(dtype="int64")), cursor.start)
    count = cursor.integer("the number of tables")
    source.require("table_entries", count, cursor.start)
    scope_start, scopes, cost_start = cursor.scopes(count, sizes)
    costs = cursor.energies(cost_start, source.suffix == ".lg", PRECISION)
    if cursor.word():
        source.warn(f"ignored the text after the {counted(count, 'table')} that the header announces", cursor.start)
    model = model_of(source, [Variable(f"x{x}", size) for x, size in enumerate(sizes.tolist())], Units(PRECISION))
    model.add(dense_block(scope_start, scopes, cost_start, costs))
    if path := _evidence_path(source.path):
        _observe(load(path, source.limits), model)
    return model


def _evidence_path(path: str) -> str | None:
    """By convention, the evidence for `a.uai` or `a.uai.gz` is `a.uai.evid`."""
    candidates = [path, path[: len(path) - len(suffixes(path)[1])]]
    return next((f"{stem}.evid" for stem in candidates if os.path.isfile(f"{stem}.evid")), None)


def _observe(source: Source, model: Model) -> None:
    """Fix the observed variables. The format of 2010 puts the number of samples first, which makes the length even."""
    cursor = Cursor(source, b"#")
    length = sum(1 for _ in iter(cursor.word, b""))
    if not length:
        return
    cursor = Cursor(source, b"#")
    if length % 2 == 0:
        cursor.integer("1 sample of evidence, or a count and that many pairs", 1, 1)
    count = (length - 1) // 2
    cursor.integer(f"{count}, the number of pairs that follow", count, count)
    observed: dict[int, int] = {}
    for _ in range(count):
        x = cursor.integer(f"a variable index below {len(model.variables)}", 0, len(model.variables) - 1)
        size = model.variables[x].size
        value = cursor.integer(f"a value index below {size}", 0, size - 1)
        if observed.setdefault(x, value) != value:
            raise cursor.unexpected(f"{observed[x]}, the value already observed for variable {x}")
    for x, value in observed.items():
        model.add(Table.sparse([x], [[value]], [0], FORBIDDEN))
    if observed:
        source.warn(f"this evidence was applied, and fixes {counted(len(observed), 'variable')}")
