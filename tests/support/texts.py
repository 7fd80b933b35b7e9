"""Networks from text, for the tests of readers."""

from berge import formats
from berge.formats import registry
from berge.formats.source import Source
from berge.limits import DEFAULT_LIMITS
from support import all_costs


def parsed(text, name, limits=DEFAULT_LIMITS):
    return formats.parse(Source(text.encode(), "f", limits), registry.by_name(name))


def wcsp(sizes, *functions, top=100):
    return "\n".join([f"t {len(sizes.split())} 9 {len(functions)} {top}", sizes, *functions]) + "\n"


def cfn(variables, *functions, bound="<100"):
    """The functions start on line 3."""
    lines = [f"{{problem: {{name: t, mustbe: {bound}}}", f"variables: {{{variables}}} functions: {{", *functions]
    return "\n".join([*lines, "}}"])


def costs(text):
    """The user's cost of every assignment, in lexicographic order, as one string."""
    model = parsed(text, "cfn" if text.startswith("{") else "wcsp")
    return " ".join(model.units.text(cost) for cost in all_costs(model).values())
