"""The figures' font. Embedding DejaVu Sans in a PDF takes longer than drawing, for its 6,000 glyphs and their rules.

So its common letters are cut out once, and kept in matplotlib's cache. Other letters come from the whole font.
"""

from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib as mpl
from matplotlib.font_manager import FontEntry, fontManager

from gaitdrift.io.files import replacing

_WHOLE, _CUT = "DejaVu Sans", "DejaVu Sans Common"
_FILES = {"normal": "DejaVuSans.ttf", "bold": "DejaVuSans-Bold.ttf"}
_COMMON = [*range(0x20, 0x7F), *range(0xA0, 0x100), *map(ord, "−–…αβ₀₁≤≥")]


def _cut_out(whole: Path, cut: Path) -> None:
    from fontTools import subset

    options = subset.Options(glyph_names=True, legacy_kern=True, notdef_outline=True)
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
    font, subsetter = subset.load_font(whole, options), subset.Subsetter(options)
    subsetter.populate(unicodes=_COMMON)
    subsetter.subset(font)
    with replacing(cut) as temporary:
        subset.save_font(font, temporary, options)


@cache
def families() -> list[str]:
    """For matplotlib's `font.family`."""
    for weight, name in _FILES.items():
        cut = Path(mpl.get_cachedir(), f"gaitdrift-{mpl.__version__}-{sum(_COMMON)}-{name}")
        if not cut.exists():
            with suppress(OSError):  # the cache is full or, on Windows, another worker has the file open by now
                _cut_out(Path(mpl.get_data_path(), "fonts", "ttf", name), cut)
        if not cut.exists():
            return [_WHOLE]
        fontManager.ttflist.append(FontEntry(str(cut), name=_CUT, weight=weight, size="scalable"))
    return [_CUT, _WHOLE]
