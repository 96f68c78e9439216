"""The panels' short cuts, against what matplotlib itself draws."""

import io
from xml.etree import ElementTree

import numpy as np
import pytest
import typst
from matplotlib.patches import Circle
from PIL import Image, ImageFilter

from hydromesh.report.language import Language
from hydromesh.report.panels.panel import PlotPanel
from hydromesh.report.panels.svg import as_svg
from hydromesh.report.plots import style

NAMES = ("$x^$ <b>&", "Крен від скупчення людей на правому борту", "_fix", "中 Fails")


def pixels(svg: bytes | str) -> np.ndarray:
    """Blurred a little, so that half a point's shift does not count."""
    page = b"#set page(width: auto, height: auto, margin: 0pt)\n#image(bytes(sys.inputs.svg))"
    text = svg.decode() if isinstance(svg, bytes) else svg
    png = typst.compile(
        page, format="png", ppi=144, sys_inputs={"svg": text}, ignore_system_fonts=True
    )
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    return np.array(picture.filter(ImageFilter.GaussianBlur(3)), dtype=int)


def draw(ax):
    style.framed(ax, Language("uk"), "x, m", "Height", NAMES[0])
    picture = np.zeros((300, 400, 4), np.uint8)
    picture[:100, :300], picture[200:, 300:] = (200, 0, 0, 255), (0, 0, 200, 255)
    ax.imshow(picture, origin="lower", extent=(1, 5, 1, 4), aspect="auto", zorder=2)
    lines = [ax.plot([-1, 7], [i, 5 - i], look)[0] for i, look in enumerate(("-", "--", "D"))]
    disc = ax.add_artist(Circle((6, 2), 0.5, color=style.RED, alpha=0.5, lw=0))
    ax.text(6.5, -0.5, "cut off at the frame", clip_on=True)
    ax.text(-1.5, 5, "רפסודה 12 א")
    ax.text(3, 5, "Wave 0.35 m at 15°")
    style.label(ax, "G", (2, 2), (6, 2))
    ax.set(xlim=(-2, 8), ylim=(-1, 6))
    style.legend_below(ax, list(zip([*lines, disc], NAMES, strict=True)))


def plain_twin(panel):
    plain = style.PlotFigure(*panel.get_size_inches(), layout="none")
    draw(plain.add_axes(panel.ax.get_position()))
    return plain


def test_a_panel_looks_as_matplotlibs_own_axes_and_legend_do():
    panel = PlotPanel(4.6, 2.5)
    draw(panel.ax)
    ours, theirs = pixels(panel.encoded("svg")), pixels(plain_twin(panel).encoded("svg"))
    frame = round(len(ours) * (1 - panel.ax.get_position().y0)) + 40  # with the ticks' figures
    assert np.abs(ours - theirs)[:frame, 60:].max() < 45
    # The y label and the key are placed by rule, so only their ink is compared.
    for part in (np.s_[:frame, :60], np.s_[frame:]):
        assert (255 - ours[part]).sum() == pytest.approx((255 - theirs[part]).sum(), rel=0.03)


def test_the_short_way_to_svg_draws_the_same():
    figure = style.PlotFigure(4.6, 3.5, layout="none")
    draw(figure.add_axes((0.15, 0.35, 0.8, 0.55)))
    theirs = pixels(figure.encoded("svg"))
    assert np.abs(pixels(as_svg(figure)) - theirs).max() < 25


def test_each_panel_holds_its_own_letters_and_no_markup_of_a_name():
    for _ in range(2):  # the second finds its words shaped already
        panel = PlotPanel(4.6, 2.5)
        draw(panel.ax)
        tags = list(ElementTree.fromstring(panel.encoded("svg")).iter())
        used = {it.get("{http://www.w3.org/1999/xlink}href") for it in tags if "use" in it.tag}
        assert len(used) > 30
        assert used <= {f"#{it.get('id')}" for it in tags}
        assert not [it for it in tags if it.tag.endswith("}b")]


def test_a_panel_needs_no_title_and_keeps_its_frame_off_the_data():
    panel = PlotPanel(3, 2)
    panel.ax.set(xlim=(-1, 1), ylim=(-1, 1), xticks=[], yticks=[])
    seen = pixels(panel.encoded("svg"))
    assert seen.min() < 230
    assert seen[50:-50, 50:-50].min() == 255
