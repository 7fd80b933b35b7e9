"""Compressed files: known by their first bytes when read, and by their suffix when written."""

import io
from typing import BinaryIO, cast

from berge.errors import FormatError, LimitError
from berge.limits import Limits

SUFFIXES = (".gz", ".xz", ".bz2", ".lzma")

_MAGIC = ((b"\x1f\x8b", ".gz"), (b"\xfd7zXZ\0", ".xz"), (b"\x5d\0\0", ".lzma"))
_BZIP2_BLOCKS = (b"1AY&SY", b"\x17rE8P\x90")  # "BZh" alone could start a problem's name
_UNSUPPORTED = ((b"PK\x03\x04", "zip"), (b"\x28\xb5\x2f\xfd", "zstd"), (b"7z\xbc\xaf", "7z"))
_CHUNK = 1 << 20
# A bomb is refused long before the limit on size: once it passes this share of it, at a ratio that data seldom has.
_BOMB_SHARE = 25
_BOMB_RATIO = 250


def opened(stream: BinaryIO, suffix: str, mode: str) -> BinaryIO:
    """The stream seen through the compression that `suffix` names. Closing the result leaves the stream open."""
    if suffix == ".gz":
        import gzip

        # Without a name or a time, equal networks give equal files.
        return cast(BinaryIO, gzip.GzipFile("", mode, 6, stream, mtime=0))
    if suffix == ".bz2":
        import bz2

        return cast(BinaryIO, bz2.open(stream, mode))
    import lzma

    return cast(BinaryIO, lzma.open(stream, mode, format=lzma.FORMAT_XZ if suffix == ".xz" else lzma.FORMAT_ALONE))


def decompressed(data: bytes, path: str, limits: Limits) -> bytes:
    """The content of a compressed file; any other file as it is."""
    suffix = _compression_of(data, path)
    if suffix is None:
        return data
    packed, content = io.BytesIO(data), io.BytesIO()
    with opened(packed, suffix, "rb") as stream:
        while chunk := _next_chunk(stream, suffix, path):
            content.write(chunk)
            size, allowed = content.tell(), limits.decompressed_bytes
            if size > allowed:
                raise LimitError(f"{path}: the content is past the limit on decompressed bytes, which is {allowed:,}")
            if size > max(allowed // _BOMB_SHARE, _BOMB_RATIO * packed.tell()):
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


def _next_chunk(stream: BinaryIO, suffix: str, path: str) -> bytes:
    try:
        return stream.read(_CHUNK)
    except EOFError:
        raise FormatError(f"the {suffix[1:]} data is cut short", path) from None
    except Exception as error:  # each library has its own class for damaged data
        raise FormatError(f"the {suffix[1:]} data is damaged: {error}", path) from None
