"""The checksums in a DWG. The converter ignores them, and reads a changed bit as a changed number.

The layout is that of the Open Design Specification for .dwg files.
"""

import struct
import zlib

import numpy as np

_PAGE_MASK, _DATA_PAGE = 0x4164536B, 0x4163043B
_CRC_SEED = 0xC0C1


def checksums_hold(data: bytes) -> bool:
    """The 2007 format has a container of its own, which is not checked."""
    if data[:6] == b"AC1021":
        return True
    try:
        return _objects_hold(data) if data[:6] < b"AC1018" else _pages_hold(data)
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
    """Up to 2000, a map gives each object's place, and a CRC follows each object."""
    table = _crc_table()
    at = struct.unpack_from("<I", data, 0x19 + 2 * 9 + 1)[0]  # the third section is the map
    unchecked = len(data)  # a damaged map could name the same bytes without end
    while (length := struct.unpack_from(">H", data, at)[0]) > 2:
        end, at, place = at + length, at + 2, 0
        while at < end:
            _, at = _modular(data, at, signed=False)  # the step in the handle
            step, at = _modular(data, at, signed=True)
            place += step
            size, high = struct.unpack_from("<HH", data, place)
            size = 4 + (size & 0x7FFF | high << 15) if size & 0x8000 else 2 + size
            crc = _CRC_SEED
            for byte in data[place : place + size]:
                crc = crc >> 8 ^ table[(crc ^ byte) & 0xFF]
            unchecked -= size
            if unchecked < 0 or crc != struct.unpack_from("<H", data, place + size)[0]:
                return False
        at = end + 2
    return True


def _modular(data: bytes, at: int, signed: bool) -> tuple[int, int]:
    """A number of seven bits to the byte, and the place after it."""
    value = 0
    for index in range(10):
        byte = data[at + index]
        if byte < 0x80:
            negative = signed and byte & 0x40
            value |= (byte & 0x3F if signed else byte) << 7 * index
            return -value if negative else value, at + index + 1
        value |= (byte & 0x7F) << 7 * index
    raise IndexError("the number has no end")


def _crc_table() -> list[int]:
    table = np.arange(256)
    for _ in range(8):
        table = table >> 1 ^ 0xA001 * (table & 1)
    return table.tolist()
