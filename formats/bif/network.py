"""A Bayesian network as a model: each table is on the parents and then the child, and costs -ln p."""

import re
from array import array
from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np

from berge.formats.bif.conditional import Conditional, Node, row_name
from berge.formats.bif.orders import WholeTable, put_in_rows
from berge.formats.bif.probabilities import checked_sums, costs_of
from berge.formats.blocks import dense_block, model_of
from berge.formats.source import Source, quoted
from berge.model import Model, Units, Variable
from berge.model.origin import Origin
from berge.model.tables import offsets

_OBSERVED = re.compile(rb'[\s"]*+observed\s++([^"]++)')
_MOST_IN_CYCLE = 10  # names in a message


class NetworkBuilder:
    """Names are UTF-8 bytes, and places are offsets into the source."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.numbers: dict[bytes, int] = {}  # of the variables, by name
        self._nodes: list[Node] = []
        self._variables: list[Variable] = []
        self._domains: dict[tuple[bytes, ...], tuple[dict[bytes, int], tuple[str, ...]]] = {}  # equal ones are shared
        self._scopes: dict[int, list[int]] = {}  # by child, in the order of the tables
        self._table_places: dict[int, int] = {}
        self._entries, self._row_places = array("d"), array("q")
        self._whole_tables: list[WholeTable] = []
        self._n_values = self._n_by_default = 0

    def add_variable(self, name: bytes, states: Sequence[bytes], place: int) -> None:
        source = self.source
        if not name or name in self.numbers:
            raise source.error(f"{quoted(name)} is declared twice" if name else "a variable has no name", place)
        if not states or not all(states):
            raise source.error(f"{quoted(name)} has {'a state without a name' if states else 'no states'}", place)
        self._n_values += len(states)
        source.require("variables", len(self._nodes) + 1, place)
        source.require("domain_size", len(states), place)
        source.require("values", self._n_values, place)
        if (key := tuple(states)) not in self._domains:
            indices = {state: index for index, state in enumerate(source.paced(states))}
            if len(indices) < len(states):
                twice = Counter(states).most_common(1)[0][0]
                raise source.error(f"{quoted(name)} has the state {quoted(twice)} twice", place)
            self._domains[key] = indices, tuple(map(bytes.decode, states))
        indices, labels = self._domains[key]
        self.numbers[name] = len(self._nodes)
        self._nodes.append(Node(name, indices, place))
        self._variables.append(Variable(name.decode(), len(labels), labels))

    def note_property(self, name: bytes, text: bytes, place: int) -> None:
        """A variable's properties mean nothing here, but JavaBayes keeps evidence in them."""
        if found := _OBSERVED.match(text):
            pair = f"{name.decode()}={found[1].decode().strip()}"
            self.source.warn(f"the property 'observed' is not taken as evidence; --given {pair} would be", place)

    def conditional(self, names: Sequence[bytes], place: int) -> Conditional:
        """An empty table for a variable and its parents, to be filled and given to `add`."""
        n_entries = 1
        for name in names:
            if name not in self.numbers:
                raise self.source.unexpected("a declared variable", name or b" ", place)
            n_entries *= len(self._nodes[self.numbers[name]].states)
            self.source.require("table_entries", len(self._entries) + n_entries, place)
        if len(set(names)) < len(names):
            twice = Counter(names).most_common(1)[0][0]
            raise self.source.error(f"{quoted(twice)} is twice among a variable and its parents", place)
        if self.numbers[names[0]] in self._scopes:
            raise self.source.error(f"{quoted(names[0])} has a second table", place)
        child, *parents = (self._nodes[self.numbers[name]] for name in names)
        return Conditional(self.source, child, parents, place)

    def add(self, table: Conditional) -> None:
        table.require_every_row()
        child, n_states = self.numbers[table.child.name], len(table.child.states)
        self._scopes[child] = [*(self.numbers[parent.name] for parent in table.parents), child]
        self._table_places[child] = table.place
        if table.whole and table.n_rows > 1 and n_states > 1:
            self._whole_tables.append(WholeTable(len(self._entries), table.n_rows, n_states, table.whole[1]))
        self._n_by_default += table.n_unlisted * n_states  # these take memory, but no text
        self.source.require("decomposition_entries", self._n_by_default, table.place)
        table.append_to(self._entries, self._row_places)

    def model(self, name: bytes, own_slowest: bool) -> Model:
        """`own_slowest`: in a whole table, the format has the variable's own state change slowest, not fastest."""
        source = self.source
        self._require_tables()
        self._refuse_cycle()
        scopes, entries = list(self._scopes.values()), np.frombuffer(self._entries, np.float64)
        put_in_rows(source, entries, self._whole_tables, own_slowest)
        sizes = np.array([variable.size for variable in self._variables], np.int64)
        scope_start, members = offsets(list(map(len, scopes))), np.fromiter(chain.from_iterable(scopes), np.int32)
        n_entries, n_states = np.multiply.reduceat(sizes[members], scope_start[:-1]), sizes[list(self._scopes)]
        first_rows, row_start = offsets(n_entries // n_states), offsets(np.repeat(n_states, n_entries // n_states))

        def described(row: int) -> tuple[str, int]:
            table = int(np.searchsorted(first_rows, row, "right")) - 1
            *parents, child = (self._nodes[x] for x in scopes[table])
            return row_name(child, parents, int(row - first_rows[table])), self._row_places[row]

        sums, cost_start = checked_sums(source, entries, row_start, described), offsets(n_entries)
        costs, precision = costs_of(source, entries, row_start, sums, cost_start)
        model = model_of(source, self._variables, Units(precision))
        if name and name != b"unknown":  # which bnlearn and pgmpy write for none
            model.name = name.decode()
        model.add(dense_block(scope_start, members, cost_start, costs))
        model.origin = Origin(bayesian=True)
        return model

    def _require_tables(self) -> None:
        if not self._nodes:
            raise self.source.error("expected a variable, found none", len(self.source.data))
        if len(self._scopes) < len(self._nodes):
            node = next(node for x, node in enumerate(self._nodes) if x not in self._scopes)
            raise self.source.error(f"{quoted(node.name)} has no table of probabilities", node.place)

    def _refuse_cycle(self) -> None:
        """Remove variables without children until none is left. From any that stays, children lead round a cycle."""
        n_children = Counter(parent for scope in self.source.paced(self._scopes.values()) for parent in scope[:-1])
        leaves = [x for x in self._scopes if x not in n_children]
        for count, x in enumerate(leaves):
            if count % 4096 == 0:
                self.source.report()
            for parent in self._scopes[x][:-1]:
                n_children[parent] -= 1
                if not n_children[parent]:
                    leaves.append(parent)
        if len(leaves) == len(self._nodes):
            return
        child_of = {parent: x for x, scope in self._scopes.items() if n_children[x] for parent in scope[:-1]}
        steps: dict[int, int] = {}
        x = next(iter(child_of))
        while x not in steps:
            steps[x] = len(steps)
            x = child_of[x]
        names = [self._variables[y].name for y in [*list(steps)[steps[x] :], x]]
        if len(names) > _MOST_IN_CYCLE:
            names[_MOST_IN_CYCLE - 2 : -1] = ["..."]
        raise self.source.error(f"the parents form a cycle: {' -> '.join(names)}", self._table_places[x])
