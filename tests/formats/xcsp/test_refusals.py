"""Bad, unsupported and hostile files end in our own error, with a name and a line."""

import contextlib
import io
import random
import re
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from berge.errors import FormatError, LimitError
from berge.formats.xcsp import writer
from berge.limits import Limits
from berge.lowering import lowered
from support import networks, seeds, xcsp
from support import xcsp_constraints as makers
from support.xcsp import instance, read, tag

X = '<array id="x" size="[3]"> 0..2 </array>'
SUM = "<list> x[] </list> <condition> (le,1) </condition>"
VERSION2 = """<instance><presentation type="WCSP"/><domains><domain name="D">0..1 5</domain></domains>
<variables><variable name="A" domain="D"/><variable name="B" domain="D"/></variables><relations>
<relation name="R" arity="2" nbTuples="2" semantics="soft" defaultCost="0">4:0 0|1 5</relation></relations>
<predicates><predicate name="P"><parameters>int X</parameters><expression><functional>gt(X,0)</functional></expression>
</predicate></predicates><constraints maximalCost="9"><constraint scope="A B" reference="R"/>
<constraint scope="A" reference="P"><parameters> A </parameters></constraint>
<constraint scope="A B" reference="global:weightedSum"><parameters>[ { 1 A } { 2 B } ] <gt/> 1</parameters></constraint>
<constraint scope="A B" reference="global:element"><parameters> A [ 1 B ] 5 </parameters></constraint>
</constraints></instance>"""


@pytest.mark.parametrize(
    ("constraint", "message"),
    [
        *((f"<{name}/>", f"<{name}> is not supported") for name in ["stretch", "or", "ifThen"]),
        (tag("sum", SUM, 'reifiedBy="x[0]" hreifiedTo="x[1]"'), "expected reifiedBy alone"),
        (tag("sum", SUM, 'reifiedBy="b"'), "a declared variable, found 'b'"),
        (tag("block", "", 'reifiedBy="x[0]"'), "reifiedBy of <block> is not supported"),
        (tag("maximumArg", SUM, 'rank="second"'), "the rank any, first or last"),
        (tag("flow", list="x[]", balance="1 -1", arcs="(0,1)(1,2)(0,2)"), "each of the nodes 0 to 2, found 2"),
        (tag("flow", list="x[]", balance="1 -1", arcs="(0,1)"), "expected 3 arcs, found 1"),
        (tag("extension", None, 'type="hybrid-1"', list="x[]", supports="(0,c0,1)"), "of type hybrid-2, found 'c0'"),
        (tag("extension", None, 'type="hybrid-2"', list="x[]", supports="(0,c3,1)"), "a column"),
        (tag("extension", None, 'type="hybrid-1"', list="x[]", supports="(0,~2,1)"), "a comparison in a hybrid table"),
        (tag("sum", SUM + "<extra/>"), "<extra> is not supported in <sum>"),
        (tag("sum", SUM + SUM), "a second <list>"),
        (tag("sum", SUM + "3"), "expected an element in <sum>, found '3'"),
        (tag("sum", SUM, 'type="soft"'), 'needs an instance of type "WCSP"'),
        (tag("sum", SUM, 'violationCost="1"'), 'expected type="soft"'),
        (tag("circuit", "x[]", 'type="soft"'), "a soft <circuit> is not supported"),
        (tag("extension", "<list> x[] </list>", 'type="hybrid-3"'), "'hybrid-3' is not supported"),
        (tag("element", '<list> x[] </list> <index rank="first"> 0 </index> <value> 1 </value>'), "rank"),
        (tag("extension", list="x[]", supports="(0,1,2)(0,1)"), r"a tuple of 3 items, found '\(0,1\)'"),
        (tag("extension", list="x[]", supports="(0,1,2.5)"), "expected an integer, found '2.5'"),
        (tag("extension", list="x[]", supports="(0,1,2)(0,1"), "a tuple in brackets"),
        (tag("sum", SUM, coeffs="1 2"), "expected 3 coeffs, found 2"),
        (tag("sum", list="x[]", condition="(about,3)"), "expected a condition"),
        (tag("allDifferent", "x[0..3]"), "outside its array"),
        (tag("allDifferent", "x[0] y"), "a declared variable, found 'y'"),
        (tag("intension", "sqrt(x[0])"), "'sqrt' is not supported"),
        (tag("intension", "eq(x[0],1"), "a whole expression"),
        (tag("intension", "sub(x[0],1,2)"), "expected 2 arguments for sub"),
        ("<group> <intension> eq(%0,%1) </intension> <args> x[] </args> </group>", "expected 2 arguments, found 3"),
    ],
)
def test_a_constraint_that_is_not_understood_is_refused_with_its_line(constraint, message):
    with pytest.raises(FormatError, match=rf"^f\.xml:4: .*({message})"):
        read(instance(X, constraint))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (instance('<var id="s" type="set"/>'), "2: variables of type 'set' are not supported"),
        (instance('<var id="s"> 0..+infinity </var>'), "2: .*expected an integer"),
        (instance(X + X), "2: .*'x' is declared twice"),
        (instance(X, kind="QCSP"), "1: instances of type 'QCSP'"),
        (instance(X, kind="COP"), "1: expected <objectives>"),
        (instance(X, "", "<minimize> x[0] </minimize>" * 2), "6: 2 objectives are not supported"),
        (instance(X, tag("sum", SUM + "<cost/>", 'type="soft"'), kind="WCSP"), "4: <cost> is not supported"),
        (instance(X, tag("extension", "<list>x[]</list>", 'type="soft"'), kind="WCSP"), "4: .*expected a defaultCost"),
        ('<?cfn {"hidden": 9}?>' + instance(X), r"1: in <\?cfn\?>"),
        (instance(X)[:-20], r"5:\d+: not well-formed XML"),
        ("<html/>", "1: expected <instance>"),
    ],
)
def test_a_document_that_is_not_understood_is_refused_with_its_line(text, message):
    with pytest.raises(FormatError, match=rf"^f\.xml:{message}"):
        read(text)


