"""The hand figures of the floating position and its hydrostatics."""

import math
from collections.abc import Sequence

from hydromesh.design.items import MassItem
from hydromesh.formatting import term
from hydromesh.studies.hand.floats import Float
from hydromesh.studies.hand.heeled import Heeling, side_of
from hydromesh.studies.hand.upright import half_angle
from hydromesh.studies.hand.worksheet import Figure, Worksheet

_SMALL = "small angles only"


def weight_figures(items: Sequence[MassItem]) -> dict[str, Figure]:
    mass = math.fsum(it.mass for it in items)
    found = {"mass_t": Figure(mass, f"G = Σ m = {term(mass)}")}
    for axis, name in enumerate("xyz"):
        moment = math.fsum(it.mass * it.at[axis] for it in items)
        working = f"{name}_G = Σ m·{name} / G = {term(moment)} / {term(mass)}"
        found[f"cog_{name}_m"] = Figure(moment / mass, working)
    return found


def floating_figures(sheet: Worksheet) -> dict[str, Figure]:
    return {
        **_volume(sheet),
        **_metacentre(sheet, sheet.heeling(90), "t"),
        **_metacentre(sheet, sheet.heeling(0), "l"),
        "draft_m": _draft(sheet),
        "freeboard_m": _freeboard(sheet),
        "heel_deg": _inclination(sheet, 90, "θ"),
        "trim_deg": _inclination(sheet, 0, "ψ"),
    }


def _lone_box(sheet: Worksheet) -> Float | None:
    first, *others = sheet.floats
    return first if first.kind == "box" and not others else None


def _volume(sheet: Worksheet) -> dict[str, Figure]:
    rest, loading, box = sheet.rest, sheet.loading, _lone_box(sheet)
    volume, density = term(rest.volume), term(loading.water / 1000)
    x, y, z = (rest.buoyancy @ sheet.turn).tolist()
    kb, centre = z - sheet.design.hull.baseline, float(rest.flotation @ sheet.turn[:, 0])
    height = f"KB = Σ v·z / V = {term(kb * rest.volume)} / {volume}"
    area = f"A_w = Σ a = {_sum(rest.areas.tolist())}"
    if box:
        area = f"A_w = l·b = {term(box.size[0])} × {term(box.size[1])}"
        if abs(box.bottom - sheet.design.hull.baseline) < 1e-9:
            height = f"KB = d/2 = {term(2 * kb)} / 2"
    return {
        "volume_m3": Figure(rest.volume, f"V = G/ρ = {term(loading.mass)} / {density}"),
        "displacement_t": Figure(rest.volume * loading.water / 1000, f"ρ·V = {density} × {volume}"),
        "lcb_m": Figure(x, f"x_B = Σ v·x / V = {term(x * rest.volume)} / {volume}"),
        "tcb_m": Figure(y, f"y_B = Σ v·y / V = {term(y * rest.volume)} / {volume}"),
        "kb_m": Figure(kb, height),
        "waterplane_area_m2": Figure(rest.area, area),
        "lcf_m": Figure(
            centre, f"x_F = Σ a·x / A_w = {term(centre * rest.area)} / {term(rest.area)}"
        ),
        "wetted_area_m2": Figure(
            float(rest.wetted.sum()),
            f"S = Σ (bottom + sides) = {_sum(rest.wetted.tolist())}",
            "counts faces where floats touch" if len(sheet.floats) > 1 else "",
        ),
    }


def _sum(terms: list[float]) -> str:
    shown = [term(it) for it in terms if it]
    if len(set(shown)) == 1 and len(shown) > 1:
        return f"{len(shown)} × {shown[0]}"
    return " + ".join(shown) if 0 < len(shown) <= 6 else term(sum(terms))


