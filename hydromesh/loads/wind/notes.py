"""What a wind load assumes and leaves out. No note holds a figure that changes with the bearing."""

from collections.abc import Iterator

from hydromesh.design.schema.wind import WindSpec
from hydromesh.loads.wind import dbn, register
from hydromesh.loads.wind.windage import Exposure
from hydromesh.message import Message

WELL_BELOW = 0.9  # of the drawn value


def pressure_notes(spec: WindSpec, top: float) -> Iterator[Message]:
    """For a windage that reaches `top` metres above the water."""
    if spec.model == "register":
        if spec.eta is None:
            yield Message(
                "Wind: η was not given; its upper bound, {eta:g}, was used.", eta=register.ETA
            )
        yield Message(
            "Wind: the Register's pressure is meant for craft that can run for shelter. "
            "For a house, [2015] recommends the DBN pressure."
        )
    elif spec.model == "dbn":
        if spec.gamma is None and spec.return_period is None:
            yield Message(
                "Wind: γ = {gamma:g} by default, for a return period of 100 years.", gamma=dbn.GAMMA
            )
        yield from _height_notes(spec, top)
        if spec.c is None and not spec.leeward:
            yield Message(
                "Wind: c = {c:g} by default, for the windward wall alone. Suction on the leeward "
                "wall is left out; leeward = true makes c = {both:g}, {ratio:g} times the load.",
                c=dbn.C_WINDWARD,
                both=dbn.C_WITH_LEEWARD,
                ratio=dbn.C_WITH_LEEWARD / dbn.C_WINDWARD,
            )


def _height_notes(spec: WindSpec, top: float) -> Iterator[Message]:
    if spec.height_profile:
        if spec.flexible is None:
            yield Message(
                "Wind: Ch is that of a stiff building by default. If the natural period is over "
                "0.25 s, set flexible = true."
            )
        if spec.height is not None:
            yield Message(
                "Wind: with the height given by hand, Ch was integrated over a rectangle from "
                "the water up to twice that height."
            )
    elif spec.ch is None:
        yield Message(
            "Wind: Ch = {ch:g} by default, for a stiff building up to 5 m high. The growth of "
            "the pressure with height is left out.",
            ch=dbn.CH,
        )
        if top > dbn.HEIGHTS[0] + 1e-9:
            yield Message(
                "Warning: the building stands more than 5 m above the water, so the default "
                "Ch = {ch:g} understates the wind. Set height_profile = true, or give ch.",
                ch=dbn.CH,
            )


def windage_notes(spec: WindSpec, drawn: Exposure, has_superstructure: bool) -> Iterator[Message]:
    if not has_superstructure and spec.area is None:
        yield Message(
            "Warning: the design has no superstructure and no wind area, so only the hull "
            "catches the wind. Add [[superstructure]], or give area and height in [wind]."
        )
    elif not has_superstructure and spec.height is None:
        yield Message(
            "Warning: the wind area was given without its height, so it acts at the centre of "
            "the bare hull, which is too low for a house. Give height in [wind]."
        )
    if spec.area is not None:
        yield Message(
            "Wind: the given area, {area:g} m², was used for every bearing and draft.",
            area=spec.area,
        )
        if spec.area < WELL_BELOW * drawn.area:
            yield Message(
                "Warning: the given wind area, {area:g} m², is well below what the drawn geometry "
                "shows from at least one bearing.",
                area=spec.area,
            )
    if spec.height is not None and spec.height < WELL_BELOW * drawn.height:
        yield Message(
            "Warning: the given height of the windage, {height:g} m, is well below what the drawn "
            "geometry shows from at least one bearing.",
            height=spec.height,
        )
    if spec.a1 is None:
        yield Message(
            "Wind: a1 and a2 were not given, so a1·a2 = 1. This puts the water's reaction at "
            "the bottom and errs on the safe side."
        )