def test_lowering_names_the_line_of_a_number_that_is_too_large():
    model = read(instance(X, tag("intension", "eq(pow(x[0],70),1)")))
    with pytest.raises(FormatError, match=r"^f\.xml:4: in <intension>: .*does not fit in 62 bits"):
        lowered(model)


def test_a_table_with_two_costs_is_refused_on_reading_even_among_whole_constraints():
    table = (
        '<extension type="soft" defaultCost="0"><list>x[0]</list><tuples cost="1">1</tuples><tuples cost="2">1</tuples>'
    )
    with pytest.raises(FormatError, match=r"^f\.xml:4: .*the tuple \(1\) has two costs"):
        read(instance(X, table + "</extension>" + tag("circuit", "x[]"), kind="WCSP"))


def test_no_entity_is_expanded_or_loaded(tmp_path):
    (tmp_path / "domain").write_text("0 1")
    laughs = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(12))
    for entities in (f'<!ENTITY e12 SYSTEM "{(tmp_path / "domain").as_uri()}">', f'<!ENTITY e0 "0 ">{laughs}'):
        prolog = f'<?xml version="1.0"?><!-- hello -->\n<!DOCTYPE instance [{entities}]>'
        with pytest.raises(FormatError, match=r"f\.xml:2:1: a DOCTYPE is refused"):
            read(prolog + instance('<var id="x"> &e12; </var>'))


@pytest.mark.parametrize(
    "text",
    [
        instance('<var id="x"> 0..1000000000000 </var>'),
        instance('<array id="x" size="[1000000][1000000]"> 0 1 </array>'),
        instance('<array id="x" size="[1000]"> 0..999999 </array>'),
        instance("".join(f'<array id="x{k}" size="[4000000]"> 0 </array>' for k in range(3))),
        instance(X, tag("sum", SUM, coeffs="1x1000000000000")),
        instance(X, tag("allDifferent", list="x[]", except_="0..1000000000000")),
        instance('<array id="x" size="[5000]"> 0 1 </array>', tag("allDifferent", "x[] " * 5000)),
        instance('<array id="x" size="[5000]"> 0 1 </array>', tag("circuit", "x[]")),
        instance('<array id="x" size="[2]"> 0..99999 </array>', tag("intension", "eq(mul(x[0],x[1]),7)")),
        instance(X, tag("intension", "not(" * 100_000 + "x[0]" + ")" * 100_000)),
        instance(X, "<block>" * 300 + "</block>" * 300),
        instance('<array id="x" size="[5000]"> 0 1 </array>', tag("circuit", "x[]", 'reifiedBy="x[0]"')),
    ],
    ids=range(12),
)
def test_huge_claims_and_deep_nesting_meet_a_limit(text):
    with pytest.raises(LimitError, match=r"^f\.xml:\d+: .*limit"):
        lowered(read(text))


