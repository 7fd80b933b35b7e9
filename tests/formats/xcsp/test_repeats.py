"""The quick ways to read and lower small elements give just what the general ones do, errors and warnings included."""

import random
import warnings
from contextlib import ExitStack
from unittest import mock

import pytest
from hypothesis import given, settings

from berge import formats
from berge.errors import BergeError
from berge.formats import registry
from berge.formats.source import Source
from berge.formats.xcsp import context, reader, templates
from berge.formats.xcsp.declarations import Declarations
from berge.formats.xcsp.repeats import Repeats
from berge.limits import Limits
from berge.lowering import driver, lowered, narrowed
from berge.lowering.plain import PlainPoster
from berge.model.fingerprint import fingerprint
from support import seeds

NAMES = [f"v{k}" for k in range(7)]
DOMAINS = ["0 1", "0 1", "0..2", "2 0 1 0", "-1 3 4", "1", "0..40"]
ODD_DOMAINS = ["", "1 a", "3..1", "0\N{NO-BREAK SPACE}1", "\N{FULLWIDTH DIGIT ONE}", "9" * 19, "0<?pi?>1", "0<a/>"]
ODD_ITEMS = ["v0", "not(v1)", "add(v0, v2)", "mul(2,v3)", "1", "0x2", "y[]", "y[1]", "s", "w", "v1<a/>", "<?pi?>v2"]
ODD_NUMBERS = ["*", "a", "b", "0..1", "+1", "01", "1_0", " 1", "", "9" * 18, "9" * 19, "v0", "\N{MINUS SIGN}1"]
ODD_ATTRIBUTES = ['id="c"', 'id="d"', 'class="k"', 'note="n"', 'reifiedBy="v0"', 'cost="1"', 'type="hybrid-1"']
ODD_TEXTS = ["text", "<!-- c -->", "<?pi?>", "<list> v0 </list>", "<symbols>(0,1)</symbols>"]


