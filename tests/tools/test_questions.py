from itertools import combinations

import pytest

from berge import formats
from support import tuples


@pytest.fixture
def ranking(folder):
    """The cost and indices of the roster's solutions below 14, best first."""
    model = formats.read("roster.cfn")
    costs = ((model.cost(indices), list(indices)) for indices in tuples(model.sizes()))
    return sorted(pair for pair in costs if pair[0] < 14)


def test_solutions_best_and_count_match_brute_force(cli, ranking):
    found = cli("solutions roster.cfn --ub 14 --json").objects
    assert sorted((solution["cost"], solution["indices"]) for solution in found) == ranking
    assert cli("count roster.cfn --ub 14").out == f"{len(ranking)}\n"
    assert cli("count roster.cfn --ub 14 --json").object == {"count": len(ranking)}
    costs = [int(line.split()[0]) for line in cli("best roster.cfn 5").out.splitlines()]
    assert costs == [cost for cost, _ in ranking[:5]]


def test_diverse_solutions_keep_their_distance(cli):
    found = cli("diverse roster.cfn 3 --distance 4 --json").objects
    assert (len(found), found[0]["cost"]) == (3, 7)
    for one, other in combinations(found, 2):
        assert sum(a != b for a, b in zip(one["indices"], other["indices"])) >= 4


def test_a_note_tells_of_too_few_solutions(cli):
    assert cli("solutions meetings.cfn") == (0, "", "note: there is no solution\n")
    assert "only 4 solutions" in cli("best queens.xml 10").err


def test_a_count_that_is_cut_short_gives_no_number(cli):
    cli("generate nonogram 12 hard.cfn")
    done = cli("count hard.cfn --ub 30 --time-limit 0.05")
    assert done.refused("limit")
    assert done.out == ""
    assert "--raise-limits" not in done.err


@pytest.mark.parametrize("question", ["count", "solutions", "explain"])
def test_the_time_limit_stops_the_reading(cli, question):
    assert cli(f"{question} roster.cfn --time-limit 0").refused("while reading")


def test_explain_names_the_conflict(cli):
    conflict = cli("explain meetings.cfn --json").object
    names = {"one_room", "design_before_review", "designer_arrives_at_ten", "treasurer_arrives_at_ten"}
    assert {function["name"] for function in conflict["functions"]} == names
    assert "these 4 functions" in cli("explain meetings.cfn").out
    assert "better than 5" in cli("explain roster.cfn --ub 5").out
    assert cli("explain roster.cfn --json").object == {"feasible": True, "functions": [], "bound": None}
