"""Integer programs in the learning engine."""

import random

import pytest
from hypothesis import given

from berge.solver.learning.encoding.forms import Unsupported
from berge.solver.learning.encoding.program import load_program
from berge.solver.learning.kernel.engine import Engine
from support import seeds
from support.programs import all_solutions, program_of, random_program
from support.sketches import listed


@given(seed=seeds)
def test_a_loaded_program_has_the_solutions_of_brute_force(seed):
    program, engine = random_program(random.Random(seed), huge=seed % 4 == 0), Engine()
    try:
        load_program(engine, program)
    except Unsupported:
        assert seed % 4 == 0
    else:
        assert sorted(point[2::2] for point in listed(engine)) == all_solutions(program).tolist()


@pytest.mark.parametrize(
    "program",
    [
        program_of([0], [], [0], [1 << 60]),
        program_of([0] * 3, [({0: 1 << 59, 1: (1 << 59) + 1, 2: 5}, None, (1 << 59) + 5)]),
    ],
)
def test_numbers_past_60_bits_are_declined(program):
    with pytest.raises(Unsupported):
        load_program(Engine(), program)
