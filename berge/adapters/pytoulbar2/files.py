"""Reading a file into a model, and writing a model."""

import math
import os
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import berge
from berge.adapters.pytoulbar2.errors import InternalError, UnsupportedError
from berge.adapters.pytoulbar2.model import Model
from berge.adapters.pytoulbar2.units import saturated
from berge.adapters.pytoulbar2.variables import Variable, are_numbers

_ENERGIES = {"uai", "lg"}
_WHOLE = {"wcsp", "cnf", "wcnf"}  # their costs are units of the model's resolution; other formats bring their own
_NAMELESS = {"qpbo", *_WHOLE, *_ENERGIES}  # their variables are matched by place


def read(model: Model, path: Any) -> None:
    """Add a file's variables, functions and bound to the model."""
    suffixes = set(os.path.basename(os.fsdecode(path)).lower().split(".")[1:][-2:])
    is_energy = not _ENERGIES.isdisjoint(suffixes)
    try:
        network = berge.read(path, evidence=(is_energy and model.options.evidence_file) or None)
    except berge.FormatError as error:
        raise InternalError(str(error)) from None
    summary, sign, scale = berge.summary(network), -1 if network.maximize else 1, 10**network.precision
    is_in_units = is_energy or (not network.precision and not _WHOLE.isdisjoint(suffixes))
    if not is_in_units:
        scale = 10 ** adopt_units(model, network.precision, sign)
    if not _NAMELESS.isdisjoint(suffixes):
        network = _by_place(model, network)
    for x in summary.toulbar2_order:
        declare(model, network.variables[x].name, network.variables[x].values)
    include(model, network, sign * scale)
    shift = int(summary.best * scale) if is_energy else 0
    if is_energy:  # toulbar2 counts energies in whole units, from the sum of each table's least
        model.editable().add_table([], -shift)
        model.options.NormFactor = float(scale)
        model.options.markov_log -= shift / scale
    if network.ub is not None:
        model.set_ub(min(model.ub, saturated(int(sign * network.ub * scale) - shift)))
    if model.options.externalUB:  # it is written like the file's own costs, and further decimals are cut off
        ub = Decimal(model.options.externalUB) * (1 if is_in_units else sign * scale)
        model.set_ub(min(model.ub, saturated(int(ub)) if ub.is_finite() else math.inf))
    model.name = os.path.basename(os.fsdecode(path))


def adopt_units(model: Model, resolution: int, sign: int) -> int:
    """Take a resolution and a sense if the model has none yet, and return its resolution."""
    if not model.has_functions:
        ub = None if model.ub == math.inf else model.total(model.ub)
        model.options.decimalPoint, model.sign = resolution, sign
        model.set_ub(math.inf if ub is None else model.units(ub))
    elif resolution > model.resolution or sign != model.sign:
        raise UnsupportedError("a model with functions cannot take on more decimals, or the other sense")
    return model.resolution


def declare(model: Model, name: str, values: Sequence[Any]) -> None:
    """Add a variable of another network, unless the model has it."""
    if name in model.places:
        return
    model.add_variable(Variable(name, values, values) if are_numbers(values) else Variable.of(name, map(str, values)))


def include(
    model: Model, network: berge.Network, weight: Any, only: Callable[[tuple[str, ...]], bool] | None = None
) -> None:
    """Add the functions of a network whose variables the model has, as `weight` units for each 1 of their costs."""
    values = [
        model.variable(v.name).matching(v.values) if v.name in model.places else v.values for v in network.variables
    ]
    model.editable().add_network(network.renamed(values=values), weight, only=only, rounded=True)


def with_words(model: Model) -> berge.Network:
    """`Model.exported`, with the names of the values."""
    network = model.exported()
    words: list[Any] = [variable.all_words() for variable in model.variables]
    return network.renamed(values=words + [variable.values for variable in network.variables[len(words) :]])


def write(model: Model, path: Any, format: str) -> list[str]:
    """Returns the notes on what the format changed."""
    return berge.write(with_words(model) if format == "cfn" else model.exported(), path, format)


def _by_place(model: Model, network: berge.Network) -> berge.Network:
    """The variables of a file without names are the first ones of the model."""
    for x, variable in enumerate(network.variables):
        if x == len(model.variables):
            model.add_variable(Variable(f"x{x}", range(variable.size), range(variable.size), []))
        if len(model.variables[x].values) != variable.size:
            raise InternalError(f"the file gives {model.variables[x].name} another number of values, {variable.size}")
    shared = model.variables[: len(network.variables)]
    return network.renamed([variable.name for variable in shared], [variable.values for variable in shared])
