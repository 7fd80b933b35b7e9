import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge import functions as fn
from berge.decomposition.chains import is_deterministic
from berge.errors import LimitError
from berge.model import FORBIDDEN
from berge.unfolding.deterministic import determinised
from support import networks, seeds, tuples

WITH_CHOICES = [networks.regular, networks.weighted_regular, networks.grammar, networks.minimum, networks.diagram]


def result_of(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


@given(seed=seeds, maker=st.sampled_from(WITH_CHOICES), ceiling=st.sampled_from([FORBIDDEN, 3, 12]))
def test_each_word_has_one_path_at_its_cost_below_the_ceiling(seed, maker, ceiling):
    function = networks.function(seed, maker)
    layered = result_of(determinised(function.unfold(), 10**6, ceiling))
    assert is_deterministic(layered)
    for values in tuples(function.sizes):
        assert min(layered.cost(values), ceiling) == min(function.cost(values), ceiling)


def test_an_automaton_that_must_remember_too_much_is_refused():
    """Some 1 is followed by another, 12 places later."""
    waiting = [(q, value, q + 1) for q in range(1, 12) for value in (0, 1)]
    moves = (0, 0, 0), (0, 1, 0), (0, 1, 1), *waiting, (12, 1, 13), (13, 0, 13), (13, 1, 13)
    unfolding = fn.Regular(tuple(range(30)), (2,) * 30, 14, (0,), (13,), moves, "var", FORBIDDEN).unfold()
    with pytest.raises(LimitError, match="1,000 edges"):
        result_of(determinised(unfolding, 1000))
