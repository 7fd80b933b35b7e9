from berge.native cimport i32, i64, i64_view
from berge.solver.filters.base cimport Filter
from berge.solver.search.branching cimport Brancher
