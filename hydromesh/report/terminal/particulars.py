"""Hydrostatic and sounding tables, for the terminal."""

from itertools import groupby

from hydromesh.report.terminal.page import Page, amounts, numbers
from hydromesh.shown_units import LIQUID, figure
from hydromesh.statics.hydrostatics import Hydrostatics
from hydromesh.statics.tanks import Soundings

# Each block of the table: a field, its head, how it is rounded, and its decimals.
_BLOCKS = (
    (
        ("volume_m3", "Volume\nm³", amounts, 3),
        ("displacement_t", "Displacement\nt", amounts, 3),
        ("lcb_m", "LCB\nm", numbers, 3),
        ("tcb_m", "TCB\nm", numbers, 3),
        ("kb_m", "KB\nm", numbers, 3),
        ("wetted_area_m2", "Wetted area\nm²", amounts, 2),
    ),
    (
        ("waterplane_area_m2", "Waterplane\nm²", amounts, 2),
        ("lcf_m", "LCF\nm", numbers, 3),
        ("tcf_m", "TCF\nm", numbers, 3),
        ("bmt_m", "BMt\nm", numbers, 3),
        ("kmt_m", "KMt\nm", numbers, 3),
        ("bml_m", "BMl\nm", numbers, 3),
        ("kml_m", "KMl\nm", numbers, 3),
    ),
    (
        ("tpc_t_cm", "TPC\nt/cm", amounts, 3),
        ("mtc_tm_cm", "MTC\nt·m/cm", amounts, 3),
        ("waterline_length_m", "Lwl\nm", numbers, 3),
        ("waterline_breadth_m", "Bwl\nm", numbers, 3),
        ("block_coefficient", "Cb\n", numbers, 3),
        ("waterplane_coefficient", "Cw\n", numbers, 3),
        ("midship_coefficient", "Cm\n", numbers, 3),
        ("prismatic_coefficient", "Cp\n", numbers, 3),
    ),
)


def show_hydrostatics(page: Page, table: Hydrostatics) -> None:
    page.heading(f"Hydrostatics, upright, in water of {figure(table.water_kg_m3, 'kg/m³', 0)}")
    drafts = amounts("Draft\nm", (row.draft_m for row in table.rows))
    for block in _BLOCKS:
        columns = [
            column(head, [getattr(row, key) for row in table.rows], digits)
            for key, head, column, digits in block
        ]
        page.table([drafts, *columns])
    page.gap()
    page.line(
        "TPC, MTC: mass to sink and moment to trim by a unit. Lwl, Bwl: the waterline's size. "
        "Cb, Cw, Cm, Cp: block, waterplane, midship and prismatic coefficients."
    )


def show_soundings(page: Page, table: Soundings) -> None:
    for tank, group in groupby(table.rows, key=lambda row: row.tank):
        rows = list(group)
        page.heading(f"Tank “{tank}”")
        centre = [
            numbers(f"{axis}\nm", [row.centre_m[i] for row in rows]) for i, axis in enumerate("xyz")
        ]
        page.table(
            [
                numbers("Fill\n%", (100 * row.fill for row in rows), 1),
                numbers("Sounding\nm", (row.sounding_m for row in rows)),
                amounts(f"Volume\n{LIQUID}", (row.volume_m3 for row in rows)),
                amounts("Mass\nt", (row.mass_t for row in rows)),
                *centre,
                amounts("Free surface\nt·m", (row.free_surface_moment_tm for row in rows)),
            ]
        )
    page.gap()
    page.line(
        "Upright. x, y, z: the liquid's centre. The free-surface moment over the whole mass is "
        "the loss of transverse GM."
    )
