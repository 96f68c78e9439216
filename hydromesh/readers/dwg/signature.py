"""Tell a DWG by its first bytes."""

import re


def is_dwg(data: bytes) -> bool:
    return bool(re.match(rb"AC[12][0-9.]", data))
