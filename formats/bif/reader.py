"""BIF, the text format of JavaBayes, bnlearn, pgmpy and pyAgrum.

    network NAME { }
    variable NAME { type discrete [ 2 ] { STATE, STATE }; }
    probability ( NAME | PARENT, PARENT ) { (STATE, STATE) 0.1, 0.9;  default 0.5, 0.5; }
    probability ( NAME ) { table 0.1, 0.9; }

Any block may also hold `property TEXT;`. Commas and bars are optional, and names may be quoted.
"""

import re
from collections.abc import Callable, Iterator
from itertools import accumulate

from berge.formats.bif.conditional import Conditional
from berge.formats.bif.network import NetworkBuilder
from berge.formats.lines import REPORT_STEP
from berge.formats.lookalikes import SEPARATORS, replace_lookalikes
from berge.formats.names import counted
from berge.formats.source import Source, quoted
from berge.model import Model

_COMMENT = rb"//[^\n]*+|/\*(?s:.*?)\*/"
_QUOTED = rb'"[^"\n]*+"'
_GAP = rb"\s*+(?:(?:[,;]|%b)\s*+)*+" % _COMMENT
# Up to a semicolon or a brace that is neither quoted nor in a comment.
_TEXT = rb'[^;{}"/]*+(?:(?:%b|%b|"|/(?!\*))[^;{}"/]*+)*+' % (_QUOTED, _COMMENT)
_PROPERTY = rb'property\b(?P<property>(?:[^;"]++|%b|")*+);' % _QUOTED

_SKIPPED = re.compile(_GAP)
_BLOCK = re.compile(rb"(network|variable|probability)\b(%b)\{" % _TEXT)
_PROSE = re.compile(rb"(?!(?:network|variable|probability)\b)(?:[^\n{}/]|/(?![/*]))++(?!\s*+[{}])")
_IN_NETWORK = re.compile(rb"%b(?P<all>%b|(?P<end>\}))" % (_GAP, _PROPERTY))
_IN_VARIABLE = re.compile(
    rb"%b(?P<all>%b|type\b(?P<type>%b)(?:\{(?P<states>%b)\}|;)|(?P<end>\}))" % (_GAP, _PROPERTY, _TEXT, _TEXT)
)
_IN_PROBABILITY = re.compile(
    rb"%b(?P<all>(?P<kind>\(|table\b|default\b)(?P<text>%b)(?:;|(?=\}))|%b|(?P<end>\}))" % (_GAP, _TEXT, _PROPERTY)
)
_PLAIN_ROWS = re.compile(rb'(?:\s*+\([^(){};"/|]*+\)[^(){};"/]*+;)++')
_AS_SPACES = bytes.maketrans(b"(,", b"  ")
_DISCRETE = re.compile(rb"discrete\s*+\[\s*+(\d{1,18})\s*+\]\s*+=?")
_QUOTED_OR_COMMENT = re.compile(rb"(%b)|%b" % (_QUOTED, _COMMENT))
_NAME = re.compile(rb'"([^"\n]*+)"|([^\s,|"]++)')
_OPENING_QUOTE = re.compile(rb'"(?<![^\s,|]")')  # not the sign for inches
_WORD = re.compile(rb"\S*+")


