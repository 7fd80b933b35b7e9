"""The texts inside constraints: lists, matrices, expressions and conditions."""

import re
import warnings
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

from berge.constraints import Charge, Intension, Place
from berge.errors import BergeWarning, FormatError
from berge.formats.xcsp import expressions
from berge.formats.xcsp.declarations import Declarations, slices
from berge.formats.xcsp.document import INTEGER, Node, integer, rows, same_length, unexpected
from berge.formats.xcsp.identifiers import COMPACT
from berge.formats.xcsp.plain_texts import known_items
from berge.formats.xcsp.repeats import shape_of
from berge.formats.xcsp.work import ReadingWork
from berge.functions import Function, Target
from berge.limits import within
from berge.model import Model
from berge.model.costs import FORBIDDEN, small
from berge.model.domains import merged, spans_in
from berge.model.expressions import COMPARISONS, Condition, Expr, Leaf, OperatorCall
from berge.model.tables import Int32s

Parsed = TypeVar("Parsed")

_REPEATED = re.compile(r"([+-]?[0-9]+(?:\.\.[+-]?[0-9]+)?|\*)x0*([1-9][0-9]{0,29})")
_RANGE = re.compile(r"([+-]?[0-9]+|-infinity)\.\.([+-]?[0-9]+|\+?infinity)")
_CONDITION = re.compile(r"\(\s*(\w+)\s*,(.*)\)", re.DOTALL)
_RECENT = 64
_PADDED = re.compile(r"[(,]\s|\s[),]")
_PADDING = re.compile(r"(?<=[(,])\s++|(?<!\s)\s++(?=[),])")


