"""Letters that matplotlib's own font lacks."""

import io
import re
from types import SimpleNamespace

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib.image import imread

from gaitdrift.report import letters
from gaitdrift.report.style import blank_figure, font_notes, new_figure, save_figure
from running import run_jobs

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def write_font(path, has):
    """A font in which each of these letters is a black square of the font's size."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 1000), (1000, 1000), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "square"])
    font.setupCharacterMap(dict.fromkeys(map(ord, has), "square"))
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    font.setupHorizontalMetrics(dict.fromkeys([".notdef", "square"], (1000, 0)))
    font.setupHorizontalHeader(ascent=1000)
    font.setupNameTable({"familyName": path.stem, "styleName": "Regular", "psName": path.stem})
    font.setupOS2()
    font.setupPost()
    font.save(path)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """The folder of the only fonts that are installed."""
    monkeypatch.setattr(letters, "findSystemFonts", lambda: list(map(str, tmp_path.glob("*.ttf"))))
    letters._lettering.cache_clear()
    yield tmp_path
    letters._lettering.cache_clear()


def saved(figure, stem):
    outputs = {f"figure_{ending}": stem.with_suffix(f".{ending}") for ending in ("png", "pdf")}
    save_figure(SimpleNamespace(caveat="", identity={}, outputs=outputs), figure)
    return outputs["figure_png"]


def test_letters_come_from_the_installed_fonts_that_have_them(installed):
    write_font(installed / "Kanji.ttf", "速歩")
    write_font(installed / "Kana.ttf", "い")
    (installed / "damaged.ttf").write_text("not a font")
    figure = blank_figure((4, 2))
    figure.text(0.1, 0.2, "速い歩", fontsize=72, weight="bold")
    picture = saved(figure, installed / "figure")
    assert np.mean(imread(picture)[..., 0] < 0.5) == pytest.approx(3 / 8, abs=0.01)  # three square inches of eight
    assert font_notes([picture]) == []
    assert letters.widest_in(["速い歩", "速"], 72) == pytest.approx(3, abs=0.02)


def test_letters_of_no_font_become_codes_with_one_note(installed):
    figure, (bars, ticks) = new_figure(1, 2, size=(6, 2))
    bars.bar(["速い A", "遅い\tB"], [1, 2], label="速")
    bars.legend()
    ticks.set_xticks([0, 1], ["速い A", "Łódź быстро"])
    [(_, note)] = font_notes([saved(figure, installed / "figure")] * 2)
    code = {run: code for code, run in re.findall(r"(\[\w+\]) is “(.+?)”", note)}
    assert len(set(code.values())) == 3
    assert [each.get_text() for each in bars.get_xticklabels()] == [f"{code['速い']} A", f"{code['遅い']} B"]
    assert [each.get_text() for each in ticks.get_xticklabels()] == [f"{code['速い']} A", "Łódź быстро"]
    assert bars.get_legend().get_texts()[0].get_text() == code["速"]
    assert "fonts-noto-cjk" in note


@pytest.mark.usefixtures("installed")
def test_a_notebooks_figure_warns_once_with_the_cure():
    figure, ax = new_figure(size=(3, 2))
    ax.set_title("速い")
    with pytest.warns(UserWarning, match="is “速い”. Install a font") as caught:
        figure.savefig(io.BytesIO(), format="png")
    assert len(caught) == 1


@pytest.mark.slow
def test_the_report_says_once_that_japanese_conditions_cannot_be_drawn(installed, cases):
    out = run_jobs("analyze", installed / "out", study=cases / "labels-as-markup/study.yaml", figures=True)
    assert (out / "report.html").read_text(encoding="utf-8").count("No installed font has") == 1
