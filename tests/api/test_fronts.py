from decimal import Decimal

import pytest

import berge


@pytest.fixture
def networks():
    """Joy to maximise and a price to minimise, with the variables in another order."""
    joy, price = berge.Network(maximize=True), berge.Network(precision=2)
    joy.add_variables(["cake", "tea"], ["no", "yes"])
    price.add_variables(["tea", "cake"], ["no", "yes"])
    for name, pleasure, euros in [("cake", 5, 3.5), ("tea", 1, 2.25)]:
        joy.add_table([name], [0, pleasure])
        price.add_table([name], [0, euros])
    return joy, price


def test_each_total_is_in_its_own_units_and_sense(networks):
    front = berge.pareto(*networks)
    assert (front.status, front.interrupted) == ("complete", False)
    assert [point.costs for point in front.points] == [(6, Decimal("5.75")), (5, 3.5), (1, 2.25), (0, 0)]
    assert front.points[1] == berge.Point((5, Decimal("3.50")), {"cake": "yes", "tea": "no"}, (1, 0), True)


def test_fixed_values_hold(networks):
    assert [point.costs[0] for point in berge.pareto(*networks, fixed={"tea": "yes"}).points] == [6, 1]


def test_the_callback_sees_each_point_and_may_stop(networks):
    seen = []
    front = berge.pareto(*networks, callback=lambda front: seen.append(front) or len(seen) == 2)
    assert [sum(point.proved for point in each.points) for each in (*seen, front)] == [1, 2, 2]
    assert front.status == "partial"


def test_large_domains_are_not_listed():
    early, late = berge.Network(), berge.Network()
    for network in (early, late):
        network.add_variables(["a", "b"], range(10**9))
    early.add_no_overlap(["a", "b"], [300_000, 500_000])
    early.add_linear_cost(["a"])
    late.add_linear_cost(["b"])
    assert [point.costs for point in berge.pareto(early, late).points] == [(0, 300_000), (500_000, 0)]


@pytest.mark.parametrize("keywords", [{"ub": 3}, {"callback": 3}, {"gap": 0.1}])
def test_what_is_refused(networks, keywords):
    with pytest.raises(berge.ModelError):
        berge.pareto(*networks, **keywords)
