"""The place where it lies: its piles, the depth of water and the waves."""

from hydromesh.design.schema.fields import Distance, Name, Position, Size, Spec


class PileSpec(Spec):
    name: Name
    at: Position  # of its guide


class SiteSpec(Spec):
    depth: Size | None = None  # of the lowest water, over a level bottom
    wave_height: Distance | None = None
