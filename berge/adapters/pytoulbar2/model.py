"""What a script has built so far: variables, functions, narrowed domains, a bound, and stored copies of these.

Inside, every cost is a whole number of units to minimise, and a variable's values are its integers.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from operator import index
from typing import Any, NamedTuple

import berge
from berge.adapters.pytoulbar2.errors import Contradiction, UnsupportedError, UsageError
from berge.adapters.pytoulbar2.options import Options
from berge.adapters.pytoulbar2.pending import PendingTables
from berge.adapters.pytoulbar2.units import MAX_COST, Units, to_units
from berge.adapters.pytoulbar2.variables import Variable

_SMALL = 5000  # values and functions, up to which each change of a domain is propagated at once


class _Stored(NamedTuple):
    network: berge.Network
    domains: dict[int, Sequence[int]]
    n_variables: int


class Model:
    def __init__(self) -> None:
        self.name = "problem"
        self.options = Options()
        self.variables: list[Variable] = []
        self.places: dict[str, int] = {}
        self.sign = 1  # -1 once a file has asked for a maximum
        self.ub: Units = math.inf  # as the script set it
        self.is_propagating = False  # whether domains show what propagation removes
        self.stored: list[_Stored] = []
        self._network, self._n_declared = berge.Network(), 0
        self._pending = PendingTables()
        self._detached: set[int] = set()  # variables whose functions are yet to be taken out
        self._domains: dict[int, Sequence[int]] = {}  # of the variables that have lost values, or have one
        self._resolution: int | None = None  # that of the costs so far
        self._propagated: list[berge.Propagation | None] = []  # the outcome, if it is known
        self._n_functions: int | None = None

    @property
    def resolution(self) -> int:
        resolution = self.options.decimalPoint
        if not 0 <= index(resolution) <= 17:
            raise UsageError(f"the resolution must be between 0 and 17, not {resolution}")
        if self._resolution not in (None, resolution):
            raise UnsupportedError("the option decimalPoint cannot change once the model has functions")
        return int(resolution)

    @property
    def has_functions(self) -> bool:
        return self._resolution is not None

    def units(self, total: Any) -> Units:
        """A bound on the total, which is in the sense of the file if one was read."""
        return math.inf if abs(total) == math.inf and self.sign < 0 else to_units(self.sign * total, self.resolution)

    def total(self, units: Units) -> float:
        return self.sign * min(units, MAX_COST) / 10**self.resolution

    def add_variable(self, variable: Variable) -> int:
        if not isinstance(variable.name, str) or not variable.name:
            raise UsageError(f"expected the name of a variable, found {variable.name!r}")
        if variable.name in self.places:
            raise UsageError(f"there is already a variable {variable.name}")
        x = self.places[variable.name] = len(self.variables)
        self.variables.append(variable)
        self._note_holes(x)
        self._propagated.clear()
        return x

    def place(self, variable: Any) -> int:
        x = self.places.get(variable, -1) if isinstance(variable, str) else index(variable)
        if not 0 <= x < len(self.variables):
            raise UsageError(f"there is no variable {variable!r}")
        return x

    def variable(self, variable: Any) -> Variable:
        return self.variables[self.place(variable)]

    def scope(self, variables: Iterable[Any]) -> list[int]:
        places = list(map(self.place, variables))
        if len(set(places)) < len(places):
            raise UsageError(f"a variable is twice in the scope {[self.variables[x].name for x in places]}")
        return places

    def tables(self) -> PendingTables:
        """Where to add small dense tables."""
        if self._detached:
            self.network()
        self._note_function()
        return self._pending

    def editable(self) -> berge.Network:
        """Where to add any other function."""
        if self._detached:
            self.network()
        self._note_function()
        self._declare()
        return self._network

    def network(self) -> berge.Network:
        """The variables and the functions, without the holes and the narrowing of domains."""
        self._declare()
        if self._pending:
            self._pending.move_to(self._network, self.resolution)
        if self._detached:
            self._take_out_detached()
        return self._network

    def narrowed(self) -> berge.Network:
        """A copy of the network, on the domains as they are now."""
        return self._on_domains(self.network().copy())

    def exported(self) -> berge.Network:
        """`narrowed`, in the script's own costs and with its bound."""
        unit = self.sign * Decimal(10) ** -self.resolution
        ub = None if self.ub == math.inf else int(self.ub) * unit
        network = berge.Network(self.name, precision=self.resolution, maximize=self.sign < 0, ub=ub)
        network.add_network(self.narrowed(), unit)
        return network

    def narrow(self, variable: Any, test: Callable[[int, int], bool], value: Any, is_shown: bool = True) -> None:
        """Keep the values that compare so with one, or with its name. Unless shown, a table does it, not the domain."""
        x = self.place(variable)
        value, before = self.variables[x].value(value), self.left(x)
        kept = [other for other in before if test(other, value)]
        if len(kept) < len(before) and is_shown:
            self._domains[x] = kept
            self._propagated.clear()
        elif len(kept) < len(before):
            self.editable().add_table([x], dict.fromkeys(kept, 0), default=math.inf)
        if not kept:
            raise Contradiction(f"{self.variables[x].name} has no value left")

    def left(self, x: int) -> Sequence[int]:
        """The values that the script has not removed."""
        if x in self._detached:
            self.network()
        return self._domains.get(x, self.variables[x].values)

    def domain(self, variable: Any) -> Sequence[int]:
        x = self.place(variable)
        found = self.propagation() if self.is_propagating else None
        return self.left(x) if found is None else found.domains[self.variables[x].name]  # type: ignore[return-value]

    def propagation(self) -> berge.Propagation | None:
        if not self._propagated:
            self._propagated.append(berge.propagate(self.narrowed(), ub=self.ub))
        return self._propagated[0]

    def lower_bound(self) -> Units:
        found = self.propagation()
        return self.ub if found is None else int(found.bound)

    def propagate(self, known: Sequence[int] = ()) -> None:
        """Raise Contradiction if propagation finds one.

        Each propagation starts afresh, so it waits until it is asked for while a `known` solution is still within the
        domains, or the network is large. It never waits once every variable has one value.
        """
        self.is_propagating, domains = True, self._domains
        if len(domains) < len(self.variables) or any(len(values) > 1 for values in reversed(domains.values())):
            if not self._is_small():
                return
            if len(known) == len(self.variables) and all(known[x] in values for x, values in domains.items()):
                return
        if self.propagation() is None:
            raise Contradiction("no solution is left")

    def set_ub(self, ub: Units) -> None:
        if ub != self.ub:
            self.ub = ub
            self._propagated.clear()

    def known_bound(self) -> Units:
        """A lower bound that takes no propagation."""
        found = self._propagated[0] if self._propagated else None
        return int(berge.summary(self.network()).best if found is None else found.bound)

    def detach(self, variables: Iterable[Any]) -> None:
        self._detached.update([self.place(variable) for variable in variables])
        self._propagated.clear()

    def store(self) -> None:
        self.stored.append(_Stored(self.network().copy(), dict(self._domains), len(self.variables)))

    def restore(self, depth: int) -> None:
        """Variables and the bound stay."""
        if not 0 <= depth <= len(self.stored):
            raise UsageError(f"cannot restore the depth {depth} from the depth {len(self.stored)}")
        if depth < len(self.stored):
            self._network, self._domains, self._n_declared = self.stored[depth]
            del self.stored[depth:]
            self._pending, self._detached, self._propagated, self._n_functions = PendingTables(), set(), [], None
            for x in range(self._n_declared, len(self.variables)):
                self._note_holes(x)

    def _note_holes(self, x: int) -> None:
        variable = self.variables[x]
        if len(variable.allowed) < max(2, len(variable.values)):
            self._domains[x] = variable.allowed

    def _note_function(self) -> None:
        if self._resolution != self.options.decimalPoint:
            self._resolution = self.resolution
        self._propagated.clear()
        self._n_functions = None

    def _is_small(self) -> bool:
        if len(self.variables) > _SMALL:
            return False
        if self._n_functions is None:
            self._n_functions = berge.summary(self.network()).n_functions
        return self._n_functions + sum(len(variable.values) for variable in self.variables) <= _SMALL

    def _declare(self) -> None:
        if self._n_declared < len(self.variables):
            _add_variables(self._network, self.variables[self._n_declared :])
            self._n_declared = len(self.variables)

    def _on_domains(self, network: berge.Network) -> berge.Network:
        for x, values in self._domains.items():
            if len(values) < len(self.variables[x].values):
                network.add_table([x], dict.fromkeys(values, 0), default=math.inf)
        return network

    def _take_out_detached(self) -> None:
        """Each such variable keeps only its unary costs, and takes its best value by them."""
        detached = {self.variables[x].name: x for x in self._detached}
        self._detached, self._n_functions = set(), None
        rest, alone = berge.Network(), berge.Network()
        _add_variables(rest, self.variables)
        _add_variables(alone, self.variables)
        rest.add_network(self._network, only=lambda scope: len(scope) < 2 or detached.keys().isdisjoint(scope))
        alone.add_network(self._network, only=lambda scope: len(scope) == 1 and scope[0] in detached)
        self._network = rest
        best: Mapping[str, Any] | None = berge.solve(self._on_domains(alone), threads=1).assignment
        self._domains.update((x, () if best is None else (best[name],)) for name, x in detached.items())


def _add_variables(network: berge.Network, variables: Iterable[Variable]) -> None:
    for values, alike in groupby(variables, lambda variable: variable.values):
        network.add_variables([variable.name for variable in alike], values)
