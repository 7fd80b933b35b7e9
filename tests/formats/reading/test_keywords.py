import warnings

import pytest

from berge import formats
from berge.errors import FormatError
from support import CORPUS, all_costs, needs_corpus
from support.texts import cfn, costs, parsed, wcsp

INNER = "{problem: {name: i mustbe: >-9} variables: {x: 4} functions: {{scope: [x] costs: [0 1 2 3]}}}"


@pytest.mark.parametrize(
    ("sizes", "function", "expected"),
    [
        ("3 2", ">= 0 9", "0 1 0 0 0 0"),
        ("3 2", "> 0 1", "1 inf 0 1 0 0"),
        ("3 2", "<= 0 9", "0 0 1 0 2 1"),
        ("3 2", "< 1 1", "0 0 1 0 inf 1"),
        ("3 2", "= 1 1", "1 inf 0 1 1 0"),
        ("3 2", ">= 0 -1", "inf inf 0 inf 0 0"),
        ("3 2", "<= 0 -1", "inf 0 inf inf inf inf"),
        ("3 2", "disj 1 2 5", "5 0 5 5 0 5"),
        ("4 2", "sdisj 1 1 2 1 5 7", "inf 7 0 7 5 12 inf inf"),
        ("2 2 1", "salldiff var 3", "6 3 3 3"),
        ("2 2 1", "salldiff dec 3", "9 3 3 3"),
        ("2 2 1", "walldiff quad 3", "12 3 3 3"),
        ("2 2", "salldiffkp hardge 100", "inf 0 0 inf"),
        ("2 3", "alldiff 1 0 2 0 5 2 7", "7 12 5 12 inf 10"),
        ("2 2", "alldiff 0", "inf 0 0 inf"),
        ("2 2", "sgcc var 1 2 0 1 1 1 1 1", "1 0 0 1"),
        ("2 2", "sgccdp var 1 2 0 1 1 1 1 1", "2 0 0 2"),
        ("2 2", "sgcc wdec 9 1 0 1 1 3 4", "4 0 0 3"),
        ("2 2", "sgcc dec 1 1 0 2 0", "2 2 2 2"),
        ("2 2", "wgcc lin 1 1 0 2 0", "2 1 1 2"),
        ("2 2", "gcc 1 1 1 1", "inf 0 0 inf"),
        ("2 2", "ssame 3 1 1 1 0", "0 3 3 0"),
        ("2 2", "wsame lin 3", "0 6 6 0"),
        ("2 2", "wsamegcc hard 3 1 0 1 1", "0 9 9 6"),
        ("2 2", "samong var 100 1 1 1 0", "inf 0 0 inf"),
        ("2 2", "wamong quad 2 1 1 2 2", "8 2 2 0"),
        ("2 2", "wvaramong lin 4 1 0", "4 0 0 4"),
        ("2 2", "wsum lin 1 < 1", "0 1 1 2"),
        ("2 2", "wvarsum hard 5 !=", "5 0 0 5"),
        ("2 2", "woverlap lin 1 > 0", "1 1 1 0"),
        ("2 2", "wdiverse 2 0 1", "inf inf 0 inf"),
        ("2 2", "clique 1 1 0 1 1", "0 inf 0 0"),
        ("2 1", f"knapsack {10**20} {10**20} 5", "inf 0"),
        ("2 2", "knapsackp 3 1 0 2 2 0 1 1 3", "0 0 inf 0"),
        ("2 2", "knapsackv 3 2 0 1 2 0 1 1", "inf inf 0 0"),
        ("2 2", "knapsackc 1 1 1 1 1 1 1 1 2 0 1 1 1", "inf 0 0 inf"),
        ("2 2", "sregulardp var 5 1 1 0 1 0 1 0 0 0", "0 5 5 10"),
        ("2", "wregular 2000000000 0 1 1 2 2 0 0 1 1 0 0 1 4", "6 inf"),
        ("2 2", "sgrammar var 3 2 2 0 2 0 1 0 1 0 1 1", "0 3 3 6"),
        ("2 2", "sgrammar weight 3 2 2 0 3 0 1 0 2 1 1 4 3 0 1 1 1", "1 5 5 9"),
        ("2 2", "max 1 3 0 0 9 1 1 5 0 0 3", "3 5 1 5"),
        ("2 2", "MST", "0 inf inf 0"),
        ("3", "wcsp 1 3 0 0 i 1 3 1 9 3 1 0 0 2 1 2 2 3", "inf 0 inf"),
    ],
)
def test_meaning_in_wcsp(sizes, function, expected):
    n = len(sizes.split())
    assert costs(wcsp(sizes, f"{n} {' '.join(map(str, range(n)))} -1 {function}")) == expected


def test_a_keyword_without_variables_is_a_constant():
    model = parsed(wcsp("1", "0 -1 wsum lin 2 >= 3"), "wcsp")
    assert (model.functions, model.cost([0])) == ([], 6)


