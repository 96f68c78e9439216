"""What the terminal and the report call the worst loads and their cases."""

from collections.abc import Sequence

from hydromesh.analysis.strength.result import Extreme
from hydromesh.message import Message


def extreme_title(it: Extreme) -> str:
    if it.quantity == "bending_knm":
        return Message("Sagging") if it.value >= 0 else Message("Hogging")
    titles = {"shear_kn": Message("Shear"), "torque_knm": Message("Torque")}
    return titles.get(it.quantity, Message("Freeboard"))


def unit_of(it: Extreme) -> str:
    return {"shear_kn": "kN", "freeboard_m": "m"}.get(it.quantity, "kN·m")


def case_text(condition: str, flooded: Sequence[str]) -> str:
    if flooded:
        return Message("“{name}”, with {spaces} holed", name=condition, spaces=" + ".join(flooded))
    return Message("“{name}”", name=condition)