def test_very_deep_elements_are_refused():
    with pytest.raises((FormatError, LimitError), match=r"depth|nesting"):
        read(instance(X, "<block>" * 100_000 + "</block>" * 100_000))


def test_nesting_within_the_limit_is_read():
    wide = "".join(f"if(eq(x[{k}],0),{k}," for k in range(190)) + "0" + ")" * 190
    model = read(instance('<array id="x" size="[190]"> 0 1 </array>', "", tag("minimize", wide)))
    assert model.cost([1] * 150 + [0] * 40) == lowered(model).cost([1] * 150 + [0] * 40) == 150


def sample(seed, kind):
    if kind == "version2":
        return VERSION2
    if kind == "weighted":
        stream = io.BytesIO()
        writer.write(networks.network(seed, n_tables=2), stream, Limits())
        return stream.getvalue().decode()
    case = xcsp.Case(seed)
    constraints = "".join(maker(case)[0] for maker in case.rng.sample(makers.CONSTRAINTS, 2))
    group = "<group><intension>le(%0,%1)</intension><args>y[][1]</args></group>"
    slide = '<slide circular="true"><list offset="1">y[][]</list><allDifferent>%0 %1</allDifferent></slide>'
    array = '<array id="y" size="[2][2]"><domain for="y[0][]">0..2</domain><domain for="others">1 3</domain></array>'
    objective = tag("minimize", case.items(), f'type="{case.rng.choice(["sum", "maximum", "nValues", "lex"])}"')
    return instance(case.variables + array, constraints + group + slide, objective)


def damaged(rng, text):
    """Truncated, or with changes that mostly leave the XML well-formed, so that they reach the reader."""
    if rng.random() < 0.05:
        return text[: rng.randrange(len(text))]
    tokens = re.findall(r"</?\w+|\w+=|\w+|.", text, re.DOTALL)
    odd = ["", "", "-1", "0", "7", "*", "(", ")", ",", "..", "[]", "x", "%9", "9" * 19, "9" * 30, "+infinity", " ", "é"]
    places = [k for k, token in enumerate(tokens) if not set(token) & set('<>="/')]
    for place in rng.sample(places, rng.choice([0, 1, 1, 2])):
        tokens[place] = rng.choice([rng.choice(odd), rng.choice(odd), tokens[rng.choice(places)]])
    text = "".join(tokens)
    leaves = list(re.finditer(r"(<(\w+)[^<>]*>)([^<>]*)(</\2>)", text))
    if leaves and rng.random() < 0.5:
        leaf = rng.choice(leaves)
        filling = rng.choice(["", rng.choice(odd), rng.choice(leaves)[3]])
        text = (
            text[: leaf.start()]
            + rng.choice(["", leaf[0] * 2, *[leaf[1] + filling + leaf[4]] * 3])
            + text[leaf.end() :]
        )
    return text


@given(seed=seeds, kind=st.sampled_from(["core", "core", "weighted", "weighted", "version2"]))
def test_a_damaged_file_gives_a_network_or_our_own_error(seed, kind):
    rng, text = random.Random(seed), sample(seed, kind)
    for _ in range(12):
        with contextlib.suppress(FormatError, LimitError), warnings.catch_warnings(action="ignore"):
            model = read(damaged(rng, text), Limits().times(0.1))
            network = lowered(model)
            assert all(f.sizes == network.sizes_of(f.scope) for f in (*model.functions, *network.functions))
            assert model.cost([0] * model.n_declared) == network.cost([0] * model.n_declared) >= model.extent()[0]
