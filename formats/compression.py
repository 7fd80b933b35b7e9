"""Compressed files: known by their first bytes when read, and by their suffix when written."""

import io
from collections.abc import Iterator
from importlib import import_module
from typing import Any, BinaryIO, cast

from berge.errors import FormatError, LimitError
from berge.formats.source import Progress
from berge.limits import Limits

LIBRARIES = {".gz": "zlib", ".xz": "lzma", ".bz2": "bz2", ".lzma": "lzma"}  # by suffix
SUFFIXES = tuple(LIBRARIES)

_MAGIC = ((b"\x1f\x8b", ".gz"), (b"\xfd7zXZ\0", ".xz"), (b"\x5d\0\0", ".lzma"))
_BZIP2_BLOCKS = (b"1AY&SY", b"\x17rE8P\x90")  # "BZh" alone could start a problem's name
_UNSUPPORTED = ((b"PK\x03\x04", "zip"), (b"\x28\xb5\x2f\xfd", "zstd"), (b"7z\xbc\xaf", "7z"))
_CHUNK = 1 << 20
_PACKED_CHUNK = 1 << 16
# A bomb is refused long before the limit on size: once it passes this share of it, at a ratio that data seldom has.
_BOMB_SHARE = 25
_BOMB_RATIO = 250


def compressing(stream: BinaryIO, suffix: str) -> BinaryIO:
    """A way into the stream through the compression that `suffix` names. Closing it leaves the stream open."""
    if suffix == ".gz":
        import gzip

        # Without a name or a time, equal networks give equal files.
        return cast(BinaryIO, gzip.GzipFile("", "wb", 6, stream, mtime=0))
    if suffix == ".bz2":
        import bz2

        return cast(BinaryIO, bz2.open(stream, "wb"))
    import lzma

    return cast(BinaryIO, lzma.open(stream, "wb", format=lzma.FORMAT_XZ if suffix == ".xz" else lzma.FORMAT_ALONE))


def decompressed(data: bytes, path: str, limits: Limits, progress: Progress | None = None) -> bytes:
    """The content of a compressed file; any other file as it is. `progress` gets the bytes so far, and 0."""
    suffix = _compression_of(data, path)
    if suffix is None:
        return data
    content, allowed = io.BytesIO(), limits.decompressed_bytes
    for chunk, used in _chunks(data, suffix, path):
        content.write(chunk)
        if progress is not None and used < len(data):
            progress(content.tell(), 0)
        if content.tell() > allowed:
            raise LimitError(f"{path}: the content is past the limit on decompressed bytes, which is {allowed:,}")
        if content.tell() > max(allowed // _BOMB_SHARE, _BOMB_RATIO * used):
            raise LimitError(
                f"{path}: the content is past the limit on decompressed bytes, which is {allowed // _BOMB_SHARE:,} "
                f"for a file that grows more than {_BOMB_RATIO} times"
            )
    return content.getvalue()


def _compression_of(data: bytes, path: str) -> str | None:
    for magic, kind in _UNSUPPORTED:
        if data.startswith(magic):
            raise FormatError(f"this is a {kind} archive; unpack it first (gz, xz, bz2 and lzma are read)", path)
    if data.startswith(b"BZh") and data[4:10] in _BZIP2_BLOCKS:
        return ".bz2"
    return next((suffix for magic, suffix in _MAGIC if data.startswith(magic)), None)


def _chunks(data: bytes, suffix: str, path: str) -> Iterator[tuple[bytes, int]]:
    """Pieces of the content, each with the packed bytes used so far.

    The libraries' file objects would take a damaged second stream for the end of the file, and silently lose the rest.
    """
    used = 0
    while used < len(data):
        unpacker = _unpacker(suffix)
        while not unpacker.eof:
            packed = getattr(unpacker, "unconsumed_tail", b"")  # zlib hands back what the others keep
            if not packed and getattr(unpacker, "needs_input", True):
                packed = data[used : used + _PACKED_CHUNK]
                used += len(packed)
            try:
                chunk = unpacker.decompress(packed, _CHUNK)
            except Exception as error:  # each library has its own class for damaged data
                raise FormatError(f"the {suffix[1:]} data is damaged: {error}", path) from None
            if not (packed or chunk or unpacker.eof) and used == len(data):
                raise FormatError(f"the {suffix[1:]} data is cut short", path)
            yield chunk, used
        used -= len(unpacker.unused_data)
        while used < len(data) and data[used] == 0:  # padding between streams
            used += 1


def _unpacker(suffix: str) -> Any:
    library = import_module(LIBRARIES[suffix])
    if suffix == ".gz":
        return library.decompressobj(16 + library.MAX_WBITS)
    return library.BZ2Decompressor() if suffix == ".bz2" else library.LZMADecompressor()
