"""Compiled steps in making a constraint, which a large file takes millions of times."""

from typing import Any

from berge.model.expressions import Condition, Leaf, OperatorCall

_EXPRESSION = (Leaf, OperatorCall, int)


def operands_in(parts: Any) -> list:
    """The expressions that are bare, in conditions or in constraints, within tuples of any depth."""
    found: list = []
    for part in parts:
        if isinstance(part, _EXPRESSION):
            found.append(part)
        elif isinstance(part, Condition):
            found.append(part.operand)
        elif isinstance(part, (tuple, list)):
            found += operands_in(part)
        elif part is not None:
            found += part.operands()
    return found


def set_scope(fields: dict, operands: Any) -> None:
    """Put the `leaves`, `scope` and `sizes` of a constraint in its fields. The leaves come as from `leaves_in`."""
    leaves: dict = {}
    sizes: dict = {}
    seen, pending = set(), [operands]
    for args in pending:  # the list grows as it is read
        for arg in args:
            if isinstance(arg, Leaf):
                leaves[arg], sizes[arg.x] = None, len(arg.numbers)
            elif isinstance(arg, OperatorCall) and id(arg) not in seen:
                seen.add(id(arg))
                pending.append(arg.args)
    fields["leaves"], fields["scope"], fields["sizes"] = tuple(leaves), tuple(sizes), tuple(sizes.values())


def has_simple_operands(constraint: Any) -> bool:
    """Whether each operand is a constant, a leaf, or the product of a constant and one of those."""
    for operand in operands_in([getattr(constraint, name) for name in constraint.OPERANDS]):
        if isinstance(operand, OperatorCall):
            op, args = operand
            if op != "mul" or len(args) != 2 or not isinstance(args[0], int) or isinstance(args[1], OperatorCall):
                return False
    return True
