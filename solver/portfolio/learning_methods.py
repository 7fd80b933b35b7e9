"""The methods that run on learning engines. Their modules are imported when the first of them starts."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from berge.errors import BergeError
from berge.imports import importing
from berge.model import Model
from berge.solver import tuning
from berge.solver.run.shared_state import SharedState
from berge.solver.run.subsolver import Method, Subsolver, ignore

if TYPE_CHECKING:
    from berge.solver.linear.program import Formulation

_CLASSES = {"descent": "Descent", "cores": "Cores", "neighbourhoods": "Neighbourhoods"}


def program_methods(formulation: "Formulation", shared: SharedState) -> Iterator[Method]:
    """Cores come first and start at once; on a program they take turns with descent."""
    descent, cores, neighbourhoods = (partial(_started, module, formulation, shared) for module in _CLASSES)
    later = tuning.PROGRAM_METHODS_START + tuning.PROGRAM_ENTRY_WORK * len(formulation.program.columns)
    yield Method(cores, on_failure=ignore)
    yield Method(descent, setup=lambda: later, on_failure=ignore)
    yield Method(
        neighbourhoods, setup=lambda: math.inf if shared.best is None else later, complete=False, on_failure=ignore
    )


class LearningMethods:
    """If they come `first`, descent always has a full share: it proves an optimum without raising the bound."""

    def __init__(self, model: Model, shared: SharedState, first: bool) -> None:
        self.model, self.shared, self.first = model, shared, first
        self._descent: Any = None
        self._encoding_work = 0  # an estimate

    def methods(self, on_failure: Callable[[BergeError], None]) -> Iterator[Method]:
        """Only descent's failure matters: the others have the same encoding."""
        descent, cores, neighbourhoods = (partial(self._start, module) for module in _CLASSES)
        yield Method(
            descent,
            self._estimate,
            self._descent_start,
            least_share=self.first,
            finder_share=tuning.FINDER_SHARE,
            on_failure=on_failure,
        )
        yield Method(
            cores,
            setup=partial(self._after_descent, tuning.CORES_START),
            weight=tuning.CORES_WEIGHT,
            least_share=tuning.CORES_SHARE * self.first,
            on_failure=ignore,
        )
        if self.first:
            share = tuning.NEIGHBOURHOODS_SHARE
            yield Method(
                neighbourhoods, setup=self._after_a_solution, complete=False, least_share=share, on_failure=ignore
            )

    def _start(self, module: str) -> Subsolver:
        started = _started(module, self.model, self.shared)
        self._descent = self._descent or started
        return started

    def _estimate(self) -> bool:
        """Descent always applies. A solve that ends before this is asked pays nothing for the estimate."""
        if not self.first:
            self._encoding_work = _encoding_work(self.model)
        return True

    def _descent_start(self) -> float:
        """A network with no solution yet is the likeliest to need learning."""
        times = tuning.ENCODINGS if self.shared.best is not None else 1 / tuning.FINDER_SHARE
        return 0 if self.first else tuning.LEARNING_START + times * self._encoding_work

    def _after_descent(self, work: int) -> float:
        """Only an objective needs more than descent."""
        descent = self._descent
        if descent is None or not descent.encoding_work or not descent.encoding.terms.terms:
            return math.inf
        work += tuning.FURTHER_ENGINE * descent.encoding_work
        return self._descent_start() + work * (1 if self.first else tuning.ENCODINGS)

    def _after_a_solution(self) -> float:
        return math.inf if self.shared.best is None else self._after_descent(tuning.LEARNING_LNS_START)


def _started(module: str, problem: "Model | Formulation", shared: SharedState) -> Subsolver:
    with importing():
        import_module(f"berge.solver.learning.encoding.{'network' if isinstance(problem, Model) else 'formulation'}")
        subsolver = getattr(import_module(f"berge.solver.learning.{module}"), _CLASSES[module])
    started: Subsolver = subsolver(problem, shared.options)
    return started


def _encoding_work(model: Model) -> int:
    tables = model.tables
    places = len(tables.scopes) + sum(len(function.scope) for function in model.functions)
    entries = int((tables.cost_start[tables.body + 1] - tables.cost_start[tables.body]).sum())
    sizes = {function: function.unfolding_size() or sum(function.sizes) for function in dict.fromkeys(model.functions)}
    edges = sum(min(sizes[function], tuning.MOST_CLAUSE_EDGES) for function in model.functions)
    return tuning.ENCODING_WORK * (places + (entries + edges) // 100)
