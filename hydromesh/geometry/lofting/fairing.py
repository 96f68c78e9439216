"""Fair curves along the hull, which never pass beyond the stations on either side.

The slopes are those of Steffen's monotonic cubic (Astronomy and Astrophysics 239, 1990): a
parabola's, but limited so that a flat bottom stays flat and a parallel body parallel.
"""

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats


def fair_offsets(
    before: Floats | None, aft: Floats, fore: Floats, after: Floats | None, shares: Floats
) -> Floats:
    """What to add to the straight lines from `aft` to `fore`, at these shares of the bay.

    Each argument holds one station's points (x, y, z), a row for each line. Beyond an end
    of the hull it is None.
    """
    length, chord = _chord(aft, fore)
    behind = None if before is None else _chord(before, aft)
    ahead = None if after is None else _chord(fore, after)
    start = _slope(length, chord, behind, ahead) - chord
    end = _slope(length, chord, ahead, behind) - chord
    t = shares[:, None, None]
    return length * t * (1 - t) * ((1 - t) * start - t * end)


def _chord(aft: Floats, fore: Floats) -> tuple[float, Floats]:
    length = float(fore[0, 0] - aft[0, 0])
    return length, (fore - aft) / length


def _slope(
    length: float,
    chord: Floats,
    near: tuple[float, Floats] | None,
    far: tuple[float, Floats] | None,
) -> Floats:
    """At the end of a bay that adjoins the bay `near`; `far` adjoins its other end."""
    if near:
        slope = (chord * near[0] + near[1] * length) / (length + near[0])
        most = 2 * np.minimum(np.abs(chord), np.abs(near[1])) * (chord * near[1] > 0)
    elif far:
        slope, most = chord + (chord - far[1]) * length / (length + far[0]), 2 * np.abs(chord)
    else:
        return chord
    return np.sign(chord) * np.clip(slope * np.sign(chord), 0, most)
