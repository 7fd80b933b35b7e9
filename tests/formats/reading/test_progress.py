"""A time limit is heard only in reports, so they must also come from within one large part of a file."""

import pytest

from support.texts import cfn, wcsp
from support.writing import parsed

N = 140_000
STATES = " ".join(map(str, range(N)))
ROW = "table " + f"{1 / N:.9f} " * N


def bif_rows(count):
    states = [f"s{k}" for k in range(count)]
    variables = f"variable x {{ type discrete [{count}] {{ {' '.join(states)} }}; }}"
    variables += "variable y { type discrete [1] { a }; }"
    rows = "".join(f"({state}) 1.0000000;" for state in states)
    return f"{variables} probability (x) {{ table 1 {'0 ' * (count - 1)}; }} probability (y | x) {{ {rows} }}"


LARGE = {
    "wcsp variables": (".wcsp", lambda: wcsp("2 " * N)),
    "wcsp table": (".wcsp", lambda: wcsp("2", f"1 0 0 {N} " + "1 1 " * N)),
    "wcsp parameters": (".wcsp", lambda: wcsp("2", f"1 0 -1 knapsackv 1 {N} " + "0 1 1 " * N)),
    "cfn values": (".cfn", lambda: cfn(f"x: [{' '.join(f'a{k}' for k in range(N))}]")),
    "cfn dense table": (".cfn", lambda: cfn(f"x: {N}", f"{{scope: [x] costs: [{'1 ' * N}]}}")),
    "uai table": (".uai", lambda: f"MARKOV 1 {N} 1 1 0 {N} " + "0.25 " * N),
    "bif table": (".bif", lambda: f"variable x {{ type discrete [{N}] {{ {STATES} }}; }} probability (x) {{ {ROW}; }}"),
    "bif rows": (".bif", lambda: bif_rows(N // 10)),
    "cnf clause": (".cnf", lambda: "-1 " * 2 * N + "0"),
    "qpbo rows": (".qpbo", lambda: f"1 {N}\n" + "1 1 1\n" * N),
    "opb objective": (".opb", lambda: "min: " + "+1 x1 " * 10_000 + ";"),
}


@pytest.mark.parametrize("name", LARGE)
def test_reports_come_from_within_one_large_part(name):
    suffix, text = LARGE[name]
    reports = []
    parsed(text(), suffix, progress=lambda *report: reports.append(report))
    assert len({done for done, total in reports if 0.02 * total < done < 0.98 * total}) >= 2
    assert reports == sorted(reports)
    assert all(done < total for done, total in reports)


def test_variables_that_a_header_announces_are_reported_too():
    reports = []
    parsed(f"p cnf {N} 0", ".cnf", progress=lambda *report: reports.append(report))
    assert len(reports) > N // 10_000
