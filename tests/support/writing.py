"""Writing a network and reading it back, and reading a text."""

import math
import re
import tempfile
from decimal import Decimal
from pathlib import Path

from berge import formats
from berge.formats import registry
from berge.formats.source import Source
from berge.model import Model, Table
from berge.model.costs import stored
from support import all_costs, tuples
from support.elimination import least_costs


def parsed(text, suffix, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return formats.parse(Source(data, f"sample{suffix}", suffix=suffix, **options), registry.by_suffix(suffix))


def written(model, suffix):
    """The text of the file, and the notes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"out{suffix}"
        notes = formats.write(model, path)
        return path.read_text(encoding="utf-8"), notes


def model_with(sizes, *functions, **options):
    model = Model("m", **options)
    for x, size in enumerate(sizes):
        model.add_variable(f"x{x}", size)
    for function in functions:
        model.add(function)
    return model


def outer_costs(model):
    return [model.units.outer(cost) for cost in all_costs(model).values()]


def restored(number, notes):
    """A written cost in the original units, by the formula in the notes."""
    found = re.search(r"sign (\S+), scale (\d+) and offset (\S+)", "\n".join(notes))
    if found is None or number == math.inf:
        return number
    sign, scale, offset = map(Decimal, found.groups())
    return sign * number / scale + offset


def costs_read_back(model, suffix):
    """What each assignment of the declared variables costs in the written file, in the original units."""
    text, notes = written(model, suffix)
    back = parsed(text, suffix)
    tabulated = back.emptied()
    tabulated.add(back.tables)
    for function in back.functions:
        tabulated.add(Table.dense(function.scope, [stored(function.cost(row)) for row in tuples(function.sizes)]))
    costs = [
        cost if back.top is None or cost < back.top else math.inf
        for cost in least_costs(tabulated, model.n_declared).values()
    ]
    return [restored(back.units.outer(cost), notes) for cost in costs]
