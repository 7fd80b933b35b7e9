"""Whatever encoding a text was saved in, to UTF-8."""

import codecs
import re

from berge.formats.source import Source

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Without a mark, the zero bytes of the first two characters tell.
_ZEROS = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
_XML_DECLARATION = rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)"""
_CHUNK = 1 << 20


def to_utf8(source: Source) -> None:
    """Replace the source's raw bytes with UTF-8 text that has no mark, and line feeds in its line ends."""
    if wide := _wide_encoding(source.data):
        _recode(source, wide)
    while source.data.startswith(codecs.BOM_UTF8):
        source.data = source.data[len(codecs.BOM_UTF8) :]
    if source.data.endswith(b"\x1a"):  # the end-of-file mark of DOS
        source.data = source.data[:-1]
    if (zero := source.data.find(b"\0")) >= 0:
        raise source.error("expected text, found a zero byte", zero)
    if not wide and not source.data.isascii() and (stray := _first_invalid(source.data)) is not None:
        _recode_narrow(source, stray)
    if b"\n" not in source.data:
        source.data = source.data.replace(b"\r", b"\n")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    return _ZEROS.get("".join("x" if byte else "0" for byte in data[:4])) if 0 in data[:4] else None


def _first_invalid(data: bytes) -> int | None:
    """Where the bytes stop being UTF-8. In pieces, so that a large file is not held twice."""
    offset = 0
    while offset < len(data):
        try:
            offset += codecs.utf_8_decode(data[offset : offset + _CHUNK], "strict", offset + _CHUNK >= len(data))[1]
        except UnicodeDecodeError as error:
            return offset + error.start
    return None


def _recode_narrow(source: Source, stray: int) -> None:
    declared = re.match(_XML_DECLARATION, source.data)
    if declared and not declared[1].lower().startswith(b"utf"):
        _recode(source, declared[1].decode())
        return
    source.warn("this is not UTF-8, so the file is read as Latin-1 (Windows-1252)", stray)
    try:
        source.data = source.data.decode("cp1252").encode()
    except UnicodeDecodeError:
        source.data = source.data.decode("latin-1").encode()


def _recode(source: Source, encoding: str) -> None:
    try:
        source.data = source.data.decode(encoding).encode()
    except LookupError:
        raise source.error(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        raise source.error(f"the file starts as {encoding} text, but is cut short or damaged: {error}") from None
