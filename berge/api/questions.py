"""What can be asked of a network. No question changes it, and each imports its own part of the solver."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from berge.api import checks
from berge.api.checks import Number, Path
from berge.api.network import Network, model_of
from berge.api.results import Inference, Result, Solution, inference_of, result_of, solution_of
from berge.errors import ModelError
from berge.limits import MOST_NODES
from berge.model import Model, Value
from berge.solver.options import Approach, BoundConsistency, Consistency, Options, SearchKind, require_choice

if TYPE_CHECKING:
    from berge.solver.queries.explain import Conflict


class Settings(TypedDict, total=False):
    """The keywords that every search takes."""

    ub: Number | None  # only totals strictly better than this count
    fixed: Mapping[str, Value] | None
    time_limit: float | None  # seconds
    node_limit: int | None
    memory_limit: int  # bytes
    threads: int | None
    seed: int
    consistency: Consistency
    globals: Approach
    search: SearchKind
    presolve: bool


def solve(
    network: Network,
    *,
    hint: Mapping[str, Value] | None = None,
    gap: float = 0.0,
    callback: Callable[[Result], bool | None] | None = None,
    checkpoint: Path | None = None,
    cluster: str | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Find a best solution and prove it, or say how far the search got before a limit, the callback or Ctrl-C.

    The values of `hint` are tried first; if they are a whole solution, it is the first one whatever the limits.
    The search stops once the bound is within the fraction `gap` of the cost.
    `callback` sees each better solution, and the state about ten times a second; it stops the search by returning True.
    """
    from berge.solver.queries import solving

    model, options = _request(network, settings)
    _require_callable(callback)
    options = replace(
        options,
        hint={} if hint is None else network._indices("the hint", hint),
        gap=checks.real("the gap", gap),
        observer=None if callback is None else lambda progress: callback(result_of(model, progress)),
        checkpoint=None if checkpoint is None else checks.path(checkpoint),
        cluster=None if cluster is None else checks.instance("the cluster", cluster, str),
    )
    return result_of(model, solving.solve(model, options))


def bound(network: Network, *, consistency: BoundConsistency = "edgac", globals: Approach = "auto") -> Number:
    """What one consistency proves without search: no total is better. `math.inf` when everything is forbidden."""
    from berge.solver.queries import bounding

    model = model_of(network).copy()
    require_choice("consistency", consistency, BoundConsistency)
    require_choice("globals", globals, Approach)
    least = bounding.bound(model, consistency, globals)
    return model.units.outer(math.inf if least is None else least)


def solutions(network: Network, **settings: Unpack[Settings]) -> Iterator[Solution]:
    """Every solution, as it is found and in no set order. Raises LimitError if a limit cuts the list short."""
    from berge.solver.queries import enumeration

    model, options = _request(network, settings)
    return (solution_of(model, *found) for found in enumeration.solutions(model, options))


def count(network: Network, **settings: Unpack[Settings]) -> int:
    """The number of solutions. For a network that was read from a cnf, `ub` is 1 by default, which counts models."""
    from berge.solver.queries import summing

    model, options = _request(network, settings)
    return summing.count(model, summing.with_formula_top(model, options) if settings.get("ub") is None else options)


def infer(
    network: Network,
    *,
    marginals: bool = False,
    temperature: float = 1.0,
    callback: Callable[[Inference], bool | None] | None = None,
    **settings: Unpack[Settings],
) -> Inference:
    """The sum Z over the solutions of exp(-total / temperature), or of exp(total / temperature) when maximising.

    With `marginals`, also each value's share of Z. A limit, the callback or Ctrl-C leaves bounds on Z.
    `callback` sees the bounds about ten times a second; it stops the work by returning True.
    """
    from berge.solver.queries import summing

    model, options = _request(network, settings)
    _require_callable(callback)
    observer = None if callback is None else lambda summary: callback(inference_of(model, summary))
    wanted = checks.instance("marginals", marginals, bool)
    summary = summing.infer(model, options, wanted, checks.real("the temperature", temperature), observer)
    return inference_of(model, summary)


def best(network: Network, k: int, **settings: Unpack[Settings]) -> list[Solution]:
    """The k best solutions, the best first; fewer if there are no more."""
    from berge.solver.queries import enumeration

    model, options = _request(network, settings)
    found = enumeration.best(model, int(k), options) if checks.integer("k", k, 0) else []
    return [solution_of(model, *each) for each in found]


def diverse(network: Network, k: int, distance: int, **settings: Unpack[Settings]) -> Iterator[Solution]:
    """Up to k solutions as they are found, each the best that differs from all earlier ones on `distance` variables."""
    from berge.solver.queries import diversity

    model, options = _request(network, settings)
    found = diversity.diverse(model, checks.integer("k", k, 0), checks.integer("the distance", distance, 1), options)
    return (solution_of(model, *each) for each in found)


def explain(network: Network, **settings: Unpack[Settings]) -> "Conflict | None":
    """A minimal set of functions that have no solution together; None if the network has one."""
    from berge.solver.queries import explain

    return explain.explain(*_request(network, settings))


def _require_callable(callback: object) -> None:
    if callback is not None and not callable(callback):
        raise ModelError(f"the callback must be a function, not {callback!r}")


def _request(network: Network, settings: Mapping[str, Any]) -> tuple[Model, Options]:
    """A snapshot of the network, which callbacks and loops over solutions may then change, and the checked options."""
    model = model_of(network).copy()
    for name in settings:
        checks.choice("a setting", name, Settings.__annotations__)
    plain = {name: value for name, value in settings.items() if name not in ("ub", "fixed") and value is not None}
    for name in plain.keys() & {"node_limit", "memory_limit", "threads", "seed"}:
        plain[name] = checks.integer(name.replace("_", " "), plain[name], 0)
    if "node_limit" in plain:
        plain["node_limit"] = min(plain["node_limit"], MOST_NODES)
    if "time_limit" in plain:
        plain["time_limit"] = checks.real("the time limit", plain["time_limit"])
    checks.instance("presolve", plain.get("presolve", True), bool)
    ub, fixed = settings.get("ub"), settings.get("fixed")
    return model, Options(
        top=None if ub is None else model.units.top(ub),
        fixed={} if fixed is None else network._indices("the fixed values", fixed),
        **plain,
    )
