"""The map of a DWG's objects, which lies in the open up to the 2000 format.

In those formats a block is a chain of entities, and the converter stops at a broken link without
a word. The map counts them independently.
"""

import struct
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

# By an object's type number, in the Open Design Specification for .dwg files.
_KINDS = {
    **{7: "INSERT", 8: "INSERT", 15: "POLYLINE", 16: "POLYLINE", 17: "ARC", 18: "CIRCLE"},
    **{19: "LINE", 28: "3DFACE", 29: "POLYFACE", 30: "POLYMESH", 35: "ELLIPSE", 36: "SPLINE"},
    **{37: "REGION", 38: "3DSOLID", 39: "BODY", 77: "LWPOLYLINE"},
}


def has_plain_map(data: bytes) -> bool:
    return data[:6] < b"AC1018"


def mapped_kinds(data: bytes) -> Counter[str]:
    """How many entities of each kind of geometry the file holds; none for the later formats."""
    found: Counter[str] = Counter()
    with suppress(struct.error, IndexError):  # the checksums report a damaged map
        for _, body, _ in object_places(data) if has_plain_map(data) else ():
            (bits,) = struct.unpack_from(">H", data, body)
            if bits >> 14 == 1 and (kind := _KINDS.get(bits >> 6 & 0xFF)):  # 01, then one byte
                found[kind] += 1
    return found


def object_places(data: bytes) -> Iterator[tuple[int, int, int]]:
    """Where each object starts, where its body does, and where it ends."""
    at = struct.unpack_from("<I", data, 0x19 + 2 * 9 + 1)[0]  # the third section is the map
    unclaimed = len(data)  # a damaged map could name the same bytes without end
    while (length := struct.unpack_from(">H", data, at)[0]) > 2:
        end, at, place = at + length, at + 2, 0
        while at < end:
            _, at = _modular(data, at, signed=False)  # the step in the handle
            step, at = _modular(data, at, signed=True)
            place += step
            low, high = struct.unpack_from("<HH", data, place)
            head, size = (4, low & 0x7FFF | high << 15) if low & 0x8000 else (2, low)
            unclaimed -= head + size
            if unclaimed < 0:
                raise IndexError("the objects are larger than the file")
            yield place, place + head, place + head + size
        at = end + 2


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
