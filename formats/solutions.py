"""Solution files: toulbar2's three styles, the competitions' `v` lines, XCSP3's <instantiation>, and our JSON."""

import json
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from berge.errors import FormatError, ModelError
from berge.formats.files import Path, load, suffixes
from berge.formats.names import counted, examples, value_tokens, variable_tokens
from berge.formats.source import Source
from berge.limits import DEFAULT_LIMITS, Limits
from berge.model import Model, Variable

Style: TypeAlias = Literal["indices", "names", "pairs", "instantiation", "json"]

_WORD = re.compile(rb"\S+")
_STATUS = re.compile(rb"^s[ \t]+(OPTIMUM|SATISFIABLE|UNSATISFIABLE|UNKNOWN|UNSUPPORTED)\b", re.M)
_VALUE_LINE = re.compile(rb"^v[ \t]([^\n]*)", re.M)
_NUMBER = re.compile(r"-?[0-9]{1,30}")


class _Token(NamedTuple):
    text: str
    offset: int


def read_solution(path: Path, model: Model, limits: Limits = DEFAULT_LIMITS) -> list[int]:
    """The value index of each declared variable."""
    return parse_solution(load(path, limits), model)


def parse_solution(source: Source, model: Model) -> list[int]:
    data, reader = source.data, _Reader(source, model)
    if re.match(rb'\s*(\{\s*["}]|\[\s*[-\d"\]])', data):
        return reader.from_json()
    if re.search(rb"<instantiation[^<>]*+>", data):
        return _from_instantiation(source, model)
    status = _STATUS.search(data)
    # One line of value names may start with a value called `v`.
    if status or (_VALUE_LINE.search(data) and not (reader.variables and "v" in reader.variables[0].values)):
        tokens = [token for line in _VALUE_LINE.finditer(data) for token in _tokens(data, *line.span(1))]
        if status and not tokens and (reader.variables or status[1].startswith(b"UN")):
            raise source.error(f"expected a solution, found the status {status[1].decode()} alone", status.start())
        return reader.from_literals(tokens) or reader.from_tokens(tokens)
    tokens, count = _tokens(data, 0, len(data)), len(reader.variables)
    if 0 < count < len(tokens) and b"\n" in data[tokens[count - 1].offset : tokens[count].offset]:
        raise source.error("expected one solution, found more lines after a complete one", tokens[count].offset)
    return reader.from_tokens(tokens)


def style_for(path: Path) -> Style | None:
    """The style that a file's suffix asks for, if any."""
    styles: dict[str, Style] = {".json": "json", ".xml": "instantiation"}
    return styles.get(suffixes(path)[0])


def solution_text(model: Model, indices: Sequence[int], style: Style | None = None) -> str:
    """A solution file. The default style is indices, or pairs where indices could be taken for values."""
    variables = model.variables[: model.n_declared]
    chosen = [(variable, int(index)) for variable, index in zip(variables, indices)]
    if style is None:
        style = "pairs" if any(map(_has_other_numbers, variables)) else "indices"
    if style == "indices":
        return " ".join(str(index) for _, index in chosen) + "\n"
    if style == "json":
        assignment = {variable.name: variable.values[index] for variable, index in chosen}
        return json.dumps({"assignment": assignment, "indices": [index for _, index in chosen]}) + "\n"
    if style == "instantiation":
        from berge.formats.xcsp.instantiation import instantiation

        return instantiation(model, indices) + "\n"
    values = [tokens[index] if (tokens := value_tokens(variable)) else f"v{index}" for variable, index in chosen]
    if style == "names":
        return " ".join(values) + "\n"
    if style == "pairs":
        return " ".join(f"{name}={value}" for name, value in zip(variable_tokens(variables), values)) + "\n"
    raise ModelError(f"unknown solution style {style!r}; the styles are indices, names, pairs, instantiation, json")


def _has_other_numbers(variable: Variable) -> bool:
    """Whether some value is a whole number other than its own index."""
    return any(str(label).isdecimal() and str(label) != str(k) for k, label in enumerate(variable.labels or ()))


def _tokens(data: bytes, start: int, end: int) -> list[_Token]:
    return [_Token(found[0].decode(errors="replace"), found.start()) for found in _WORD.finditer(data, start, end)]


