"""What was measured after launch: freeboard marks, and an inclining."""

from typing import Annotated

from hydromesh.design.schema.fields import Length, Name, Position, Size, Spec, quantity


class MarkSpec(Spec):
    at: Position
    freeboard: Length  # its height above the water, measured vertically


class ShiftSpec(Spec):
    moment: Annotated[float, quantity("moment")]  # of all weights moved; to starboard is positive
    heel: Annotated[float, quantity("angle", -90, 90)] | None = None
    pendulum: Size | None = None
    deflection: Length | None = None


class SurveySpec(Spec):
    condition: Name | None = None
    mark: tuple[MarkSpec, ...] = ()
    shift: tuple[ShiftSpec, ...] = ()
