"""Draw the letters that matplotlib's own font lacks, such as Japanese and Chinese ones, from other installed fonts.

Where no installed font has them, a short code stands in their place, and one note gives the key to the codes.
"""

import re
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, FontProperties, findfont, findSystemFonts, fontManager, get_font
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import ScalarFormatter

from gaitdrift.phrases import in_a_list

FAMILY = "DejaVu Sans"  # it comes with matplotlib


class Lettering(NamedTuple):
    """How some texts can be drawn."""

    families: tuple[str, ...]  # matplotlib takes each letter from the first that has it
    missing: str  # the letters that none has

    def codes(self, text: str) -> dict[str, str]:
        """A code for each run of missing letters in the text. The same run has the same code in every figure."""
        letters = "".join(letter for letter in self.missing if letter.isprintable())
        runs = re.findall(f"[{re.escape(letters)}]+", text) if letters else []
        return {run: f"[{zlib.crc32(run.encode()) & 0xFFFF:04X}]" for run in runs}

    def drawable(self, text: str) -> str:
        """The text with codes in place of its missing letters, and a space for a tab or another invisible one."""
        codes = self.codes(text)
        for run in sorted(codes, key=len, reverse=True):
            text = text.replace(run, codes[run])
        return text.translate(dict.fromkeys(map(ord, self.missing), " "))


def _installed_fonts() -> Iterator[FT2Font]:
    """The system is asked, because matplotlib's stored list misses a font that was installed after its first use."""
    for path in sorted(findSystemFonts()):
        with suppress(OSError, RuntimeError):  # the file is damaged, or FreeType does not read its kind
            font = FT2Font(path)
            # matplotlib cannot draw coloured emoji, and a last-resort font has nothing but boxes.
            if font.scalable and not re.search("Color ?Emoji|Last ?Resort", font.family_name, re.IGNORECASE):
                yield font


def _plainness(font: FT2Font) -> tuple[bool, bool]:
    """Regular letters without serifs go best with the figures' own."""
    name = font.family_name.lower()
    return font.style_name in ("Regular", "Book", "Normal", "W3"), any(
        word in name for word in ("sans", "gothic", "hei")
    )


@cache
def _family_of(path: str) -> str:
    """Give a font file a family of its own, since another file of its real family may lack the letters."""
    name = f"gaitdrift {zlib.crc32(path.encode())}"
    fontManager.ttflist += [FontEntry(path, name=name, weight=weight, size="scalable") for weight in (400, 700)]
    return name


@cache
def _lettering(lacking: frozenset[str]) -> Lettering:
    """The font that has most of the letters goes first, so that a word is not a mix of several."""
    found = [
        ({letter for letter in lacking if font.get_char_index(ord(letter))}, _plainness(font), str(font.fname))
        for font in (_installed_fonts() if lacking else ())
    ]
    families = [FAMILY]
    while found := [each for each in found if each[0] & lacking]:
        letters, _, path = max(found, key=lambda each: (len(each[0] & lacking), each[1]))
        families.append(_family_of(path))
        lacking -= letters
    return Lettering(tuple(families), "".join(sorted(lacking)))


def lettering(texts: Iterable[str]) -> Lettering:
    """Choose the fonts for these texts."""
    own = get_font(findfont(FAMILY))
    letters = set("".join(texts)) - {"\n"}
    return _lettering(frozenset(letter for letter in letters if not own.get_char_index(ord(letter))))


def widest_in(labels: Iterable[str], size: float) -> float:
    """The width in inches of the longest line of these labels, in letters of `size` points."""
    lines = {line for label in labels for line in label.split("\n")}
    chosen = lettering(lines)
    font = FontProperties(family=list(chosen.families), size=size)
    widths = (text_to_path.get_text_width_height_descent(chosen.drawable(line), font, False)[0] for line in lines)
    return max(widths, default=0) / 72


def choose_fonts(figure: Figure) -> dict[str, str]:
    """Give each text of a figure the fonts that it needs. Returns the codes that now stand for missing letters."""
    parts = figure.findobj()
    # An axis writes its tick labels anew each time that it is drawn, so one that has words must be given new ones.
    worded = (
        each for each in parts if isinstance(each, Axis) and not isinstance(each.major.formatter, ScalarFormatter)
    )
    ticks = {axis: [label.get_text() for label in axis.get_ticklabels()] for axis in worded}
    texts = {each: each.get_text() for each in parts if isinstance(each, Text) and each.get_text()}
    chosen = lettering(texts.values())
    if chosen == ((FAMILY,), ""):
        return {}
    for axis, labels in ticks.items():
        if (drawn := list(map(chosen.drawable, labels))) != labels:
            axis.set_ticks(axis.get_majorticklocs(), drawn)
    for text, words in texts.items():
        text.set(text=chosen.drawable(words), fontfamily=list(chosen.families))
    return chosen.codes("\n".join(texts.values()))


def borrows_letters(figure: Figure) -> bool:
    """Whether `choose_fonts` found letters for this figure in other fonts."""
    return any(len(text.get_fontfamily()) > 1 for text in figure.findobj(Text))


def missing_font_note(codes: Mapping[str, str]) -> str:
    """Say what the codes stand for, and which font to install."""
    key = in_a_list(f"{code} is “{letters}”" for letters, code in sorted(codes.items()))
    return (
        f"No installed font has some letters of the labels, so the figures show codes in their place: {key}. Install a "
        "font that has them, such as Noto Sans CJK for Chinese, Japanese and Korean (on Debian and Ubuntu, the package "
        "fonts-noto-cjk)."
    )
