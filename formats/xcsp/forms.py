"""A constraint that has been read, as a model for others that have other items, tuples or coefficients."""

from typing import Any

import cython
import numpy as np

from berge.constraints import Clause, CostTable, Count, Distinct, Extension, LinearForm, Soft
from berge.constraints.scopes import set_scope
from berge.formats.xcsp import plain_texts
from berge.model.expressions import OperatorCall

_KINDS = frozenset({Extension, CostTable, LinearForm, Clause, Distinct, Count})

_new_tuple: Any = tuple.__new__  # a named tuple's own constructor is several times slower
_new_object: Any = object.__new__
_set_attribute: Any = object.__setattr__


@cython.final
@cython.cclass
class Form:
    """The `fields` of a constraint of some `kind`, within the Soft `soft` or None. Each item may have a factor."""

    kind: Any
    fields: dict
    soft: Any
    factors: Any

    def __init__(self, kind: Any, fields: dict, soft: Any, factors: Any) -> None:
        self.kind, self.fields, self.soft, self.factors = kind, fields, soft, factors

    def made(self, items: tuple, place: Any, name: Any) -> Any:
        """The constraint on as many other items, or on one other expression."""
        fields = self.fields.copy()
        set_scope(fields, items)
        if self.factors is not None:
            items = tuple([_new_tuple(OperatorCall, ("mul", pair)) for pair in zip(self.factors, items)])
        field = self.kind.OPERANDS[0]
        fields[field] = items[0] if field == "expr" else items
        kind = self.kind
        if self.soft is not None:
            outer: dict = self.soft.__dict__.copy()
            for shared in ("leaves", "scope", "sizes"):
                outer[shared] = fields[shared]
            outer["constraint"] = _instance(kind, fields)
            kind, fields = Soft, outer
        fields["place"], fields["name"] = place, name
        return _instance(kind, fields)

    def varied(self, contents: tuple, n_items: Any) -> Any:
        """The form of an element whose children after its list have other `contents`; None unless those are plain.

        Each content is a tag, a text and attributes. The tags and the names of the attributes must be this form's.
        """
        if self.kind is LinearForm:
            return self._sum(contents, n_items)
        return self._table(contents, n_items) if self.kind is Extension or self.kind is CostTable else None

    def _sum(self, contents: tuple, n_items: Any) -> Any:
        fields, factors = self.fields.copy(), None
        for tag, text, _ in contents:
            if tag == "coeffs":
                factors = plain_texts.integers(text)
                if factors is None or len(factors) != n_items:
                    return None
            else:
                fields["condition"] = plain_texts.condition(text)
        return None if fields["condition"] is None else Form(self.kind, fields, self.soft, factors)

    def _table(self, contents: tuple, n_items: Any) -> Any:
        fields = self.fields.copy()
        numbers: list = []
        costs: list = []
        for _, text, attributes in contents:
            cells = plain_texts.cells(text, n_items)
            if cells is None:
                return None
            numbers += cells
            if self.kind is CostTable:
                cost = plain_texts.cost(dict(attributes)["cost"])
                if cost is None:
                    return None
                costs += [cost] * (len(cells) // n_items)
        fields["rows"] = np.array(numbers, np.int64).reshape(-1, n_items)
        if self.kind is CostTable:
            fields["costs"] = np.array(costs, np.int64)
        return Form(self.kind, fields, self.soft, None)


def _instance(kind: Any, fields: dict) -> Any:
    constraint = _new_object(kind)
    _set_attribute(constraint, "__dict__", fields)
    return constraint


def expression_form(constraint: Any) -> Any:
    """Of a constraint on one expression."""
    soft, inner = (constraint, constraint.constraint) if type(constraint) is Soft else (None, constraint)
    return Form(type(inner), inner.__dict__.copy(), soft, None)


def list_form(constraint: Any, items: Any) -> Any:
    """Of a constraint that was read on a list of items. None if it has variables anywhere else."""
    soft, inner = (constraint, constraint.constraint) if type(constraint) is Soft else (None, constraint)
    if type(inner) not in _KINDS or not items:
        return None
    listed, factors = getattr(inner, inner.OPERANDS[0]), None
    if len(listed) != len(items):
        return None
    if listed != items:
        factors = []
        for term, item in zip(listed, items):
            if not isinstance(term, OperatorCall) or term.op != "mul" or term.args[1:] != (item,):
                return None
            factors.append(term.args[0])
    for operand in inner.operands()[len(items) :] + (factors or []):
        if not isinstance(operand, int):
            return None
    return Form(type(inner), inner.__dict__.copy(), soft, factors)
