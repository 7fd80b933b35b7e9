"""The network that users hold."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from berge.model import Model, Value, Variable


class Network:
    _model: Model

    @classmethod
    def _of(cls, model: Model) -> "Network":
        network = cls()
        network._model = model
        return network

    @property
    def variables(self) -> Sequence[Variable]:
        return self._model.variables[: self._model.n_declared]

    def cost(self, assignment: Mapping[str, Value] | Sequence[int]) -> int | Decimal | float:
        if isinstance(assignment, Mapping):
            assignment = [variable.index_of(assignment[variable.name]) for variable in self.variables]
        return self._model.units.outer(self._model.cost(assignment))
