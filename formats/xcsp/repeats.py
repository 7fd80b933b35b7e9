"""Elements that are like an earlier one, whose constraints are made from its `Form` without being read in full.

This module raises no error of its own: whatever it does not know is left to the general reader.
"""

from collections.abc import Iterator
from typing import Any

from berge.constraints import Place
from berge.formats.xcsp.forms import expression_form, list_form
from berge.formats.xcsp.plain_texts import known_items

REPEATABLE = frozenset({"extension", "sum", "clause", "allDifferent", "count"})
_LONGEST_TEXT = 1 << 16  # characters of a child, which are kept for comparison
_MOST_CHILDREN = 64
_MOST_FORMS = 1 << 16
_BATCH = 200  # units of work that are counted together

_new_tuple: Any = tuple.__new__  # a named tuple's own constructor is several times slower


class Repeats:
    """Each method declares the repeats among some elements, and yields the rest, which must be read in their turn."""

    def __init__(self, context: Any, function_name: Any) -> None:
        self.context, self.function_name = context, function_name
        self._forms: dict = {}  # by outline, contents and number of items
        self._outlines: dict = {}  # a form with each outline

    def others(self, elements: Any) -> Iterator[Any]:
        """For the children of `<constraints>` or of a block."""
        context = self.context
        work, path, unnamed = context.work, context.source.path, self.function_name("")
        functions: list = context.model.functions
        forms: dict = self._forms
        most, units = work.limits.variables, 0
        for element in elements:
            tag = element.tag
            parts = _parts(element, tag) if tag in REPEATABLE else None
            if parts is None:
                yield element
                continue
            outline, contents, text, identifier = parts
            items, form = known_items(context, text), None
            if items and len(functions) < most:
                form = forms.get((outline, contents, len(items))) or self._varied(outline, contents, len(items))
            if form is None:
                before = len(functions) + 1, context.n_unrepeatable
                yield element
                if before == (len(functions), context.n_unrepeatable):
                    self._learn(outline, contents, known_items(context, text), functions[len(functions) - 1])
                continue
            line = element.sourceline
            name = unnamed if identifier is None else self.function_name(identifier)
            functions.append(form.made(items, _new_tuple(Place, (path, tag, line, None, ())), name))
            units += 8 + len(items)
            for content in contents:
                units += len(content[1]) >> 6
            if units > _BATCH:
                work.reach(line, units)
                units = 0

    def _varied(self, outline: tuple, contents: tuple, n_items: Any) -> Any:
        like = self._outlines.get(outline)
        form = None if like is None else like.varied(contents, n_items)
        if form is not None:
            self.context.work.add(sum([5 + len(content[1]) // 8 for content in contents]))
            self._keep((outline, contents, n_items), form)
        return form

    def _learn(self, outline: tuple, contents: tuple, items: Any, constraint: Any) -> None:
        if (form := list_form(constraint, items)) is not None:
            self._keep((outline, contents, len(items)), form)
            self._outlines[outline] = form

    def _keep(self, key: tuple, form: Any) -> None:
        if len(self._forms) >= _MOST_FORMS:
            self._forms.clear()
            self._outlines.clear()
        self._forms[key] = form

    def other_arguments(self, template: Any, elements: Any) -> Iterator[Any]:
        """For the elements that follow the template of a group."""
        if template.positions is None and template.expression is None:
            yield from elements
            return
        context = self.context
        work, path, tag, unnamed = context.work, context.source.path, template.node.tag, self.function_name("")
        functions: list = context.model.functions
        forms: dict = {}  # by number of arguments
        most, units = work.limits.variables, 0
        for element in elements:
            text = element.text
            is_plain = element.tag == "args" and text and text.isascii() and not len(element) and not element.items()
            if not is_plain or "(" in text:
                yield element
                continue
            arguments = known_items(context, text)
            form = forms.get(len(arguments)) if arguments and len(functions) < most else None
            if form is None:
                before = len(functions) + 1, context.n_unrepeatable
                yield element
                if before == (len(functions), context.n_unrepeatable) and (arguments := known_items(context, text)):
                    forms[len(arguments)] = _template_form(template, arguments, functions[len(functions) - 1])
                continue
            line, pattern, variables = element.sourceline, None, ()
            if template.closed:
                shape, variables = shape_of(context.names, text.split())
                pattern = context.patterns.setdefault((template, shape), len(context.patterns))
            place = _new_tuple(Place, (path, tag, line, pattern, variables))
            items = _filled(template, arguments)
            functions.append(form.made(items, place, unnamed))
            units += 8 + len(items) + template.units
            if units > _BATCH:
                work.reach(line, units)
                units = 0


def shape_of(names: Any, words: Any) -> tuple:
    """Each word, with its domain and first position in place of a variable; and the distinct variables."""
    variables: dict = names.variables
    leaves: list = names.leaves
    place_of: dict = {}
    shape: list = []
    for word in words:
        x = variables.get(word)
        shape.append(word if x is None else (id(leaves[x].numbers), place_of.setdefault(x, len(shape))))
    return tuple(shape), tuple(place_of)


def _filled(template: Any, arguments: tuple) -> tuple:
    """The items of a template's list, or its one expression."""
    if template.expression is not None:
        return (template.expression(arguments),)
    items: list = []
    for position in template.positions:
        if position is None:
            items += arguments[template.width :]
        else:
            items.append(arguments[position])
    return tuple(items)


def _template_form(template: Any, arguments: tuple, constraint: Any) -> Any:
    if template.expression is None:
        return list_form(constraint, _filled(template, arguments))
    return expression_form(constraint)


def _parts(element: Any, tag: Any) -> Any:
    """Four parts that together are all of an element; None unless it is flat and short, and starts with its list.

    The *contents* are the tag, text and attributes of each child after the list. Then come the list's text and the id.
    The *outline*, which comes first, is the rest, along with those children's tags and names of attributes.
    """
    attributes: list = element.items()
    identifier = None
    for k in range(len(attributes)):
        if attributes[k][0] == "id":
            identifier = attributes.pop(k)[1]
            break
    children: list = element[: _MOST_CHILDREN + 1]
    if len(children) > _MOST_CHILDREN or (children and children[0].tag != "list"):
        return None
    text, outline, contents = element.text, [tag, tuple(attributes)], []
    for k in range(len(children)):
        child = children[k]
        body, attributes = child.text, child.items()
        if len(child) or body is None or len(body) > _LONGEST_TEXT:
            return None
        if k == 0:
            outline += [text, child.tail, tuple(attributes)]
            text = body
        else:
            child_tag = child.tag
            if not isinstance(child_tag, str):  # a processing instruction
                return None
            outline += [child_tag, child.tail, tuple([pair[0] for pair in attributes])]
            contents.append((child_tag, body, tuple(attributes)))
    return (tuple(outline), tuple(contents), text, identifier) if text is not None and text.isascii() else None
