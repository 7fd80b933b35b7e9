"""Bytes to model and back, one module or package a format."""

import os
from collections.abc import Sequence
from importlib import import_module
from typing import cast, get_args

from berge.errors import FormatError, LimitError, ModelError
from berge.formats import compression, registry
from berge.formats.files import Path, atomic_output, load, suffixes, watched
from berge.formats.sniffing import is_xmlbif, sniffed, stand_in
from berge.formats.source import Progress, Source, UaiOrder
from berge.limits import DEFAULT_LIMITS, Limits
from berge.lowering import lowered
from berge.model import Model

__all__ = ["preload", "read", "write"]


def read(
    path: Path,
    format: str | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
    evidence: Path | None = None,
    given: Sequence[str] = (),
    uai_order: str = "auto",
) -> Model:
    """The network in a file, whose format is `format`, or else follows the suffix, or else the content.

    `progress` gets the bytes read and their total, which is 0 while the file is being decompressed. `evidence` is a
    UAI evidence file, which replaces the one beside a UAI model. `given` has more evidence, as the texts of --given.
    `uai_order` is a `UaiOrder`.
    """
    if uai_order not in get_args(UaiOrder):
        raise ModelError(f"uai_order must be one of {', '.join(get_args(UaiOrder))}, not {uai_order!r}")
    if evidence is not None and os.fspath(evidence) == os.fspath(path):
        raise ModelError("the network and its evidence must come from different files")
    chosen = _chosen(path, format)
    source = load(path, limits, progress)
    source.uai_order = cast(UaiOrder, uai_order)
    model = parse(source, chosen)
    if evidence is not None or model.origin.format in ("uai", "lg"):
        from berge.formats.evidence import apply_evidence

        apply_evidence(model, source, evidence)
    if given:
        from berge.formats.given import apply_given

        apply_given(model, source, given)
    if progress is not None:
        progress(len(source.data), len(source.data))
    return model


def parse(source: Source, chosen: registry.Format | None = None) -> Model:
    """The network in a text that is already loaded."""
    if not source.data or source.data.isspace():
        raise source.error("expected a network, found an empty file", 0)
    if chosen is None:
        if source.suffix == ".evid":
            raise source.error("expected a network, found evidence; name it with --evidence")
        source.guessed, name = True, sniffed(source.data)
        if name is None:
            _refuse_stand_in(source)
            formats = ", ".join(registry.READABLE)
            raise source.error(
                f"neither the suffix nor the content tells the format; name one of {formats} with --from"
            )
        chosen = registry.by_name(name)
    elif chosen.name in ("xcsp3", "bif") and is_xmlbif(source.data):  # it is saved under both their suffixes
        chosen = registry.by_name("xmlbif")
    source.suffix = chosen.suffixes[0] if chosen.suffixes else source.suffix
    source.report(0)
    try:
        model: Model = chosen.reader_module().read(source)
    except FormatError as error:
        _refuse_stand_in(source)
        raise _explained(error, source, chosen) from None
    except RecursionError:
        raise LimitError(f"{source.path}: the nesting is deeper than Python's stack allows") from None
    model.origin = model.origin._replace(format=model.origin.format or chosen.name, limits=source.limits)
    return model


def write(
    model: Model,
    path: Path,
    format: str | None = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> list[str]:
    """Write a network, and return a note on each thing that was lost, renamed, rescaled or decomposed.

    `progress` gets the bytes written so far, with a total of 0 since that is not known.
    """
    chosen = _chosen(path, format)
    if chosen is None:
        formats = ", ".join(registry.WRITABLE)
        raise FormatError(f"the suffix does not tell the format; name one of {formats}", os.fspath(path))
    from berge.formats.losses import suffix_notes

    writer = chosen.writer_module()
    notes = []
    model = lowered(model, getattr(writer, "keeps", None), limits=limits)
    if foreign := [function for function in model.functions if not writer.declares(function, model)]:
        from berge.decomposition import decompose

        identities = set(map(id, foreign))
        others = model.copy()  # without the whole constraints, which `decompose` would lower
        others.functions = [function for function in model.functions if not function.whole]
        decomposed = decompose(others, lambda function: id(function) in identities, limits=limits).model
        decomposed.functions += [function for function in model.functions if function.whole]
        which = ", ".join(function.describe() for function in foreign[:3])
        more = f" and {len(foreign) - 3} more" if len(foreign) > 3 else ""
        added = len(decomposed.variables) - len(model.variables)
        notes.append(f"{chosen.name} cannot declare {which}{more}: decomposed into tables, with {added} new variables")
        model = decomposed
    with atomic_output(path) as stream:
        notes += writer.write(model, stream if progress is None else watched(stream, progress), limits)
    return notes + suffix_notes(os.fspath(path), chosen)


def preload(path: Path, format: str | None = None) -> str:
    """Import what reading this file will need, so that a timing can leave imports out. Names the format, if known."""
    if (chosen := _chosen(path, format)) and chosen.reader:
        chosen.reader_module()
        if chosen.name in ("uai", "lg"):
            import_module("berge.formats.evidence")
        elif chosen.name.startswith("xcsp"):
            import_module("berge.lowering.driver")
    if library := compression.LIBRARIES.get(suffixes(path)[1]):
        import_module(library)
    return chosen.name if chosen else ""


def _chosen(path: Path, format: str | None) -> registry.Format | None:
    return registry.by_name(format) if format else registry.by_suffix(suffixes(path)[0])


def _refuse_stand_in(source: Source) -> None:
    if found := stand_in(source.data):
        raise source.error(f"expected a network, found {found}; the download may have failed", 0) from None


def _explained(error: FormatError, source: Source, chosen: registry.Format) -> FormatError:
    """The error with its file, and with a hint if the suffix seems to be the fault."""
    name, cause = sniffed(source.data), error.cause
    if chosen.name == "xmlbif" and name == "xcsp3" and b"<instance" not in source.data:
        name = None  # any XML is sniffed as XCSP3
    if name is not None and registry.by_name(name).reader != chosen.reader:
        cause += f" (read as {chosen.name}, but the content looks like {name})"
    elif source.guessed and "--from" not in cause:
        cause += f" (the content was taken for {chosen.name}; --from names another format)"
    return FormatError(cause, error.path or source.path, error.line, error.column)