class Document:
    """A file of elements that are much alike, with a rare oddity in any place."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.oddness, self.weighted = rng.choice([0, 0.001, 0.003, 0.01]), rng.random() < 0.7
        self.arities = rng.sample([1, 1, 2, 2, 3, 6], 2)
        kinds = [self.table, self.sum, self.clause, self.count, self.different, self.intension]
        self.kinds = rng.choices(kinds + [self.costs] * 2 * self.weighted + [self.table, self.sum], k=2)
        self.bodies = []

    def odd(self, usual, oddities):
        return self.rng.choice(oddities) if self.rng.random() < self.oddness else usual

    def tag(self, name, text, attributes=""):
        return f"<{name} {attributes} {self.odd('', ODD_ATTRIBUTES)}> {text} </{name}>{self.odd('', ODD_TEXTS)}"

    def number(self, low=0, high=2):
        return self.odd(str(self.rng.randint(low, high)), ODD_NUMBERS)

    def items(self, n):
        return " ".join(
            self.odd(self.odd(name, ODD_ITEMS), ODD_ITEMS) for name in self.rng.sample(NAMES, self.length(n))
        )

    def length(self, n):
        return self.odd(n, [n - 1, n + 1])

    def tuples(self, n):
        stars, n_rows = self.rng.choice([0, 0, 0, 0.2]), self.rng.choice([1, 1, 2, 3])
        cells = [
            ["*" if self.rng.random() < stars else self.number() for _ in range(self.length(n))] for _ in range(n_rows)
        ]
        rows = [",".join(row) for row in cells]
        return self.odd(" ".join(rows) if n == 1 and self.rng.random() < 0.8 else f"({')('.join(rows)})", [""])

    def condition(self):
        usual = f"({self.rng.choice(['le', 'eq', 'ne', 'gt'])},{self.number()})"
        return self.tag("condition", self.odd(usual, ["(le,v0)", "(in,0..1)", "(in,{1,3})", "( le , 1 )", "(is,1)"]))

    def softness(self):
        return self.rng.choice(["", "", 'type="soft" violationCost="3"']) if self.weighted else ""

    def table(self, n):
        return "extension", self.softness(), self.tag(self.rng.choice(["supports", "conflicts"]), self.tuples(n))

    def costs(self, n):
        costs = [self.rng.choice([self.number(-3, 9), "+infinity"]) for _ in range(self.rng.choice([1] * 9 + [0, 2]))]
        children = "".join(self.tag("tuples", self.tuples(n), f'cost="{cost}"') for cost in costs)
        return "extension", self.rng.choice(['type="soft" defaultCost="1"'] * 30 + ['type="soft"']), children

    def sum(self, n):
        coeffs = self.tag("coeffs", " ".join(self.number(-2, 2) for _ in range(self.length(n))))
        return "sum", self.softness(), self.rng.choice(["", coeffs]) + self.condition()

    def count(self, _):
        return "count", "", self.tag("values", self.number()) + self.condition()

    def clause(self, _):
        return "clause", "", ""

    def different(self, _):
        return "allDifferent", self.softness(), ""

    def intension(self, _):
        return "intension", self.softness(), ""

    def element(self, body, items):
        name, attributes, children = body
        if name == "intension":
            return self.tag(name, f"le(add({','.join(items.split())}),2)", attributes)
        return self.tag(
            name, self.tag("list", items) + children if children or name == "extension" else items, attributes
        )

    def constraint(self):
        rng = self.rng
        if not self.bodies or rng.random() < 0.5:
            n = rng.choice(self.arities)
            self.bodies.append((n, rng.choice(self.kinds)(n)))
        n, body = rng.choice(self.bodies)
        if rng.random() < 0.85:
            element = self.element(body, self.items(n))
            return self.tag("block", element) if rng.random() < 0.1 else element
        named = [f"%{k}" for k in rng.sample(range(n), n)]
        template = self.element(
            body,
            rng.choice(
                [" ".join(named)] * 2 + ["%...", "%0 %...", " ".join(named).replace("%0", "v0" if n > 1 else "%0")]
            ),
        )
        return self.tag("group", template + "\n".join(self.tag("args", self.items(n)) for _ in range(5)))

    def text(self):
        variables = [
            self.tag(
                "var", self.odd(self.rng.choice(DOMAINS), ODD_DOMAINS), f'id="{self.odd(name, ["v0", "1", "a.b"])}"'
            )
            for name in NAMES
        ]
        variables += ['<array id="y" size="[2]"> 0 1 </array>', '<var id="s" type="symbolic"> a c </var>']
        lines = ["<variables>", *variables, "</variables><constraints>", *(self.constraint() for _ in range(16))]
        head = f'<instance format="XCSP3" type="{"WCSP" if self.weighted else "CSP"}">'
        return "\n".join([head, *lines, "</constraints></instance>"])

    def limits(self):
        tight = [{"variables": 5}, {"variables": 14}, {"table_entries": 12}, {"nesting": 0}, {"values": 20}]
        return Limits(**self.rng.choice(tight + [{}] * 20))


def read(text, limits=None):
    return formats.parse(Source(text.encode(), "f.xml", limits=limits or Limits()), registry.by_name("xcsp3"))


def summary(model):
    details = [(f.name, f.spelling, getattr(f, "place", None)) for f in model.functions]
    leaves = [[leaf.x for leaf in f.leaves] for f in model.functions if f.whole]
    return fingerprint(model), model.variables, model.tables.names, details, leaves


def outcome(text, limits):
    found = []
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        try:
            found.append(summary(model := read(text, limits)))
            found.append(summary(lowered(model)))
            found.append(summary(narrowed(model)[0]))
        except BergeError as error:
            found.append(repr(error))
    return found, [str(warning.message) for warning in warned]


def general_only():
    stack = ExitStack()
    for owner, name, stand_in in [
        (Repeats, "others", lambda _, elements: elements),
        (Repeats, "other_arguments", lambda _, __, elements: elements),
        (Declarations, "_note_plain", lambda *_: False),
        (context, "known_items", lambda *_: None),
        (PlainPoster, "_post", lambda *_: False),
    ]:
        stack.enter_context(mock.patch.object(owner, name, stand_in))
    return stack


def check(text, limits):
    found = outcome(text, limits)
    with general_only():
        assert found == outcome(text, limits)
    return found


@settings(max_examples=settings().max_examples * 2)
@given(seed=seeds)
def test_the_quick_ways_change_nothing(seed):
    document = Document(seed)
    check(document.text(), document.limits())


def instance(constraints, kind="WCSP"):
    variables = '<array id="x" size="[3]"> 0..2 </array><var id="n"> 5..9 </var><var id="s" type="symbolic"> a </var>'
    sections = f"<variables>{variables}</variables><constraints>\n{constraints}</constraints>"
    return f'<instance format="XCSP3" type="{kind}">{sections}</instance>'


@pytest.mark.parametrize(
    ("template", "lists"),
    [
        ("<extension><list>{}</list><supports>0..7</supports></extension>", ["x[0]", "n"]),
        (
            '<extension type="soft" defaultCost="0"><list>{}</list><tuples cost="2">0..7</tuples></extension>',
            ["x[0]", "n"],
        ),
        ("<extension><list>{}</list><supports>(a,0)(b,1)</supports></extension>", ["s x[0]", "s x[1]", "n x[2]"]),
        ('<extension type="soft"><list>{}</list><tuples cost="2">0 1 2</tuples></extension>', ["x[0]", "x[1]", "n"]),
        ("<sum><list>{}</list><condition>(le,x[0])</condition></sum>", ["x[0] x[1]", "x[1] x[2]"]),
        ("<sum><list>{}</list><coeffs>x[0] 2</coeffs><condition>(le,1)</condition></sum>", ["x[0] x[1]", "x[1] x[2]"]),
        ("<count><list>{}</list><values>x[0]</values><condition>(le,1)</condition></count>", ["x[0] n", "x[1] n"]),
        ("<sum><list>{}</list><symbols>(4,0,9)</symbols><condition>(le,4)</condition></sum>", ["x[0]", "x[1]", "n"]),
    ],
)
def test_an_element_that_depends_on_more_than_its_items_is_read_again(template, lists):
    check(instance("\n".join(map(template.format, lists))), Limits())


@pytest.mark.parametrize(
    "template",
    [
        "<extension><list>x[{0}] n</list><conflicts>({0},6)</conflicts></extension>",
        '<extension type="soft" defaultCost="0"><list>x[{0}]</list><tuples cost="{0}">1</tuples></extension>',
        "<sum><list>x[{0}] n</list><coeffs>2 {0}</coeffs><condition>(ge,{0})</condition></sum>",
    ],
)
def test_only_the_first_of_like_elements_is_read_in_full_and_none_needs_the_general_lowering(template):
    with (
        mock.patch.object(reader, "element_for", wraps=reader.element_for) as reading,
        mock.patch.object(driver, "_post", wraps=driver._post) as lowering,
    ):
        model = read(instance("".join(template.format(k % 3) for k in range(9))))
    assert (reading.call_count, lowering.call_count, len(model.tables) + len(model.functions)) == (1, 0, 9)


@pytest.mark.parametrize("template", ["<intension>ne(%0,%1)</intension>", "<allDifferent>%...</allDifferent>"])
def test_only_the_first_arguments_of_a_group_are_read_in_full(template):
    text = instance(f"<group>{template}<args>x[0] x[1]</args>\n<args>x[2] n</args></group>", "CSP")
    with mock.patch.object(templates.Template, "post", autospec=True, side_effect=templates.Template.post) as post:
        model = read(text)
    assert (post.call_count, [(f.scope, f.line) for f in model.functions]) == (1, [((0, 1), 2), ((2, 3), 3)])
