"""What a brancher has learnt, for one on another engine of the same blueprint and method."""

from typing import Any

import cython
import numpy as np
from cython.cimports.berge.native import i64, i64_view
from cython.cimports.berge.solver.filters.base import Filter
from cython.cimports.berge.solver.search.branching import Brancher


def experience(brancher: Brancher) -> Any:
    s = brancher.s
    array = np.empty(2 * s.n_vars + s.n_arcs + s.n_filters + 2, np.int64)
    out: i64[::1] = array
    for k in range(s.n_vars):
        out[2 * k], out[2 * k + 1] = s.vars[k].weight, brancher.preferred[k]
    for k in range(s.n_arcs):
        out[2 * s.n_vars + k] = s.arcs[k].weight
    for k in range(s.n_filters):
        out[2 * s.n_vars + s.n_arcs + k] = cython.cast(Filter, s.filters[k]).weight
    array[len(array) - 2 :] = brancher.insistent, brancher.split_above
    return array


def inherit(brancher: Brancher, learnt: i64_view) -> None:
    s = brancher.s
    for k in range(s.n_vars):
        s.vars[k].weight, brancher.preferred[k] = learnt[2 * k], learnt[2 * k + 1]
    for k in range(s.n_arcs):
        s.arcs[k].weight = learnt[2 * s.n_vars + k]
    for k in range(s.n_filters):
        cython.cast(Filter, s.filters[k]).weight = learnt[2 * s.n_vars + s.n_arcs + k]
    brancher.insistent, brancher.split_above = learnt[len(learnt) - 2], learnt[len(learnt) - 1]
