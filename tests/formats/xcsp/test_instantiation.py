import pytest

from berge.errors import FormatError
from berge.formats.xcsp.instantiation import instantiation, read_instantiation
from berge.model import Model
from support import tuples
from support.xcsp import instance, read

TEXT = instance(
    '<array id="x" size="[3][2]"> <domain for="x[0..1][1] x[1][0]"> -1 4 5 </domain> </array>'
    '<var id="c" type="symbolic"> red blue </var> <var id="free"> 3 8 </var>',
    "<sum> <list> x[0][1] x[1][] </list> <condition> (ge,12) </condition> </sum> <intension> eq(c,blue) </intension>",
)


def element(names, values):
    return f"<instantiation> <list> {names} </list> <values> {values} </values> </instantiation>"


def test_any_names_and_values_come_back():
    model = Model()
    for name, labels in [("a b", ["<", "1", "ok"]), ("a_b", [2, 0, 1]), ("x[1]", None), ("]]>", ["1", 0, "x"])]:
        model.add_variable(name, 3, labels)
    for indices in tuples([3] * 4):
        assert read_instantiation(instantiation(model, indices), model) == list(indices)


def test_the_last_solution_in_a_solvers_output_is_read_with_its_compact_forms():
    said = f"v {element('c', 'red')}\no 3\nv <instantiation cost='1'>\nv <list> x[][] c free </list>\nc hello\n"
    said += "v <values> * 5 4x2 *x2 blue * </values>\nv </instantiation>\nd TIME 1\n"
    assert read_instantiation(said, read(TEXT)) == [2, 1, 1, 1, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s UNSATISFIABLE", "expected <instantiation>"),
        (element("c", "blue"), r"expected a value for 'x\[0\]\[1\]'"),
        (element("c free", "blue"), "expected a value for 'free'"),
        (element("free", "3x99999999999999"), "expected the end of <values>"),
        (element("c", "green"), "'green' is not a value"),
        (element("free", "0"), "0 is not a value"),
        (element("y", "0"), "'y' is not a variable"),
        (element("c c", "red blue"), "two values"),
        ("\n<instantiation> <list>", "^2: not well-formed"),
    ],
)
def test_a_bad_solution_is_refused(text, message):
    with pytest.raises(FormatError, match=message):
        read_instantiation(text, read(TEXT))


def test_the_official_checker_agrees(tmp_path, java):
    (tmp_path / "f.xml").write_text(TEXT)
    for indices, verdict in [([2, 1, 1, 1, 0], "OK"), ([0, 1, 1, 1, 0], "INVALID")]:
        (tmp_path / "f.sol").write_text(instantiation(read(TEXT), indices))
        assert verdict in java("checker", tmp_path / "f.xml", tmp_path / "f.sol")
