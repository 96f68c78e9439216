"""The fixed lines of the design file that `init` writes."""

HEAD = """\
# Made by `hydromesh init`. Confirm each GUESS and settle each TO DO.
#
# x points forward, y to port, z up; if the drawing differs, add axes = "z,x,y" or the like.
# A bare number is metres, tonnes, degrees, Pa, m/s or kg/m3, whatever the drawing's units.
# Any number may carry a unit, in quotes: "750 kg", "1200 mm", "1.5 kPa".
format = 1
name = {name}
water = "fresh"             # or "sea", or a density
"""

MIRROR = "# mirror = true             # if only one half is drawn"

EXTRUDE = (
    '# extrude = "x:?:?"         # a cross-section, swept from stern to bow, in metres',
    '# extrude = "y:?:?"         # a side view, swept from starboard to port',
    '# extrude = "z:?:?"         # a plan, swept from bottom to top',
)

NO_SUPERSTRUCTURE = """\
# TO DO: no superstructure was found, so only the hull catches wind. Add all that stands on it.
# [[superstructure]]
# name = "house"
# box = { x = [?, ?], y = [?, ?], z = [?, ?] }
"""

# A question mark is not TOML, so a line cannot be switched on without being filled in.
TAIL = """\
# TO DO: the masses, the hull's own included. Nothing can be checked without them.
# [[mass]]
# name = "structure"
# mass = ?
# at = [?, ?, ?]
#
# [[mass]]
# table = "weights.csv"     # or .xlsx, with the columns name, mass, x, y, z

# Where water gets in. With none, it does so at the deck edge. List every one or none: once
# there is one, the rest of the deck counts as watertight.
# [[opening]]
# name = "door"
# at = [?, ?, ?]

[people]
count = 12                  # TO DO: 12 is the most that the Ukrainian checks cover
{people}

[wind]
model = "dbn"
region = 5                  # TO DO: 1 to 5; this is the windiest

[damage]                    # flood each [[compartment]] in turn; with none, each hull part
min_freeboard = 0

[rules.ukraine]
area = 2                    # TO DO: navigation area 2 to 5; this is the roughest
"""
