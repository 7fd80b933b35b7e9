import numpy as np
import pytest
from hypothesis import given

from berge.solver.graph.sweep import sweep_order
from berge.solver.inference.elimination.leaves import Leaves, scope_bits
from berge.solver.inference.elimination.planning import searched_tree
from berge.solver.inference.elimination.trees import Annealer, bucket_tree
from support import seeds
from support.eliminating import grid_edges, on_edges, wide_factors
from support.factor_networks import random_factors


def swept(leaves, seed, from_side=False):
    return sweep_order(len(leaves.sizes), leaves.start, leaves.scopes, seed, from_side)


@given(seeds)
def test_a_sweep_has_every_variable_once(seed):
    leaves = Leaves.of(random_factors(seed))
    assert sorted(swept(leaves, seed, seed % 2)) == list(range(len(leaves.sizes)))


@pytest.mark.parametrize(("diagonals", "width"), [(False, 21), (True, 24)])
def test_a_shuffled_grid_is_swept_at_about_its_width(diagonals, width):
    leaves = Leaves.of(on_edges(400, grid_edges(20, 20, diagonals), [[0, 1], [1, 0]]))
    trees = [bucket_tree(leaves, swept(leaves, seed, diagonals), 2.0**56) for seed in range(4)]
    assert min(scope_bits(leaves.sizes, tree.start, tree.scopes).max() for tree in trees) <= width


@given(seeds)
def test_annealing_keeps_each_scope_to_the_variables_that_are_also_outside(seed):
    leaves = Leaves.of(wide_factors(seed))
    tree = bucket_tree(leaves, swept(leaves, seed), 2.0**56)
    annealer = Annealer(tree, leaves.sizes, seed)
    assert annealer.tree().work == pytest.approx(tree.work)
    annealer.sweep(1.0, 20, 0)
    tree = annealer.tree()
    everywhere = np.bincount(leaves.scopes, minlength=len(leaves.sizes))

    def uses_below(node):
        scope, children = tree.scopes[tree.start[node] : tree.start[node + 1]], tree.children[2 * node : 2 * node + 2]
        uses = np.bincount(scope, minlength=len(everywhere)) if children[0] < 0 else sum(map(uses_below, children))
        assert sorted(scope) == np.flatnonzero((uses > 0) & (uses < everywhere)).tolist()
        return uses

    assert (uses_below(len(tree.start) - 2) == everywhere).all()
    assert Annealer(tree, leaves.sizes, 0).tree().work == pytest.approx(tree.work)


def test_a_searched_tree_is_narrow_on_a_shuffled_grid():
    leaves = Leaves.of(on_edges(400, grid_edges(20, 20), [[0, 1], [1, 0]]))
    search = searched_tree(leaves, 0, 1, 3e6)
    with pytest.raises(StopIteration) as end:
        while True:
            next(search)
    tree = end.value.value
    assert scope_bits(leaves.sizes, tree.start, tree.scopes).max() <= 22
