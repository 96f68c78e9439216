"""WAMIT's higher-order patches of B-splines (IGDEF = 1), as panels."""

from pathlib import Path

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.readers.coordinates import check_triangle_count, require_finite

_STEPS = 64  # across a curved patch, at the least: a whole circle then loses 0.16% of its area
_SPAN_STEPS = 4
_HIGHEST_ORDER = 12


def spline_panels(values: Floats, count: int, path: Path) -> Floats:
    """Shape (n, 4, 3). Each patch gives its spans, its orders, its knots and its controls."""
    fault = InputError(
        f"{path}: the file is truncated or damaged: its numbers do not make the {count:,} "
        "higher-order patches that it declares. Export it again."
    )
    panels, total = [], 0
    for _ in range(count):
        sizes, values = values[:4], values[4:]
        if len(sizes) < 4 or (sizes % 1).any() or not 1 <= sizes.min() <= sizes.max() < len(values):
            raise fault
        spans, orders = sizes.astype(int).reshape(2, 2)
        controls = spans + orders - 1
        lengths = [*(controls + orders), 3 * controls.prod()]
        *knots, net, values = np.split(values, np.cumsum(lengths))
        if len(net) < lengths[-1] or not 2 <= orders.min() <= orders.max() <= _HIGHEST_ORDER:
            raise fault
        pairs = zip(knots, orders, strict=True)
        if any((np.diff(t) < 0).any() or t[k - 1] == t[-k] for t, k in pairs):
            raise fault
        points = net.reshape(controls[1], controls[0], 3)  # u runs fastest
        require_finite(points, "row of controls", path)
        us, vs = map(_samples, knots, orders)
        total += (len(us) - 1) * (len(vs) - 1)
        check_triangle_count(4 * total, path)
        grid = _evaluated(points, knots[1], orders[1], vs).swapaxes(0, 1)
        grid = _evaluated(grid, knots[0], orders[0], us)
        corners = [grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]]
        panels.append(np.stack(corners, axis=2).reshape(-1, 4, 3))
    if len(values) or not panels:
        raise fault
    return np.concatenate(panels)


def _samples(knots: Floats, order: int) -> Floats:
    """Every knot is among them, since a knuckle may lie there."""
    breaks = np.unique(knots[order - 1 : len(knots) - order + 1])
    spans = len(breaks) - 1
    steps = max(_SPAN_STEPS, -(-_STEPS // spans) if order > 2 else 0)
    return np.interp(np.arange(spans * steps + 1) / steps, np.arange(spans + 1), breaks)


def _evaluated(controls: Floats, knots: Floats, order: int, at: Floats) -> Floats:
    from scipy.interpolate import BSpline

    return BSpline(knots, controls, order - 1)(at)
