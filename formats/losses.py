"""The notes of writers whose format cannot hold a network's units, names or bound, and on names that mislead."""

import numpy as np

from berge.formats.files import suffixes
from berge.formats.names import counted, examples, listed_names
from berge.formats.registry import Format, by_suffix
from berge.model import Model, Units
from berge.model.tables import Int64s, TableBlock

_TOULBAR2_SUFFIXES = {"wcsp": ".wcsp", "cfn": ".cfn", "uai": ".uai", "lg": ".LG", "wcnf": ".wcnf"}


def table_shifts(block: TableBlock) -> tuple[Int64s, int]:
    """What to take off each body's costs so that none is negative, and the total over the tables."""
    least = np.minimum(block.extents()[0], 0)
    shifts = np.zeros(len(block.default), np.int64)
    shifts[block.body] = least
    return shifts, sum(least[least < 0].tolist())


def units_notes(format_name: str, units: Units, offset: int) -> list[str]:
    """How to get the user's number back, when the inner cost is the written one plus `offset`."""
    if units == Units() and not offset:
        return []
    return [
        f"{format_name} holds only whole, non-negative costs to minimise: original = sign * written / scale + offset, "
        f"with sign {-1 if units.maximize else 1}, scale {10**units.precision} and offset {units.text(offset)}"
    ]


def lost_names_notes(format_name: str, model: Model, function_names: list[str], first_number: int = 0) -> list[str]:
    declared = model.variables[: model.n_telling]
    variables = [variable.name for x, variable in enumerate(declared, first_number) if variable.name != f"x{x}"]
    values = [variable.name for variable in declared if listed_names(variable)]
    functions = [name for name in (*(model.tables.names or ()), *function_names) if name]
    lost = [
        f"{whose}{counted(len(names), noun)} ({examples([repr(name) for name in names[:4]])})"
        for whose, noun, names in (
            ("", "variable", variables),
            ("the values of ", "variable", values),
            ("", "function", functions),
        )
        if names
    ]
    return [f"{format_name} holds no names, only positions: lost those of {'; '.join(lost)}"] if lost else []


def lost_bound_notes(format_name: str, model: Model) -> list[str]:
    """For formats without a bound on the total, which forbid only the tuples that reach it alone."""
    if model.top is None or model.extent()[1] < model.top:
        return []
    bound = model.units.text(model.top)
    return [
        f"{format_name} holds no bound on the total: assignments that are no better than {bound} may now be allowed"
    ]


def plain_variable_notes(model: Model) -> list[str]:
    """For formats that cannot tell added variables from the user's."""
    notes = []
    if model.n_auxiliary:
        added = counted(model.n_auxiliary, "added variable")
        notes.append(f"the file does not mark its {added}, so a solution may be counted or listed several times")
    if model.n_hidden:
        hidden = counted(model.n_hidden, "variable")
        notes.append(f"the {hidden} that the reader added follow the declared ones, as ordinary ones")
    return notes


def suffix_notes(path: str, written: Format) -> list[str]:
    """For a name that would have the file read as another format, by berge or by toulbar2."""
    suffix, packing = suffixes(path)
    implied = by_suffix(suffix)
    if implied is None:
        return []
    if implied != written and written.suffixes:
        return [f"the suffix says {implied.name}, so reading this file takes --from {written.name}"]
    spelled = path[: len(path) - len(packing)][-len(suffix) :]
    known = _TOULBAR2_SUFFIXES.get(written.name, spelled)
    return [] if spelled == known else [f"toulbar2 knows {written.name} only by the suffix {known}, not {spelled}"]
