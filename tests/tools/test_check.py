import math
from decimal import Decimal

from hypothesis import given

from berge.model import Model, Table
from berge.model.costs import FORBIDDEN
from berge.tools.check import check
from support import networks, seeds, tuples


@given(seeds)
def test_the_shares_add_up_to_the_models_cost(seed):
    model = networks.network(seed)
    for indices in list(tuples(model.sizes()))[::17]:
        verdict = check(model, indices)
        assert verdict.cost == model.cost(indices)
        assert len(verdict.shares) == len(model.tables) + len(model.functions)
        assert (
            verdict.reason is not None
            if verdict.cost == math.inf
            else verdict.cost == sum(s.cost for s in verdict.shares)
        )


def test_a_hidden_variable_without_a_value_forbids():
    model = Model()
    model.add(Table.dense([model.add_variable("x", 2), model.add_hidden(2)], [FORBIDDEN, 0, FORBIDDEN, FORBIDDEN]))
    model.add(Table.dense([1], [0, 4]))
    assert (check(model, [0]).cost, check(model, [1]).cost) == (4, math.inf)


def test_shares_are_in_the_files_units(cli, folder):
    (folder / "a.sol").write_text("take take leave leave leave leave")
    verdict = cli("check picnic.cfn a.sol --json").object
    shares = {share["name"]: str(share["cost"]) for share in verdict["functions"] if share["cost"]}
    assert shares == {"joy_bread": "1.50", "joy_cheese": "2.25", "sandwich": "1.20"}
    assert verdict["cost"] == Decimal("4.95")
    assert cli("check picnic.cfn a.sol").out.endswith("total 4.95\n")
    assert "joy_kite" in cli("check picnic.cfn a.sol --all").out


def test_a_forbidden_assignment_is_status_1_and_names_the_function(cli, folder):
    (folder / "a.sol").write_text("1 1 1 1 1 1")
    done = cli("check picnic.cfn a.sol")
    assert done.status == 1
    assert [line.split()[0] for line in done.out.splitlines() if line.endswith("forbidden")] == ["at_most_5_kilos"]
    assert cli("check picnic.cfn a.sol --json").object["cost"] is None


def test_the_files_bound_forbids_too(cli, folder):
    (folder / "a.sol").write_text("0 0 0 0 0 0")
    done = cli("check picnic.cfn a.sol")
    assert done.status == 1
    assert "no better than the file's bound" in done.out


def test_a_bad_solution_is_status_2(cli, folder):
    (folder / "a.sol").write_text("0 0 7 0 0 0")
    assert cli("check picnic.cfn a.sol").refused("a.sol:1:5")
    assert cli("check - -").refused("stdin")


def test_info(cli):
    facts = cli("info roster.cfn --json").object
    assert (facts["variables"], facts["tables_by_arity"]) == (7, {"1": 7, "2": 1})
    assert (facts["globals_by_kind"], facts["berge_acyclic"]) == ({"Among": 2, "Regular": 1}, False)
    assert "maximize, above 0.00" in cli("info picnic.cfn").out