def _from_instantiation(source: Source, model: Model) -> list[int]:
    from berge.formats.xcsp.instantiation import read_instantiation

    try:
        return read_instantiation(source.data.decode(errors="replace"), model)
    except FormatError as error:
        raise FormatError(error.cause, source.path, error.line, error.column) from None


def _named(variable: Variable, text: str) -> int | None:
    """The index of a value, written as itself or as the cfn writer renames it."""
    if variable.labels is not None and text in variable.labels:
        return variable.labels.index(text)
    if _NUMBER.fullmatch(text):
        return variable.values.index(int(text)) if int(text) in variable.values else None
    if tokens := value_tokens(variable):
        return tokens.index(text) if text in tokens else None
    return _indexed(variable, text[1:]) if text.startswith("v") else None


def _indexed(variable: Variable, text: str) -> int | None:
    return int(text) if _NUMBER.fullmatch(text) and 0 <= int(text) < variable.size else None


class _Reader:
    def __init__(self, source: Source, model: Model) -> None:
        self.source = source
        self.variables = model.variables[: model.n_declared]

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each variable's number, under its own name and under the one that the cfn writer gives it."""
        renamed = {name: x for x, name in enumerate(variable_tokens(self.variables))}
        return renamed | {variable.name: x for x, variable in enumerate(self.variables)}

    def from_tokens(self, tokens: list[_Token]) -> list[int]:
        """Indices, value names and `variable=value` pairs, mixed at will. toulbar2 appends variables of its own."""
        found: dict[int, int] = {}
        bare: dict[int, _Token] = {}  # numbers, which are all indices or all values
        for place, token in enumerate(tokens):
            x, text = self._split(token, place)
            if x >= len(self.variables):
                continue
            if x in found or x in bare:
                raise self.source.error(f"the variable {self.variables[x].name!r} has a second value", token.offset)
            if text == token.text and _NUMBER.fullmatch(text):
                bare[x] = token
                continue
            index = _named(self.variables[x], text)
            if index is None and not _has_other_numbers(self.variables[x]):
                index = _indexed(self.variables[x], text)
            if index is None and text == token.text and "=" in text:
                raise self.source.error(f"the network has no variable {text.partition('=')[0]!r}", token.offset)
            if index is None:
                raise self._no_value(x, text, token.offset)
            found[x] = index
        return self._complete(found | self._from_numbers(bare))

    def _split(self, token: _Token, place: int) -> tuple[int, str]:
        """The variable that a token is about, and the text of its value. Names may themselves hold `=`."""
        cuts = [(token.text[:k], token.text[k + 1 :]) for k, letter in enumerate(token.text[:1000]) if letter == "="]
        readings = [*((self.numbers[name], text) for name, text in cuts if name in self.numbers), (place, token.text)]
        if len(readings) == 1:
            return readings[0]
        sound = [
            (x, text) for x, text in readings if x < len(self.variables) and _named(self.variables[x], text) is not None
        ]
        if len(sound) > 1:
            names = " or ".join(repr(self.variables[x].name) for x, _ in sound)
            raise self.source.error(f"{token.text!r} could give a value to {names}; write indices", token.offset)
        return (sound or readings)[0]

    def _from_numbers(self, bare: dict[int, _Token]) -> dict[int, int]:
        as_indices, as_values = {}, {}
        for x, (text, offset) in bare.items():
            variable = self.variables[x]
            index, value = _indexed(variable, text), _named(variable, text)
            if text.startswith("-"):
                index = value
            elif not _has_other_numbers(variable):
                value = index
            if index is None and value is None:
                raise self._no_value(x, text, offset)
            as_indices[x], as_values[x] = index, value
        readings = [{x: k for x, k in reading.items() if k is not None} for reading in (as_indices, as_values)]
        complete = [reading for reading in readings if len(reading) == len(bare)]
        if len(complete) == 1 or (complete and complete[0] == complete[1]):
            return complete[0]
        x = next(x for x in bare if as_indices[x] != as_values[x])
        name, (text, offset) = self.variables[x].name, bare[x]
        doubt = "could be values or value indices" if complete else "are neither all values nor all value indices"
        raise self.source.error(f"the numbers {doubt}; write values as pairs, such as {name}={text}", offset)

    def from_literals(self, tokens: list[_Token]) -> list[int] | None:
        """The `v` lines of SAT, MaxSAT and pseudo-Boolean solvers; None if that is not what they are."""
        count, words = len(self.variables), [token.text for token in tokens]
        if any(variable.size != 2 or _has_other_numbers(variable) for variable in self.variables):
            return None
        if len(words) == 1 and len(words[0]) >= count and set(words[0]) <= {"0", "1"}:
            return [int(bit) for bit in words[0][:count]]
        names = [word.removeprefix("-") for word in words[: -1 if words[-1:] == ["0"] else None]]
        if len(set(names)) < len(names):
            return None
        if all(name in self.numbers for name in names):
            return self._complete({self.numbers[name]: int(name == word) for name, word in zip(names, words)})
        if len(names) >= count and all(_NUMBER.fullmatch(name) and int(name) > 0 for name in names):
            return self._complete({int(name) - 1: int(name == word) for name, word in zip(names, words)})
        return None

    def from_json(self) -> list[int]:
        """What `solve --json` prints, or just its `assignment` or its `indices`."""
        try:
            content = json.loads(self.source.data, object_pairs_hook=self._object)
        except json.JSONDecodeError as error:
            raise FormatError(f"not JSON: {error.msg}", self.source.path, error.lineno, error.colno) from None
        except (RecursionError, ValueError):
            raise self.source.error("the JSON is nested too deeply, or has an endless number") from None
        if isinstance(content, list):
            return self._from_list(content)
        if not any(isinstance(content.get(key, 0), dict | list | None) for key in ("assignment", "indices")):
            return self._from_mapping(content)
        assignment, indices = content.get("assignment"), content.get("indices")
        if not isinstance(assignment, dict):
            if not isinstance(indices, list):
                raise self.source.error(f"the file holds no solution; its status is {content.get('status')!r}")
            return self._from_list(indices)
        if not isinstance(indices, list):
            return self._from_mapping(assignment)
        listed = self._from_list(indices)
        # The solution of a converted file may have lost the names of the variables, or those of the values.
        known = {self.numbers[name] for name in assignment if name in self.numbers}
        if len(known) == len(self.variables) and list(assignment.values()) != indices:
            for variable, named, index in zip(self.variables, self._from_mapping(assignment), listed):
                if named != index:
                    raise self.source.error(f"`assignment` and `indices` disagree on {variable.name!r}; remove one")
        return listed

    def _object(self, pairs: list[tuple[str, object]]) -> dict[str, object]:
        content: dict[str, object] = {}
        for key, value in pairs:
            if content.setdefault(key, value) != value:
                raise self.source.error(f"the key {key!r} has a second value")
        return content

    def _from_list(self, items: list[object]) -> list[int]:
        found = {}
        for x, (variable, item) in enumerate(zip(self.variables, items)):
            index = _named(variable, item) if isinstance(item, str) else _indexed(variable, str(item))
            if index is None:
                raise self._no_value(x, item)
            found[x] = index
        return self._complete(found)

    def _from_mapping(self, assignment: dict[str, object]) -> list[int]:
        found = {}
        for name, value in assignment.items():
            if (x := self.numbers.get(name)) is not None:
                if (index := _named(self.variables[x], str(value))) is None:
                    raise self._no_value(x, value)
                found[x] = index
        return self._complete(found)

    def _no_value(self, x: int, found: object, offset: int | None = None) -> FormatError:
        variable = self.variables[x]
        choices = examples([str(value) for value in variable.values[:4]])
        return self.source.error(f"expected a value of {variable.name!r} ({choices}), found {found!r:.40}", offset)

    def _complete(self, found: dict[int, int]) -> list[int]:
        if missing := [repr(variable.name) for x, variable in enumerate(self.variables) if x not in found]:
            wanted = counted(len(self.variables), "variable")
            raise self.source.error(f"expected a value for each of {wanted}, found none for {examples(missing)}")
        return [found[x] for x in range(len(self.variables))]
