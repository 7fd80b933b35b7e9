import dataclasses
import math

import pytest

import berge


@pytest.fixture
def picks():
    network = berge.Network(precision=1, maximize=True)
    network.add_variables(["a", "b"], ["no", "yes"])
    network.add_table(["a", "b"], {("yes", "yes"): -math.inf, ("yes", "no"): 1.5})
    return network


def test_marginals_are_by_name_and_value(picks):
    found, weight = berge.infer(picks, marginals=True, temperature=0.5), math.exp(3)
    assert (found.status, found.interrupted) == ("exact", False)
    assert found.log10_z == pytest.approx(math.log10(2 + weight))
    assert found.marginals["a"] == pytest.approx({"no": 2 / (2 + weight), "yes": weight / (2 + weight)})
    assert berge.infer(picks).marginals is None
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.status = "bounded"


def test_impossible_evidence_has_no_logarithm(picks):
    found = berge.infer(picks, marginals=True, fixed={"a": "yes", "b": "yes"})
    assert (found.status, found.log10_z, found.lower, found.upper, found.marginals) == ("exact", None, None, None, None)


def test_auxiliary_variables_are_left_out(picks):
    picks.add_among(picks.variables, ["no"], low=1, high=1, weight=-1)
    plain = berge.decompose(picks)
    assert len(plain.variables) > 2 and list(berge.infer(plain, marginals=True).marginals) == ["a", "b"]


def test_a_huge_domain_is_narrowed_but_has_no_marginals():
    network = berge.Network()
    network.add_linear([network.add_variable("x", range(10**9))], [1], 5, 7)
    assert berge.infer(network).log10_z == pytest.approx(math.log10(3))
    with pytest.raises(berge.LimitError, match="probabilities"):
        berge.infer(network, marginals=True)


def test_the_callback_sees_bounds_and_may_stop():
    network, seen = berge.Network(), []
    network.add_all_different(network.add_variables([f"x{k}" for k in range(40)], 40))
    found = berge.infer(network, threads=1, callback=lambda so_far: seen.append(so_far) or so_far.lower is not None)
    assert found.status == "bounded" and found.lower <= math.log10(math.factorial(40)) <= found.upper
    assert all(isinstance(each, berge.Inference) and each.upper >= found.upper for each in seen)


@pytest.mark.parametrize("keywords", [{"temperature": "hot"}, {"marginals": 1}, {"callback": 3}, {"colour": 1}])
def test_bad_arguments_are_refused(picks, keywords):
    with pytest.raises(berge.ModelError):
        berge.infer(picks, **keywords)