def _metacentre(sheet: Worksheet, way: Heeling, name: str) -> dict[str, Figure]:
    rest, baseline = sheet.rest, sheet.design.hull.baseline
    kb, kg = float(rest.buoyancy[2] - baseline), float(way.cog[2] - baseline)
    own, apart = rest.inertia(way.side)
    bm = f"BM = (Σ I_own + Σ a·offset²) / V = ({term(own)} + {term(apart)}) / {term(rest.volume)}"
    if box := _lone_box(sheet):
        symbol, width = ("b", box.size[1]) if name == "t" else ("l", box.size[0])
        bm = f"BM = {symbol}²/(12·d) = {term(width)}² / (12 × {term(rest.level - box.bottom)})"
    symbols, numbers = "KB + BM − KG", f"{term(kb)} + {term(way.bm)} − {term(kg)}"
    found = {
        f"bm{name}_m": Figure(way.bm, bm),
        f"km{name}_m": Figure(kb + way.bm, f"KM = KB + BM = {term(kb)} + {term(way.bm)}"),
    }
    if way.free_surface:
        symbols, numbers = f"{symbols} − δGM", f"{numbers} − {term(way.free_surface, 4)}"
        moment, mass = way.free_surface * sheet.loading.mass, sheet.loading.mass
        working = f"δGM = Σ ρ·i / G = {term(moment, 4)} / {term(mass)}"
        found[f"free_surface_{name}_m"] = Figure(way.free_surface, working)
    found[f"gm{name}_m"] = Figure(way.gm, f"GM = {symbols} = {numbers}", _upright_only(sheet))
    return found


def _tilt(sheet: Worksheet) -> float:
    return 0.0 if sheet.slope is None else math.degrees(math.atan(math.hypot(*sheet.slope)))


def _upright_only(sheet: Worksheet) -> str:
    return f"upright only; it rests at about {_tilt(sheet):.1f}°" if _tilt(sheet) > 0.5 else ""


def _draft(sheet: Worksheet) -> Figure:
    rest, hull, first = sheet.rest, sheet.design.hull, sheet.floats[0]
    level, volume = rest.level - hull.baseline, term(rest.volume)
    is_flush = all(abs(it.bottom - hull.baseline) < 1e-6 for it in sheet.floats)
    if is_flush and all(it.kind != "tube" and it.top >= rest.level for it in sheet.floats):
        working = f"d = V / Σ a = {volume} / {term(rest.area)}"
        if _lone_box(sheet):
            working = f"d = V/(l·b) = {volume} / ({term(first.size[0])} × {term(first.size[1])})"
    elif is_flush and all(
        it.kind == "tube" and abs(it.top - first.top) < 1e-6 for it in sheet.floats
    ):
        phi, radius = term(math.degrees(half_angle(first, rest.level)), 2), term(first.size[2] / 2)
        working = (
            f"Σ l·r²·(φ − sin φ·cos φ) = {volume} → φ = {phi}°; "
            f"d = r·(1 − cos φ) = {radius} × (1 − cos {phi}°)"
        )
    else:
        working = f"Σ v(d) = {_sum(rest.volumes.tolist())} = V → d = {term(level)}"
    draft = float(sheet.water_at(hull.mesh.centre)) - hull.baseline
    if abs(draft - level) >= 5e-4:
        working += f", + {term(draft - level)} for heel and trim"
    return Figure(draft, working, _at_rest(sheet))


def _freeboard(sheet: Worksheet) -> Figure:
    water, baseline = sheet.water_at(sheet.deck), sheet.design.hull.baseline
    lowest = (sheet.deck[:, 2] - water).argmin()
    depth, draft = sheet.deck[lowest, 2] - baseline, sheet.rest.level - baseline
    sinkage = water[lowest] - sheet.rest.level
    working = f"F = D − d = {term(depth)} − {term(draft)}"
    if abs(sinkage) >= 5e-4:
        working = f"F = D − d − x·tan ψ − y·tan θ = {term(depth)} − {term(draft)} − {term(sinkage)}"
    return Figure(float(depth - draft - sinkage), working, _at_rest(sheet))


def _at_rest(sheet: Worksheet) -> str:
    if sheet.slope is None:
        return "upright only, where it is unstable"
    return _SMALL if _tilt(sheet) > 0.5 else ""


def _inclination(sheet: Worksheet, toward: float, symbol: str) -> Figure:
    """Toward a bearing of the drawing."""
    if sheet.turn[0, 0] != 1 and sheet.slope is not None:
        slope = float(sheet.slope @ sheet.turn[:2, :2] @ side_of(toward))
        working = f"{symbol} = atan(offset of G / GM) = atan({term(slope, 5)})"
        return Figure(math.degrees(math.atan(slope)), working, _at_rest(sheet))
    way = sheet.heeling(toward)
    working = f"{symbol} = atan(offset of G / GM) = atan({term(way.offset, 4)} / {term(way.gm)})"
    if way.gm <= 0:
        return Figure(None, working, "needs a GM above zero")
    angle = math.degrees(math.atan(way.offset / way.gm))
    return Figure(angle, working, _SMALL if abs(angle) > 0.5 else "")
