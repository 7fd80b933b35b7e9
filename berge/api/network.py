"""The network that users hold."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Self

from berge import functions
from berge.api import checks, combining
from berge.api.base import Scope, domain
from berge.api.checks import Number
from berge.api.constraints import Constraints
from berge.api.counting import Counts
from berge.api.languages import Languages
from berge.api.weighting import weighted
from berge.errors import ModelError
from berge.lowering import lowered
from berge.model import Model, Units, Value, Variable

_MAX_PRECISION = 18


class Network(Counts, Languages, Constraints):
    """Variables, and functions whose costs add up to a total to minimise.

    Costs are exact, with `precision` decimals, and `math.inf` forbids. With `maximize` the total is a score, so
    penalties are negative. A total that is not strictly better than `ub` is forbidden too.

    Methods that add a function check everything first: after an error, the network is as it was.
    """

    def __init__(self, name: str = "", *, precision: int = 0, maximize: bool = False, ub: Number | None = None) -> None:
        if checks.integer("the precision", precision, 0) > _MAX_PRECISION:
            raise ModelError(f"the precision must be at most {_MAX_PRECISION}, not {precision}")
        units = Units(int(precision), checks.instance("maximize", maximize, bool))
        self._model = Model(checks.instance("a name", name, str), units, None if ub is None else units.top(ub))

    @classmethod
    def _of(cls, model: Model) -> Self:
        network = cls()
        network._model = model
        return network

    @property
    def name(self) -> str:
        return self._model.name

    @property
    def precision(self) -> int:
        return self._model.units.precision

    @property
    def maximize(self) -> bool:
        return self._model.units.maximize

    @property
    def ub(self) -> Number | None:
        return None if self._model.top is None else self._model.units.outer(self._model.top)

    def __repr__(self) -> str:
        model = self._model
        counts = f"{model.n_declared} variables, {len(model.tables)} tables, {len(model.functions)} global functions"
        return f"<berge.Network {self.name!r}: {counts}>"

    def copy(self) -> "Network":
        """An independent network. It is cheap: tables are shared."""
        return Network._of(self._model.copy())

    def renamed(
        self, names: Iterable[str] | None = None, values: Iterable[int | Iterable[Value]] | None = None
    ) -> "Network":
        """A copy with the same costs by value index. Each list has an item for each variable: its name, its values."""
        variables, n = list(self.variables), len(self.variables)
        if names is not None:
            listed = [str(checks.instance("a name", name, str)) for name in checks.sequence("the names", names, n)]
            for name, count in Counter(listed).items():
                if not name or count > 1:
                    raise ModelError(f"the name {name!r} is listed twice" if name else "a variable's name is empty")
            variables = [variable._replace(name=name) for variable, name in zip(variables, listed)]
        for x, (size, labels) in enumerate(map(domain, [] if values is None else checks.sequence("values", values, n))):
            if size != variables[x].size:
                raise ModelError(f"{variables[x].name!r} has {variables[x].size} values, not {size}")
            variables[x] = Variable(variables[x].name, size, labels)
        return Network._of(combining.relabelled(self._model, variables))

    def scopes(self) -> list[tuple[str, ...]]:
        """The names of the variables of each function, the tables first."""
        return combining.own_scopes(self._model)

    def cost(self, assignment: Mapping[str, Value] | Sequence[int]) -> Number:
        """The total of a mapping of names to values, or of a sequence of value indices; `math.inf` if forbidden."""
        n = self._model.n_declared
        if isinstance(assignment, Mapping):
            assignment = self._all_indices(assignment)
        return self._model.units.outer(self._model.cost(checks.sequence("the value indices", assignment, n)))

    def is_berge_acyclic(self) -> bool:
        """Whether the incidence graph of the variables and the functions is a forest."""
        from berge.decomposition import is_berge_acyclic

        return is_berge_acyclic(self._model)

    def add_network(
        self,
        network: "Network",
        weight: Number = 1,
        *,
        only: Callable[[tuple[str, ...]], bool] | None = None,
        rounded: bool = False,
    ) -> None:
        """Add `weight` times the total of another network. What its functions forbid stays forbidden.

        Variables are matched by name, and added if they are new. A value that only one network has is forbidden.
        The other's `ub` does not bound the sum, but a cost that reaches it alone forbids.

        `only` gets the names in each scope, and says whether to add that function; a variable that is in none of those
        is not added. With `rounded`, each product is rounded to the precision, where it would be an error.
        """
        other, own = model_of(network).copy(), self._model.units
        if not math.isfinite(checks.real("the weight", weight)):
            raise ModelError(f"the weight must be finite, not {weight}")
        if only is not None and not callable(only):
            raise ModelError(f"only must be a function, not {checks.shown(only)}")
        sign = 1 if own.maximize == other.units.maximize else -1
        factor = sign * Fraction(str(weight)) * Fraction(10) ** (own.precision - other.units.precision)
        other = weighted(other, factor, checks.instance("rounded", rounded, bool))
        other, used = (other, range(len(other.variables))) if only is None else combining.part_of(other, only)
        before = self._model.n_declared
        self._model = combining.joined(self._model, self._named(), other, used, len(network.variables))
        if self._model.n_declared != before:
            self._places = self._declared = None

    def add_spanning_tree(self, scope: Scope, *, name: str = "") -> None:
        """Each variable names its parent, and they form one tree, whose root names itself.

        A variable's values are the names of the scope, in order, or the places 0, 1...
        """
        places, sizes = self._scope(scope)
        self._require_listable(places)
        names = [self._model.variables[x].name for x in places]
        for variable in (self._model.variables[x] for x in places):
            if list(variable.values) not in (names[: variable.size], list(range(len(names)))[: variable.size]):
                raise ModelError(f"the values of {variable.name!r} must be the scope's names, or its places, in order")
        self._post(functions.SpanningTree(places, sizes), name)

    def add_nested(
        self, scope: Scope, network: "Network", low: Number | None = None, high: Number | None = None, *, name: str = ""
    ) -> None:
        """Another network, whose variables stand for the scope, allows it at a total between `low` and `high`.

        That total is in the other network's units, and is not added to this one's.
        """
        places, sizes, inner = self._standing_for(scope, network)
        if inner.n_declared != len(places):
            raise ModelError(f"the nested network has {inner.n_declared} variables, and the scope {len(places)}")
        if low == math.inf or high == -math.inf:
            raise ModelError(f"no total lies between {low} and {high}")
        low, high = None if low == -math.inf else low, None if high == math.inf else high
        best, worst = (high, low) if inner.units.maximize else (low, high)
        least, greatest = inner.extent()
        if best is not None:
            least = max(least, checks.cost(inner.units, best))
        if worst is not None:
            greatest = min(greatest, checks.cost(inner.units, worst))
        inner.units, inner.n_auxiliary = self._model.units, 0  # formats give a nested network no units of its own
        self._post(functions.Nested(places, sizes, inner, least, greatest + 1), name)

    def add_subnetwork(self, scope: Scope, network: "Network", *, name: str = "") -> None:
        """Add a Berge-acyclic network of tables as one global function, with its own DAG-filter.

        Its first variables stand for the scope. The cost is its least total over the others.
        """
        from berge.decomposition.subnetwork import Subnetwork

        places, sizes, inner = self._standing_for(scope, network)
        if not places:
            raise ModelError("a subnetwork needs at least one variable in its scope")
        if inner.units != self._model.units:
            raise ModelError("a subnetwork must have the precision and the sense of the network")
        if inner.functions or inner.top is not None:
            raise ModelError("a subnetwork must have only tables, and no ub")
        if not network.is_berge_acyclic():
            raise ModelError("the subnetwork is not Berge-acyclic: two variables are joined by two paths of tables")
        self._post(Subnetwork(places, sizes, inner), name)

    def _standing_for(self, scope: Scope, network: "Network") -> tuple[tuple[int, ...], tuple[int, ...], Model]:
        places, sizes = self._scope(scope)
        self._require_listable(places)
        inner = model_of(network)
        network._require_listable(range(len(inner.variables)))
        inner = lowered(inner).copy()
        if inner.n_declared < len(places):
            raise ModelError(f"the inner network has {inner.n_declared} variables, and the scope {len(places)}")
        for own, other in zip((self._model.variables[x] for x in places), inner.variables):
            if list(own.values) != list(other.values):
                raise ModelError(f"{other.name!r} stands for {own.name!r}, so it must have the same values, in order")
        return places, sizes, inner


def model_of(network: object) -> Model:
    return checks.instance("the network", network, Network)._model
