"""What every whole constraint offers."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Self

from berge.constraints.scopes import operands_in, set_scope
from berge.functions.base import Function
from berge.model.costs import Cost
from berge.model.expressions import (
    Condition,
    Expr,
    Leaf,
    OperatorCall,
    all_of,
    call,
    evaluate,
    is_partial,
    substituted,
)

_EXPRESSION = (Leaf, OperatorCall, int)


class Place(NamedTuple):
    """The element of a file that declared a constraint. The constraints of one element share one Place."""

    path: str
    tag: str
    line: int
    # Elements with the same pattern say the same of their `arguments`, which are variables with the same domains.
    pattern: int | None = None
    arguments: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Constraint(Function):
    """A function that is stated on expressions, and that lowering turns into tables and globals.

    Its scope is the variables in its leaves. A zero divisor in any of its expressions forbids the assignment.
    """

    whole = True
    # The fields that hold expressions: bare, in conditions or in constraints, within tuples of any depth.
    OPERANDS: ClassVar[tuple[str, ...]] = ("items",)
    PAIRWISE: ClassVar[bool] = False  # whether its expression relates all pairs of operands

    scope: tuple[int, ...] = field(init=False)
    sizes: tuple[int, ...] = field(init=False)
    leaves: tuple[Leaf, ...] = field(init=False)  # distinct, though several may be of one variable
    place: Place | None = field(default=None, kw_only=True)

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __post_init__(self) -> None:
        set_scope(self.__dict__, self.operands())

    def __repr__(self) -> str:
        shown = [repr(getattr(self, each.name)) for each in dataclasses.fields(self) if each.init and not each.kw_only]
        return f"{self.kind}({', '.join(shown)})"

    @property
    def hard(self) -> bool:
        """Whether the cost is 0 where `expression` is not 0, and forbidden elsewhere."""
        return True

    def holds(self, *operands: Any) -> bool:
        """The definition of a hard constraint. It gets the fields of OPERANDS, with a number for each expression."""
        raise TypeError(f"{self.describe()} is not hard")

    def formula(self) -> Expr:
        """`expression`, which need not mention every operand."""
        raise TypeError(f"{self.describe()} is not hard")

    def formula_size(self) -> int:
        """About how many calls `expression` adds to the operands, so that a caller can refuse it unmade."""
        return len(self.operands()) ** (2 if self.PAIRWISE else 1)

    def price(self, *operands: Any) -> Cost:
        """The cost, from what `holds` gets."""
        return 0 if self.holds(*operands) else math.inf

    def expression(self) -> Expr:
        """Not 0 exactly where a hard constraint holds. It may hold the same call in many places."""
        defined = [call("eq", operand, operand) for operand in self.operands() if is_partial(operand)]
        return all_of([self.formula(), *defined]) if defined else self.formula()

    def cost(self, values: Sequence[int]) -> Cost:
        indices = dict(zip(self.scope, values))
        try:
            return self.price(*self._changed(lambda expr: evaluate(expr, indices)))
        except ZeroDivisionError:
            return math.inf

    def extent(self) -> tuple[int, int]:
        return 0, 0

    def operands(self) -> list[Expr]:
        """Every expression that the constraint is stated on."""
        return operands_in(self.own_operands())

    def with_operands(self, change: Callable[[Expr], Expr]) -> Self:
        return dataclasses.replace(self, **dict(zip(self.OPERANDS, self._changed(change))))

    def substituted(self, replacements: Mapping[Leaf, Expr]) -> Self:
        return self.with_operands(lambda expr: substituted(expr, replacements))

    def renumbered(self, mapping: Mapping[int, int] | Sequence[int]) -> Self:
        moved = self.substituted({leaf: Leaf(mapping[leaf.x], leaf.numbers, leaf.own) for leaf in self.leaves})
        if self.place is not None:
            moved.__dict__["place"] = Place(*self.place[:3])
        return moved

    def own_operands(self) -> list[Any]:
        """The fields of OPERANDS."""
        return [getattr(self, name) for name in self.OPERANDS]

    def _changed(self, change: Callable[[Expr], Expr]) -> list[Any]:
        return [_changed(part, change) for part in self.own_operands()]

    @property
    def line(self) -> int | None:
        return None if self.place is None else self.place.line

    def describe(self) -> str:
        if self.name or self.place is None:
            return super().describe()
        return f"<{self.place.tag}> at line {self.place.line}"


def _changed(part: Any, change: Callable[[Expr], Expr]) -> Any:
    if part is None or isinstance(part, int):
        return part
    if isinstance(part, _EXPRESSION):
        return change(part)
    if isinstance(part, Condition):
        return part if isinstance(part.operand, int) else part._replace(operand=change(part.operand))
    if isinstance(part, Constraint):
        return part.with_operands(change)
    return tuple([_changed(member, change) for member in part])
