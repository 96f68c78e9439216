"""Why a body is refused. The entry points add the place and what to do."""


class DamagedError(Exception):
    """The data is incomplete or contradicts itself."""


class MeshingError(Exception):
    """The data may be sound, but no trustworthy facets came of it."""


class UnstoredError(MeshingError):
    """A curve or surface is saved as a recipe that only ACIS can follow."""
