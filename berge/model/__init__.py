"""The network as every other part sees it: variable and value indices, and integer costs to minimise."""

from berge.model.costs import FORBIDDEN, Cost, Units
from berge.model.model import Model
from berge.model.tables import Table, TableBlock
from berge.model.variables import Value, Variable

__all__ = ["FORBIDDEN", "Cost", "Model", "Table", "TableBlock", "Units", "Value", "Variable"]
