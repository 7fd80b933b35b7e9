"""The formats, one line each. Their modules are imported on first use, so reading never imports a writer.

A reader module has

    read(source: Source) -> Model

`source.data` is the whole file as UTF-8 bytes: decompressed, without a byte-order mark, not blank, and whatever
encoding an XML declaration still claims. `source` also has the path and the limits, and makes errors and warnings
with their places (see `berge.formats.source`).

A writer module has

    declares(function: Function, model: Model) -> bool
    write(model: Model, stream: BinaryIO, limits: Limits) -> list[str]
    keeps(constraint: Constraint) -> bool  # optional

Before `write` sees the model, whole constraints that it does not keep are lowered, and functions that it does not
declare are decomposed into tables. `write` returns a note on each thing that it lost, renamed or rescaled, or raises
an error, which leaves an older file whole.
"""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from berge.errors import FormatError


class Format(NamedTuple):
    name: str
    suffixes: tuple[str, ...]  # in lower case
    reader: str | None  # modules under berge.formats
    writer: str | None

    def reader_module(self) -> ModuleType:
        if self.reader is None:
            raise FormatError(f"{self.name} files are only written; the formats read are {', '.join(READABLE)}")
        return import_module(f"berge.formats.{self.reader}")

    def writer_module(self) -> ModuleType:
        if self.writer is None:
            raise FormatError(f"{self.name} files are only read; the formats written are {', '.join(WRITABLE)}")
        return import_module(f"berge.formats.{self.writer}")


FORMATS = (
    Format("wcsp", (".wcsp",), "wcsp.reader", "wcsp.writer"),
    Format("cfn", (".cfn", ".json"), "cfn.reader", "cfn.writer"),
    Format("xcsp3", (".xml", ".xcsp", ".xcsp3"), "xcsp.reader", "xcsp.writer"),
    Format("xcsp3-cop", (), "xcsp.reader", "xcsp.writer_cop"),
    Format("uai", (".uai",), "uai.reader", "uai.writer"),
    Format("lg", (".lg",), "uai.reader", "uai.writer_lg"),
    Format("bif", (".bif",), "bif.reader", None),
    Format("xmlbif", (".xmlbif", ".bifxml"), "bif.xml_reader", None),
    Format("cnf", (".cnf",), "dimacs.reader", None),
    Format("wcnf", (".wcnf",), "dimacs.reader", "dimacs.writer"),
    Format("opb", (".opb", ".wbo"), "opb.reader", None),
    Format("qpbo", (".qpbo",), "qpbo", None),
    Format("qubo", (".qubo",), "qubo.reader", "qubo.writer"),
    Format("coo", (".coo",), "coo.reader", "coo.writer"),
    Format("lp", (".lp",), "mip.reader", "lp"),
    Format("mps", (".mps",), "mip.reader", None),
)
READABLE = tuple(entry.name for entry in FORMATS if entry.reader)
WRITABLE = tuple(entry.name for entry in FORMATS if entry.writer)


def by_suffix(suffix: str) -> Format | None:
    return next((entry for entry in FORMATS if suffix in entry.suffixes), None)


def by_name(name: str) -> Format:
    """The format with this name, or else with this suffix."""
    key = name.lower().removeprefix(".")
    found = next((entry for entry in FORMATS if entry.name == key), None) or by_suffix(f".{key}")
    if found is None:
        raise FormatError(f"unknown format {name!r}; the formats are {', '.join(entry.name for entry in FORMATS)}")
    return found
