from decimal import Decimal

import pytest

from berge.errors import BergeWarning, FormatError, LimitError
from support.writing import outer_costs, parsed


@pytest.mark.parametrize(("n", "values"), [(2, [0, 1]), (-2, [1, -1])])
@pytest.mark.parametrize("m", [3, -3])
def test_an_assignment_costs_the_quadratic_form(n, m, values):
    model = parsed(f"{n} {m}\n1 1 -3\n1 2 0.25\n2 2 1e1\n", ".qpbo")
    assert model.units.maximize == (m < 0)
    assert list(model.variables[0].values) == values
    assert outer_costs(model) == [-3 * x + Decimal("0.5") * x * y + 10 * y for x in values for y in values]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n1 1 5", "1:3: the header announces 2 coefficients, but the file has 1"),
        ("1 2\n1 1 0.30000000000000004\n1 1 1e-12", "2:5: coefficients are rounded to 9 decimals"),
        ("2 2\n1 2 5\n2 1 5", "both halves"),
    ],
)
def test_one_warning_each(text, message):
    with pytest.warns(BergeWarning, match=message) as caught:
        parsed(text, ".qpbo")
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 1\n0 1 5", "2:1: expected a variable from 1 to 2, found '0'"),
        ("2 1\n1 2", "2:4: expected a coefficient, found the end of the file"),
        ("2 1\n1 2 1e30", "2:5: expected a number that fits"),
    ],
)
def test_errors_have_a_place(text, message):
    with pytest.raises(FormatError, match=message):
        parsed(text, ".qpbo")


def test_a_huge_claim_is_refused():
    with pytest.raises(LimitError):
        parsed("-1000000000000 0", ".qpbo")