@pytest.mark.parametrize(
    ("variables", "function", "bound", "expected"),
    [
        ("x: 3 y: 2", "[x y] type: <= params: [0 9]", "<9", "0 0 1 0 2 1"),
        ("x: [a b] y: [b a]", "[x y] type: alldiff params: {exceptedvalues: [] deltacosts: []}", "<9", "0 inf inf 0"),
        ("x: [a] y: [b a]", "[x y] type: alldiff params: {exceptedvalues: [0] deltacosts: []}", "<9", "0 0"),
        ("x: 2 y: [v1 c]", "[x y] type: gcc params: {bounds: [[1 2 2]] deltacosts: []}", "<9", "inf inf 0 inf"),
        ("x: 2 y: 2", "[x y] type: salldiff params: {metric: var cost: -1.5}", ">-9.0", "-1.5 0.0 0.0 -1.5"),
        ("x: 2 y: 2", "[x y] type: wsum params: {metric: quad cost: inf comparator: == to: 0}", "<9", "0 inf inf inf"),
        ("x: 2", "[x x] type: knapsack params: {capacity: 2e0 weights: [1 1.0]}", "<9", "inf 0"),
        (
            "x: 4",
            f"[x] type: cfnconstraint params: {{cfn: {INNER} lb: 1 ub: 3 duplicatehard: 0 strongduality: 0}}",
            ">-9",
            "inf 0 0 inf",
        ),
    ],
)
def test_meaning_in_cfn(variables, function, bound, expected):
    assert costs(cfn(variables, f"{{scope: {function}}}", bound=bound)) == expected


@pytest.mark.parametrize(
    ("function", "message"),
    [
        ("2 0 1 -1 slinear", "f:3:10: expected a wcsp keyword, found 'slinear'"),
        ("2 0 1 -1 saldiff var 1", "such as 'salldiff'"),
        ("2 0 0 -1 salldiff var 1", "expected distinct variables"),
        ("2 0 1 -1 sgcc val 1 0", "f:3:15: expected a metric of sgcc (var, dec, wdec), found 'val'"),
        ("2 0 1 -1 wsum lin 1 = 0", "expected a comparator of wsum"),
        ("2 0 1 -1 sgcc var 1 2 0 0 1 0 1 1", "f:3:21: expected each value once"),
        ("2 0 1 -1 salldiffkp hard 99", "expected the top as the cost of salldiffkp, found '99'"),
        ("2 0 1 -1 ssame 1 2 0 0 1", "expected two lists of equal length"),
        ("3 0 1 2 -1 wsame lin 1", "expected an even number of variables in the scope of wsame, found 3"),
        ("1 0 -1 >= 1 1", "expected two variables"),
        ("1 0 -1 MST", "at least as many variables"),
        ("1 0 -1 max 0 1 1 0 5", "f:3:16: expected a variable of the function's scope, found '1'"),
        ("1 0 -1 knapsackv 0 1 0 2 5", "f:3:24: expected a value index from 0 to 1, found '2'"),
        ("1 0 -1 wregular 2 0 0 1 1 1 2 0", "expected a state from 0 to 1, found '2'"),
        ("1 0 -1 sgrammar var 1 1 2 0 1 2 0 0 5", "a rule without a weight"),
        ("2 0 1 -1 gcc 1 0\n0 1", "f:3:17: expected a count, found the end of the line"),
        ("2 0 1 -1 alldiff 0 0 0 5 0", "f:3:22: expected the end of the line"),
        ("2 0 1 -1 gcc 0 1 0 5", "expected no deltacosts"),
        ("1 0 -1 wcsp 0 9 0 0 i 1 3 0 9 3", "with their domain sizes"),
        ("1 0 -1 wcsp 0 9 0 0 i 1 2 1 9 2", "expected 1 functions in the inner network"),
    ],
)
def test_errors_in_wcsp(function, message):
    with pytest.raises(FormatError) as caught:
        parsed(wcsp("2 2 2", function), "wcsp")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("function", "bound", "message"),
    [
        ("type: knapsackp params: {}", "<9", "expected a cfn keyword"),
        ("type: salldiff params: {metric: var}", "<9", "expected the field 'cost'"),
        ("type: salldiff params: {metric: var cost: 1 extra: 2}", "<9", "expected no other field"),
        ("type: salldiff params: {metric: var cost: 1}", ">-9", "at most 0 in a maximisation"),
        ("type: knapsack params: {capacity: 1 weights: [1]}", "<9", "expected 2 weights"),
        ("type: knapsack params: {capacity: 1.5 weights: [1 1]}", "<9.0", "expected an integer, found '1.5'"),
        ("type: >= params: [0 1]", "<9.0", "no decimals"),
        ("type: wsum params: {metric: quad cost: 1e18 comparator: == to: 9}", f"<{10**30}", "do not fit in 64-bit"),
    ],
)
def test_errors_in_cfn(function, bound, message):
    with pytest.raises(FormatError, match=message):
        parsed(cfn("x: 2 y: 2", f"{{scope: [x y] {function}}}", bound=bound), "cfn")


@needs_corpus
def test_every_assignment_of_the_corpus_has_its_listed_cost():
    listings = sorted((CORPUS / "semantics").glob("*.costs"))
    assert listings
    for listing in listings:
        with warnings.catch_warnings(action="ignore"):
            model = formats.read(listing.with_suffix(""))
        found = [" ".join([*map(str, values), model.units.text(cost)]) for values, cost in all_costs(model).items()]
        assert found == listing.read_text().splitlines(), listing.name
