"""XCSP3 texts for tests, and random variables, expressions and conditions with their plain Python meaning."""

import itertools
import math
import operator
import random

from berge import formats
from berge.formats import registry
from berge.formats.source import Source
from berge.limits import DEFAULT_LIMITS

ORDERS = {name: getattr(operator, name) for name in ("lt", "le", "ge", "gt")}
COMPARISONS = {**ORDERS, "eq": operator.eq, "ne": operator.ne}
OPERATORS = {  # the arity (0 for two or more) and the meaning
    **{name: (2, test) for name, test in ORDERS.items()},
    "neg": (1, operator.neg),
    "abs": (1, abs),
    "sqr": (1, lambda a: a * a),
    "not": (1, operator.not_),
    "sub": (2, operator.sub),
    "div": (2, lambda a, b: int(a / b)),
    "mod": (2, lambda a, b: a - b * int(a / b)),
    "dist": (2, lambda a, b: abs(a - b)),
    "imp": (2, lambda a, b: not a or bool(b)),
    "if": (3, lambda c, a, b: a if c else b),
    "add": (0, lambda *a: sum(a)),
    "mul": (0, lambda *a: math.prod(a)),
    "min": (0, min),
    "max": (0, max),
    "eq": (0, lambda *a: len(set(a)) == 1),
    "ne": (0, lambda *a: len(set(a)) == len(a)),
    "and": (0, lambda *a: all(a)),
    "or": (0, lambda *a: any(a)),
    "xor": (0, lambda *a: sum(map(bool, a)) % 2),
    "iff": (0, lambda *a: len(set(map(bool, a))) == 1),
}


def read(text, limits=DEFAULT_LIMITS):
    return formats.parse(Source(text.encode(), "f.xml", limits), registry.by_name("xcsp3"))


def instance(variables, constraints="", objective="", kind=None, bounds=""):
    objectives = f"<objectives>{objective}</objectives>" if objective else ""
    return (
        f'<instance format="XCSP3" type="{kind or ("COP" if objective else "CSP")}">\n'
        f"<variables>{variables}</variables>\n<constraints {bounds}>\n{constraints}\n</constraints>\n"
        f"{objectives}</instance>"
    )


def tag(name, content=None, attributes="", **children):
    inside = "".join(tag(key.rstrip("_"), value) for key, value in children.items() if value is not None)
    text = " ".join(map(str, content)) if isinstance(content, list) else "" if content is None else content
    return f"<{name} {attributes}>{text}{inside}</{name}>"


def rows(lines):
    return "".join(f"({','.join(map(str, line))})" for line in lines)


class Case:
    """Variables v0, v1... Items are texts, which `value` evaluates under the current assignment."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        pool = rng.choice([[0, 1, 2], [0, 1, 2, 3], [-2, -1, 0, 1, 3], [1, 2, 3]])
        same = rng.random() < 0.4
        self.domains = [pool[:3] if same else sorted(rng.sample(pool, rng.choice([1, 2, 3, 3]))) for _ in range(4)]
        self.pool, self.names, self.assignment = pool, [f"v{x}" for x in range(4)], {}
        self.variables = "".join(tag("var", domain, f'id="{n}"') for n, domain in zip(self.names, self.domains))

    def costs(self, definition):
        """The cost of each tuple of value indices. A definition gives a cost, or else whether a constraint holds."""
        found = {}
        for indices in itertools.product(*(range(len(domain)) for domain in self.domains)):
            self.assignment = {name: domain[k] for name, domain, k in zip(self.names, self.domains, indices)}
            try:
                result = definition()
            except ZeroDivisionError:
                result = False
            found[indices] = {True: 0, False: math.inf}[result] if isinstance(result, bool) else result
        return found

    def value(self, item):
        words = {f"{name}_": meaning for name, (_, meaning) in OPERATORS.items()}
        words |= {"set_": lambda *a: a, "in_": lambda a, s: a in s, "notin_": lambda a, s: a not in s}
        words["pow_"] = lambda a, b: int(a**b)
        return int(eval(str(item).replace("(", "_("), words, self.assignment))

    def values(self, items):
        return [self.value(item) for item in items]

    def expression(self, depth=3, partial=True):
        rng = self.rng
        if not depth or rng.random() < 0.15:
            return self.operand(0.75)
        op = rng.choice([*OPERATORS, "add", "sub", "le", "eq", "or", "in", "notin", "pow"])
        if op in ("div", "mod", "pow") and not partial:
            op = "sub"
        if op in ("in", "notin"):
            return f"{op}({self.expression(depth - 1, partial)},set({','.join(self.operands(rng.randint(0, 3)))}))"
        if op == "pow":
            return f"pow({self.operand()},{self.operand()})"
        arity = OPERATORS[op][0] or rng.choice([2, 2, 3, 4])
        return f"{op}({','.join(self.expression(depth - 1) if partial else self.operand(1) for _ in range(arity))})"

    def operand(self, share=0.5):
        return self.rng.choice(self.names) if self.rng.random() < share else str(self.rng.choice(self.pool))

    def operands(self, count, share=0.5):
        return [self.operand(share) for _ in range(count)]

    def items(self, count=None):
        """Mostly distinct variables; sometimes repeats, constants and expressions."""
        count = count or self.rng.randint(1, 4)
        if count <= 4 and self.rng.random() < 0.6:
            return self.rng.sample(self.names, count)
        return [self.expression(1, False) if self.rng.random() < 0.2 else self.operand(0.85) for _ in range(count)]

    def numbers(self, count, low=-2, high=3):
        return [self.rng.randint(low, high) for _ in range(count)]

    def some_values(self):
        return self.rng.sample([*self.pool, 7], self.rng.randint(1, 3))

    def condition(self):
        """The text, and a test of a number."""
        rng = self.rng
        if rng.random() < 0.7:
            op, operand = rng.choice(list(COMPARISONS)), self.operand()
            return f"({op},{operand})", lambda number: COMPARISONS[op](number, self.value(operand))
        op, low = rng.choice(["in", "notin"]), rng.randint(-1, 2)
        text, members = rng.choice([(f"{low}..{low + 2}", range(low, low + 3)), (f"{{{low},4}}", (low, 4))])
        return f"({op},{text})", lambda number: (number in members) == (op == "in")