class Context:
    """A model under construction, and the names that its file has declared."""

    def __init__(self, work: ReadingWork) -> None:
        self.work, self.source = work, work.source
        self.model = Model()
        self.names = Declarations(self.model, work)
        self.weighted_dialect = False
        self.name = self.spelling = ""  # of the element being read, which go to its functions
        self.place = Place(self.source.path, "", 0)
        self.known_words: dict[str, Expr] = {}  # the items of lists so far, but for variables
        self.n_unrepeatable = 0  # steps so far that depended on the domains of a list's items, or gave a warning
        self._meanings: dict[str, Expr] = {}  # of the texts of expressions so far
        self._expansions: dict[str, list[str]] = {}  # of the compact forms so far
        self._lists: dict[str, tuple[Expr, ...]] = {}  # the items of some recent texts
        self._last: dict[str, tuple[Hashable, Any, int]] = {}
        self.patterns: dict[Hashable, int] = {}

    def begin(self, tag: str, line: int, pattern: Hashable = None, arguments: tuple[int, ...] = ()) -> None:
        """Start an element. See `Place`."""
        number = None if pattern is None else self.patterns.setdefault(pattern, len(self.patterns))
        self.place = Place(self.source.path, tag, line, number, arguments)
        self.work.reach(line)

    def pattern_of(self, template: object, words: Sequence[str]) -> tuple[Hashable, tuple[int, ...]]:
        """What elements share that differ only in their variables, but not in their domains; and those variables."""
        shape, variables = shape_of(self.names, self.work.over(words))
        return (template, shape), variables

    def declare(self, kind: Callable[..., Function], *fields: Any, **more: Any) -> None:
        """Add a function of the element being read, made from these fields."""
        if getattr(kind, "whole", False):
            more["place"] = self.place
        function = kind(*fields, name=self.name, spelling=self.spelling, **more)
        self.model.functions.append(function)
        self.afford(len(self.model.functions), "functions")
        self.work.add(5 + len(function.scope))

    def declare_constant(self, cost: int, node: Node) -> None:
        """Add a stored cost that an attribute gives."""
        self.begin(node.tag, node.line)
        if cost >= FORBIDDEN:
            self.declare(Intension, 0)
        elif cost:
            self.declare(Charge, cost)

    def afford(self, count: int, what: str) -> None:
        """Refuse what would be too many Python objects."""
        if count > self.work.limits.variables:
            within(self.work.limits, "variables", count, what)

    def once(self, what: str, key: Hashable, parse: Callable[[], Parsed]) -> Parsed:
        """Parse a text, unless the last one of its kind had the same key, as in a group."""
        if what not in self._last or self._last[what][0] != key:
            before = self.n_unrepeatable
            self._last[what] = key, parse(), self.n_unrepeatable - before
        self.n_unrepeatable += self._last[what][2]
        return self._last[what][1]

    def warn(self, cause: str, line: int) -> None:
        self.n_unrepeatable += 1
        warnings.warn(f"{self.source.path}:{line}: {cause}", BergeWarning, stacklevel=2)

    def leaf(self, word: str) -> Expr:
        if word in self.names.variables:
            return self.names.leaves[self.names.variables[word]]
        if INTEGER.fullmatch(word):
            return integer(word)
        if word in self.names.symbols:
            return self.names.symbols[word]
        if word in ("true", "false"):
            return int(word == "true")
        raise unexpected("an integer or a declared variable", word)

    def expression(self, text: str) -> Expr:
        if (found := self._meanings.get(text)) is None:
            found = expressions.parse(text, self.expression, self.work) if "(" in text else self.leaf(text.strip())
            self._meanings[text] = found
        return found

    def words(self, text: str) -> list[str]:
        """The items of a list, with compact forms expanded. Those skip the cells that do not exist."""
        if "(" in text and _PADDED.search(text):
            text = "".join(_PADDING.sub("", piece) for piece in self.work.pieces(text, ")"))
        variables, found = self.names.variables, []
        for token in self.work.words(text):
            if token in variables or token.removeprefix("-").isdecimal() or token[-1] == ")":
                found.append(token)
            elif repeated := _REPEATED.fullmatch(token):
                self.afford(len(found) + int(repeated[2]), "items in a list")
                found += [repeated[1]] * int(repeated[2])
            else:
                names = self._expanded(token)
                self.afford(len(found) + len(names), "items in a list")
                self.work.add_entries(len(names))
                found += names
        self.afford(len(found), "items in a list")
        return found

    def _expanded(self, token: str) -> list[str]:
        if token not in self._expansions:
            if (cells := self._cells(token)) is None:
                return [token]
            variables = self.model.variables
            self._expansions[token] = [variables[x].name for x in self.work.over(cells.ravel().tolist()) if x >= 0]
        return self._expansions[token]

    def _cells(self, token: str) -> Int32s | None:
        compact = COMPACT.fullmatch(token)
        if not compact or compact[1] not in self.names.arrays or not ("[]" in token or ".." in token):
            return None
        array = self.names.arrays[compact[1]]
        return array[slices(token, array.shape)]

    def items(self, text: str, length: int | None = None, what: str = "items") -> tuple[Expr, ...]:
        if (found := self._lists.get(text) or known_items(self, text)) is not None and length in (None, len(found)):
            self.work.add_entries(8 * len(found))
            return found
        words = self.words(text)
        if length is not None:
            same_length(what, words, length)
        return self.remember(text, words)

    def remember(self, text: str, words: Sequence[str]) -> tuple[Expr, ...]:
        """The items of a list whose words are known, which `items` then finds at once."""
        if len(self._lists) >= _RECENT:
            self._lists.clear()
        found = self._lists[text] = self.meanings(words)
        return found

    def meanings(self, words: Sequence[str]) -> tuple[Expr, ...]:
        """The item for each of the `words` of a list."""
        variables, leaves, known = self.names.variables, self.names.leaves, self.known_words
        found: list[Expr] = []
        for word in self.work.over(words):
            if (x := variables.get(word)) is not None:
                found.append(leaves[x])
            else:
                found.append(known.get(word) or known.setdefault(word, self.expression(word)))
        return tuple(found)

    def operands(self, node: Node) -> tuple[Expr, ...]:
        """The items of a constraint's lists. In our dialect, `<symbols>` may say what each value stands for."""
        lists = node.all("list")
        texts = [child.text for child in lists] if lists else [node.main()]
        items = self.items(" ".join(texts))
        if (symbols := node.optional("symbols")) is None:
            return items
        scope, sizes = self.scope(" ".join(texts))
        lines = list(rows(self.work, symbols.text))
        same_length("rows of symbols", lines, len(scope))
        numbers = (self.values(" ".join(line), size, "symbols") for line, size in zip(lines, sizes))
        return tuple(Leaf(x, tuple(map(small, row)), own=False) for x, row in zip(scope, numbers))

    def values(self, text: str, length: int | None = None, what: str = "values") -> tuple[int, ...]:
        """A list of constants, in which ranges may stand."""
        found: list[int] = []
        for word in self.work.over(self.words(text), 2):
            low, high, _ = self.interval(word) or (None, None, False)
            if low is not None and high is not None:
                if low > high:
                    raise unexpected("a range from low to high", word)
                self.afford(len(found) + high - low + 1, "items in a list")
                found += range(low, high + 1)
            else:
                found.append(self.value(word))
        if length is not None:
            same_length(what, found, length)
        return tuple(found)

    def value(self, word: str) -> int:
        return self.names.symbols[word] if word in self.names.symbols else integer(word)

    def matrix(self, text: str) -> tuple[tuple[Expr, ...], ...]:
        if text.startswith("("):
            found = tuple(tuple(map(self.expression, self.work.over(row))) for row in rows(self.work, text))
            for row in found:
                same_length("items in each row", row, len(found[0]))
            return found
        cells = self._cells(text)
        free = [k for k, part in enumerate(re.findall(r"\[([^\]]*)\]", text)) if not part.isdigit()]
        if cells is None or len(free) != 2 or (cells < 0).any():
            raise unexpected("a matrix such as x[][] or (a,b)(c,d), with no cell missing", text)
        lines = cells.reshape([cells.shape[k] for k in free]).tolist()
        return tuple(tuple(map(self.names.leaves.__getitem__, self.work.over(line))) for line in lines)

    @staticmethod
    def interval(text: str) -> Target | None:
        found = _RANGE.fullmatch(text)
        if not found:
            return None
        low, high = (None if bound.endswith("infinity") else integer(bound) for bound in found.groups())
        return Target(low, high)

    def condition(self, node: Node) -> Condition:
        return self.once("condition", node.text, lambda: self._condition(node))

    def _condition(self, node: Node) -> Condition:
        found = _CONDITION.fullmatch(node.text)
        op, operand = (found[1], found[2].strip()) if found else ("", "")
        if op in COMPARISONS:
            return Condition.of(op, self.expression(operand))
        if op in ("in", "notin"):
            if target := self.interval(operand):
                return Condition(target._replace(negated=op == "notin"))
            if members := re.fullmatch(r"\{(.*)\}|set\((.*)\)", operand, re.DOTALL):
                fields = (members[1] or members[2] or "").split(",")
                if len(fields) > 1 and not all(map(str.strip, fields)):
                    raise unexpected("a value on each side of a comma", operand)
                values = self.values(" ".join(fields))
                return Condition(Target(None, None, op == "notin"), members=values)
        raise unexpected("a condition such as (le,5), (eq,x) or (in,2..5)", node.text)

    def scaled(self, node: Node, items: Sequence[Expr], tag: str = "coeffs") -> tuple[Expr, ...]:
        """The items times the coefficients in a child, if there is one."""
        child = node.optional(tag)
        if child is None:
            return tuple(items)
        factors = self.items(child.text, len(items), tag)
        return tuple([OperatorCall("mul", pair) for pair in zip(factors, self.work.over(items))])

    def scope(self, text: str) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The scope and the sizes of a list that must hold distinct variables."""
        words = self.words(text)
        if len(set(words)) < len(words) or not all(word in self.names.variables for word in self.work.each(words)):
            raise FormatError("expected a list of distinct variables")
        scope = tuple(self.names.variables[word] for word in self.work.each(words))
        return scope, self.model.sizes_of(scope)

    def spans(self, items: Sequence[Expr]) -> list[range]:
        """All the numbers that some items can take. For an expression, those of its lowered form."""
        domains = {id(item.numbers): item.numbers for item in self.work.over(items) if isinstance(item, Leaf)}
        numbers = list(domains.values())
        if others := [item for item in items if not isinstance(item, Leaf)]:
            from berge.lowering.driver import possible_values

            numbers += [values.tolist() for values in possible_values(self.model, self.work, others)]
        return merged(span for each in self.work.each(numbers) for span in spans_in(each))
