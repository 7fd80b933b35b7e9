import itertools
import math

import berge

LINE = "pareto picnic.cfn picnic-price.cfn"


def test_the_front_of_two_files(cli):
    joy, price = berge.read("picnic.cfn"), berge.read("picnic-price.cfn")
    pairs = {(joy.cost(values), price.cost(values)) for values in itertools.product(range(2), repeat=6)}
    pairs = {pair for pair in pairs if math.inf not in pair}
    best = [p for p in pairs if not any(q != p and q[0] >= p[0] and q[1] <= p[1] for q in pairs)]
    answer = cli(f"{LINE} --json").object
    assert answer["status"] == "complete"
    assert [tuple(point["costs"]) for point in answer["points"]] == sorted(best, reverse=True)
    assert all(price.cost(point["assignment"]) == point["costs"][1] for point in answer["points"])
    assert cli(LINE).out.endswith(f"the front is complete: {len(best)} points\n")


def test_given_values_hold(cli):
    points = cli(f"{LINE} --json --given kite=leave").object["points"]
    assert {point["assignment"]["kite"] for point in points} == {"leave"}


def test_no_solution_is_said(cli):
    assert cli("pareto meetings.cfn meetings.cfn").out == "no assignment is a solution of both\n"


def test_a_limit_says_that_the_front_is_partial(cli):
    cli("generate nonogram 25 a.wcsp --seed 1")
    cli("generate nonogram 25 b.wcsp --seed 2")
    done = cli("pareto a.wcsp b.wcsp --time-limit 0.5 --threads 1")
    assert done.status == 0 and "the front is partial" in done.out


def test_a_limit_while_reading_gives_an_empty_partial_front(cli):
    done = cli("pareto queens.xml queens.xml --time-limit 0 --json")
    assert (done.status, done.object["status"], done.object["points"]) == (0, "partial", [])


def test_the_plot_names_the_files_as_text(cli, folder):
    (folder / "picnic-price.cfn").rename(folder / "$a_{$.cfn")
    assert cli("pareto picnic.cfn $a_{$.cfn --plot front.svg").status == 0
    assert "$a_{$.cfn (minimised)" in (folder / "front.svg").read_text()


def test_what_is_refused(cli):
    assert cli("pareto picnic.cfn roster.cfn").refused("picnic.cfn and roster.cfn: only the first network has")
    assert cli("pareto - -").refused("cannot both come from stdin")
    assert cli(f"{LINE} --plot front.txt").refused(".png, .svg or .pdf")
