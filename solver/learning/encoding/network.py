"""A whole network in one engine: its objective, and the way between its assignments and the engine's."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from berge.constraints import Constraint, Extension, Intension, LinearForm, Objective, Ordered
from berge.constraints.soft import Charge
from berge.errors import CostOverflowError
from berge.functions import Function
from berge.lowering import lowered
from berge.model import Model
from berge.solver import tuning
from berge.solver.learning.encoding.base import Encoding
from berge.solver.learning.encoding.cliques import cliques
from berge.solver.learning.encoding.constraints import is_encoded, post_constraint, post_distinct
from berge.solver.learning.encoding.expressions import Encoder
from berge.solver.learning.encoding.forms import LARGEST, Form, Unsupported, constant, sum_of
from berge.solver.learning.encoding.functions import post_function, post_table
from berge.solver.learning.encoding.machines import post_machines
from berge.solver.run.subsolver import Incumbent


class EncodedNetwork(Encoding):
    def __init__(self, model: Model) -> None:
        """Raises Unsupported."""
        self.model, self.n_variables = model, len(model.variables)
        model = lowered(model, keep=_is_taken_whole)
        self.encoder = encoder = Encoder(model)
        self.engine = encoder.engine
        try:
            _post_all(encoder, model)
        except (RecursionError, CostOverflowError, OverflowError) as error:
            raise Unsupported(str(error)) from None
        self._state_objective(sum_of(encoder.costs))
        if model.top is not None:
            self.require_below(model.top)
        # The views of the model's variables; one with a single value has the constant 0.
        self.views = [next(iter(form.terms), 0) for form in encoder.forms[: self.n_variables]]
        self.starts = list(dict.fromkeys(encoder.starts))
        self._order_decisions()
        self.units, self.resources = encoder.units, encoder.resources

    def _state_objective(self, total: Form) -> None:
        encoder = self.encoder
        self.offset, self.scale = total.constant, math.gcd(*total.terms.values()) or 1
        form = Form({view: weight // self.scale for view, weight in total.terms.items()})
        if len(form.terms) > 1:
            limit = encoder.variable(*encoder.bounds(form))
            encoder.post_at_most(form.plus(limit, -1))
        self.objective = encoder.view(limit if len(form.terms) > 1 else form)
        self.terms = _expanded(encoder, form)  # equal to the objective where that is exact

    def _order_decisions(self) -> None:
        """Tasks first, then the model's other variables, then costs, which aim at their least."""
        costly = {view: self.terms.terms[view] for view in sorted(self.terms.terms, key=self._worst, reverse=True)}
        for view, weight in costly.items():
            self.engine.aim(view ^ (weight < 0), -LARGEST)
        self.engine.aim(self.objective, -LARGEST)
        for view in self.views:
            if view in self.encoder.listed and len(literals := self.encoder.literals(Form({view: 1}))) > 2:
                self.engine.add_domain([literals[number] for number in sorted(literals)])
        others = [view for view in self.views if view not in costly and view != self.objective & ~1]
        self.engine.decide_first([view >> 1 for view in self.starts], [view >> 1 for view in (*others, *costly)])

    def _worst(self, view: int) -> int:
        low, high = self.engine.bounds(view)
        return abs(self.terms.terms[view]) * (high - low)

    def scopes(self) -> Iterator[list[int]]:
        return ([self.views[x] for x in function.scope] for function in (*self.model.tables, *self.model.functions))

    def incumbent(self, lows: Any) -> Incumbent:
        return Incumbent(self.cost_of(int(lows[self.objective])), lows, self)

    def lows_of(self, best: Incumbent) -> Any:
        return best.indices if isinstance(best.space, EncodedNetwork) else None

    def carry(self, values: Mapping[int, int]) -> dict[int, int]:
        return self.numbers(values)

    def lift(self, lows: Any) -> list[int]:
        """The value indices of a solution, from `Engine.lows`."""
        found = []
        for low, form, numbers in zip(lows[self.views].tolist(), self.encoder.forms, self.encoder.numbers):
            found.append(numbers.index(low * sum(form.terms.values()) + form.constant))
        return found

    def numbers(self, indices: Mapping[int, int]) -> dict[int, int]:
        """For some value indices, the value of each variable's view."""
        found = {}
        for x, index in indices.items():
            form = self.encoder.forms[x] if x < self.n_variables else constant(0)
            for view, weight in form.terms.items():
                found[view] = (self.encoder.numbers[x][index] - form.constant) // weight
        return found


def _is_taken_whole(constraint: Constraint) -> bool:
    return constraint.hard or is_encoded(constraint)


def _stage(function: Function) -> int:
    """What narrows domains comes before what may list their values."""
    if isinstance(function, Intension | Extension) and len(function.scope) <= 1:
        return 0
    if isinstance(function, Intension):
        return 1 if getattr(function.expr, "op", "") in ("le", "lt", "ge", "gt", "eq") else 2
    return 1 if isinstance(function, LinearForm | Ordered) else 3 if isinstance(function, Objective | Charge) else 2


def _post_all(encoder: Encoder, model: Model) -> None:
    stages: list[list[Any]] = [[], [], [], []]
    for table in model.tables:
        stages[0 if len(table.scope) <= 1 else 2].append((post_table, table))
        encoder.count(5)
    for function in model.functions:
        stages[_stage(function)].append(
            (post_constraint if isinstance(function, Constraint) else post_function, function)
        )
    for stage in stages:
        for post, function in stage:
            if encoder.engine.refuted:
                return
            post(encoder, function)
            encoder.count(5)
        encoder.engine.propagate(tuning.STEP)
    post_machines(encoder)
    for clique in cliques(encoder, encoder.unequal, lambda view: 1):
        post_distinct(encoder, [Form({view: 1}) for view in clique])
    encoder.link_values()


def _expanded(encoder: Encoder, form: Form) -> Form:
    """Where a variable is the widest in an equation, the other terms stand for it. Cores are found on those."""
    definitions: dict[int, Form] = {}
    for equation, enforcer in encoder.equations:
        if not enforcer and len(equation.terms) > 1 and not form.terms.keys().isdisjoint(equation.terms):
            spans = {view: abs(w) * encoder.size(Form({view: 1})) for view, w in equation.terms.items()}
            widest = max(spans, key=lambda view: (len(form.terms) == 1 and view in form.terms, spans[view]))
            defined = encoder.size(Form({widest: 1})) > 2  # a Boolean is just one more term
            if defined and widest in form.terms and form.terms[widest] % equation.terms[widest] == 0:
                definitions.setdefault(widest, equation)
    parts = [(-form.terms[view] // equation.terms[view], equation) for view, equation in definitions.items()]
    return sum_of([(1, form), *parts])
