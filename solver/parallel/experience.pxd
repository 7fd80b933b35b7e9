from berge.solver.filters.base cimport Filter
from berge.solver.search.branching cimport Brancher