def read(source: Source) -> Model:
    replace_lookalikes(source, r'"[^"\n]*"|//[^\n]*|/\*.*', SEPARATORS)
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.data, self.network = source, source.data, NetworkBuilder(source)
        self.at = self.next_report = 0

    def read(self) -> Model:
        name, prose, early = None, None, []
        while self._skip() < len(self.data):
            place = self.at
            if found := _BLOCK.match(self.data, place):
                self.at, head = found.end(), _uncommented(found[2]).strip()
            elif found := _PROSE.match(self.data, place):
                self.at, prose = found.end(), place if prose is None else prose
                continue
            else:
                raise self._unexpected("network, variable or probability, and a block in braces")
            if found[1] == b"variable":
                self._variable(self._name(head, place), place)
            elif found[1] == b"network":
                if name is not None:
                    raise self.source.error("expected one network, found a second", place)
                name = self._name(head, place)
                self._pass(_IN_NETWORK, "a property")
            elif self._is_declared(names := self._family(head, place)):
                self._probability(names, place)
            else:
                early.append((head, place, self.at))
                self._pass(_IN_PROBABILITY, "a row, table, default or property")
        for head, place, self.at in early:
            self._probability(self._family(head, place), place)
        model = self.network.model(name or b"", own_slowest=True)
        if prose is not None:
            self.source.warn("ignored the text outside the blocks", prose)
        return model

    def _variable(self, name: bytes, place: int) -> None:
        states = None
        for found in self._statements(_IN_VARIABLE, "a type or property"):
            if found["property"] is not None:
                self.network.note_property(name, found["property"], found.start("all"))
            elif states is not None:
                raise self.source.error(f"{quoted(name)} has a second type", found.start("all"))
            else:
                states = self._states(name, found)
        self.network.add_variable(name, states or (), place)

    def _states(self, name: bytes, found: re.Match[bytes]) -> list[bytes]:
        kind, place = _uncommented(found["type"]).strip(), found.start("all")
        discrete = _DISCRETE.fullmatch(kind)
        if discrete is None or found["states"] is None:
            raise self.source.unexpected(f"'discrete [ N ] {{ STATES }}' for {quoted(name)}", kind or b" ", place)
        count = int(discrete[1])
        states = _names(_uncommented(found["states"]), lambda names: len(names) == count)
        if len(states) != count:
            raise self.source.error(f"expected {counted(count, 'state')} of {quoted(name)}, found {len(states)}", place)
        return states

    def _family(self, head: bytes, place: int) -> list[bytes]:
        """A variable and its parents."""
        if head[:1] != b"(" or head[-1:] != b")" or not _NAME.search(head[1:-1]):
            raise self.source.unexpected("a variable and its parents in brackets", head or b"{", place)
        before, bar, _ = head[1:].partition(b"|")
        if bar and b'"' not in head and before.strip() not in self.network.numbers and len(before.split(b",")) > 1:
            raise self.source.unexpected("one variable before the bar", before.strip(), place)
        return _names(head[1:-1] if b'"' in head else head[1:-1].replace(b"|", b", ", 1), self._is_declared)

    def _is_declared(self, names: list[bytes]) -> bool:
        return all(map(self.network.numbers.__contains__, names))

    def _probability(self, names: list[bytes], place: int) -> None:
        table = self.network.conditional(names, place)
        while table.parents and self._plain_rows(table):
            self._report(self.at)
        for found in self._statements(_IN_PROBABILITY, "a row, table, default or property"):
            kind, text = found.group("kind", "text")
            if kind == b"(":
                self._row(table, _uncommented(text), found.start("all"))
            elif kind == b"table":
                table.add_whole(_uncommented(text), found.start("all"))
            elif kind == b"default":
                table.add_default(_uncommented(text), found.start("all"))
        self.network.add(table)

    def _plain_rows(self, table: Conditional) -> bool:
        """Read the next rows at once, if they are sound and each state is one word. Most of a large file is such."""
        found = _PLAIN_ROWS.match(self.data, self.at, self.at + REPORT_STEP)
        if found is None:
            return False
        lengths = [len(piece) + 1 for piece in found[0].split(b"(")[:-1]]
        places = list(accumulate(lengths, initial=self.at - 1))[1:]
        words = found[0].translate(_AS_SPACES).replace(b")", b" ) ").replace(b";", b" ; ").split()
        n_parents, n_rows = len(table.parents), len(places)
        width = n_parents + len(table.child.states) + 2
        if words[n_parents::width] != [b")"] * n_rows or words[width - 1 :: width] != [b";"] * n_rows:
            return False
        columns = [words[k::width] for k in range(n_parents)]
        del words[width - 1 :: width]
        for k in range(n_parents + 1):  # which leaves the numbers
            del words[:: width - 1 - k]
        if not table.add_rows(columns, words, places):
            return False
        self.at = found.end()
        return True

    def _row(self, table: Conditional, text: bytes, place: int) -> None:
        label, bracket, numbers = text.rpartition(b")")  # states may hold brackets
        if not bracket or (b"\n" in label and b")" in label):
            raise self.source.error("expected the parents' states in brackets, numbers and a semicolon", place)
        table.add_row(_names(label, lambda names: len(names) == len(table.parents)), numbers, place)

    def _name(self, head: bytes, place: int) -> bytes:
        if b"\n" in head:
            raise self.source.unexpected("a name and '{'", head, place)
        return head[1:-1] if len(head) > 1 and head[:1] == head[-1:] == b'"' else head

    def _statements(self, pattern: re.Pattern[bytes], expected: str) -> Iterator[re.Match[bytes]]:
        """Those of a block, up to and past its closing brace."""
        while found := pattern.match(self.data, self.at):
            self.at = found.end()
            if self.at >= self.next_report:
                self._report(found.start())
            if found["end"]:
                return
            yield found
        raise self._unexpected(f"{expected} that ends with ';', or '}}'")

    def _pass(self, pattern: re.Pattern[bytes], expected: str) -> None:
        for _ in self._statements(pattern, expected):
            pass

    def _skip(self) -> int:
        """Pass spaces, separators and comments."""
        self.at = next(_SKIPPED.finditer(self.data, self.at)).end()
        if self.at >= self.next_report:
            self._report(self.at)
        if self.data.startswith(b"/*", self.at):
            raise self.source.error("this comment has no end", self.at)
        return self.at

    def _report(self, place: int) -> None:
        self.source.report(place)
        self.next_report = self.at + REPORT_STEP

    def _unexpected(self, expected: str) -> Exception:
        return self.source.unexpected(expected, next(_WORD.finditer(self.data, self._skip()))[0], self.at)


def _uncommented(text: bytes) -> bytes:
    return _QUOTED_OR_COMMENT.sub(lambda found: found[1] or b" ", text) if b"/" in text else text


def _names(text: bytes, fit: Callable[[list[bytes]], bool]) -> list[bytes]:
    """The items of a list, cut in the first way that fits, or else as the format says.

    bnlearn and pgmpy put ", " between names, and quote none even if it holds a space or a comma, as `(0,5]` does.
    """
    if not _OPENING_QUOTE.search(text):
        for separator in (b",", b", "):
            names = list(map(bytes.strip, text.split(separator)))
            if all(names) and fit(names):
                return names
    return [quoted_name or bare for quoted_name, bare in _NAME.findall(text)]
