"""Unpack gzip and zip, with a quick refusal of what unpacks without end."""

import gzip
import io
import zipfile
import zlib
from pathlib import Path

from hydromesh import input_limits
from hydromesh.errors import InputError

GZIP = b"\x1f\x8b"
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile)


def gzip_start(start: bytes) -> bytes:
    """The first bytes within a gzip file, from the first of the file itself."""
    try:
        return zlib.decompressobj(wbits=31).decompress(start, 1000)
    except zlib.error:
        return b""


def gunzip(data: bytes, path: Path) -> bytes:
    packed, unpacked = io.BytesIO(data), io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=packed) as file:
            while unpacked.tell() <= _most(packed.tell()) and (block := file.read(1 << 20)):
                unpacked.write(block)
    except _DAMAGE:
        raise _damaged(path) from None
    _require_within(unpacked.tell(), packed.tell(), path)
    if not unpacked.tell():
        raise InputError(f"{path}: the file is empty. Save or export it again.")
    return unpacked.getvalue()


def unzip(data: bytes, path: Path, endings: tuple[str, ...]) -> dict[str, bytes]:
    """The members whose names end so, by their names in lower case."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        wanted = [it for it in archive.infolist() if it.filename.lower().endswith(endings)]
    except _DAMAGE:
        raise _damaged(path) from None
    _require_within(sum(it.file_size for it in wanted), len(data), path)
    if any(it.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for it in wanted):
        raise _damaged(path)
    try:
        return {it.filename.lower(): archive.open(it).read(it.file_size + 1) for it in wanted}
    except _DAMAGE:
        raise _damaged(path) from None


def _most(packed: int) -> int:
    return min(input_limits.GEOMETRY_FILE_BYTES, input_limits.PACKING_RATIO * packed + 10**7)


def _require_within(size: int, packed: int, path: Path) -> None:
    if size > _most(packed):
        raise InputError(
            f"{path}: the file is too large: {packed / 1e6:,.2f} MB of it unpack to over "
            f"{_most(packed) / 1e6:,.0f} MB. Export a coarser mesh, or give it unpacked."
        )


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path}: the file is truncated or damaged: it cannot be unpacked. Export or copy it again."
    )
