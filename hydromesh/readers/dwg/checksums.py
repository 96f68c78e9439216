"""The checksums in a DWG. The converter ignores them, and reads a changed bit as a changed number.

The layout is that of the Open Design Specification for .dwg files.
"""

import struct
import zlib

import numpy as np

from hydromesh.readers.dwg.object_map import has_plain_map, object_places

_PAGE_MASK, _DATA_PAGE = 0x4164536B, 0x4163043B
_CRC_SEED = 0xC0C1


def checksums_hold(data: bytes) -> bool:
    """The 2007 format has a container of its own, which is not checked."""
    if data[:6] == b"AC1021":
        return True
    try:
        return _objects_hold(data) if has_plain_map(data) else _pages_hold(data)
    except (struct.error, IndexError):
        return False


def _pages_hold(data: bytes) -> bool:
    """From 2004, data lies in pages at multiples of 32 bytes, each behind a masked header."""
    words = np.frombuffer(data, "<u4", len(data) // 32 * 8).reshape(-1, 8)
    masks = (_PAGE_MASK ^ 32 * np.arange(len(words))).astype("<u4")
    view = memoryview(data)
    for row in np.flatnonzero(words[:, 0] ^ masks == _DATA_PAGE).tolist():
        header = (words[row] ^ masks[row]).tolist()
        start = 32 * (row + 1)
        if zlib.adler32(view[start : start + header[2]], 0) != header[7]:
            return False
    return True


def _objects_hold(data: bytes) -> bool:
    """Up to 2000, a CRC follows each object."""
    table = _crc_table()
    for start, _, end in object_places(data):
        crc = _CRC_SEED
        for byte in data[start:end]:
            crc = crc >> 8 ^ table[(crc ^ byte) & 0xFF]
        if crc != struct.unpack_from("<H", data, end)[0]:
            return False
    return True


def _crc_table() -> list[int]:
    table = np.arange(256)
    for _ in range(8):
        table = table >> 1 ^ 0xA001 * (table & 1)
    return table.tolist()
