"""The shortcut past Typer must read a command line just as Typer does."""

import functools
import inspect

import pytest
import typer
from hypothesis import given
from hypothesis import strategies as st

from berge.tools.cli.commands import COMMANDS, command
from berge.tools.cli.shortcut import plain_call
from support import examples

WORDS = ["a.wcsp", "-", "b c", "3", "0", "car", "-1"]
VALUES = ["0", "2", "2", "-5", "1.5", "1e2", "inf", "nan", "1_0", "", "auto", "dfs", "gac", "dag", "filter", "--json"]
FLAGS = ["--consistency", "--globals", "--search", "--ub", "--seed", "-t", "--threads", "-o", "--view", "--distance"]
SWITCHES = ["--json", "--no-presolve", "--all", "--split-tables", "--", "--seed=2", "--nonsense"]
PIECES = st.one_of(
    st.tuples(st.sampled_from(WORDS)),
    st.tuples(st.sampled_from(WORDS + SWITCHES)),
    st.tuples(st.sampled_from(FLAGS), st.sampled_from(VALUES)),
)


@functools.cache
def parser(name):
    app = typer.Typer(add_completion=False)
    app.command()(functools.wraps(command(name))(lambda **arguments: arguments))
    return typer.main.get_command(app)


def require_agreement(words):
    call = plain_call(words)
    if call is not None:
        ours = inspect.signature(call.func).bind(**call.keywords)
        ours.apply_defaults()
        assert ours.arguments == parser(words[0]).main(words[1:], standalone_mode=False)
    return call


@examples(600)
@given(st.sampled_from(list(COMMANDS)), st.lists(PIECES, min_size=1, max_size=3))
def test_any_line_that_it_takes_means_the_same_to_typer(name, pieces):
    require_agreement([name, *(word for piece in pieces for word in piece)])


@pytest.mark.parametrize(
    "line",
    [
        "solve a.wcsp --json --threads 1 --time-limit 20 --consistency edgac --ub -5",
        "solve --no-presolve a.wcsp b.wcsp -o x",
        "convert a b c folder --to cfn",
        "generate car 8 - --seed 2",
        "diverse a 3 --distance 2",
    ],
)
def test_it_takes_ordinary_lines(line):
    assert require_agreement(line.split()) is not None


@pytest.mark.parametrize("line", ["", "solve", "solve a --help", "solve a --threads 0", "info a b", "diverse a 3"])
def test_it_leaves_help_and_mistakes_to_typer(line):
    assert plain_call(line.split()) is None
