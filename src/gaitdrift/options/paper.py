"""The options under "The paper's table and figures" in docs/options.md."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from gaitdrift.options.fields import Distinct, Group, Number, Text, option

CM_AN_INCH = 2.54


def _checked_colour(value: Any) -> Any:
    if value is None:
        raise ValueError('no colour is given. YAML reads a bare # as a comment, so use quotes, as in "#0072B2"')
    if isinstance(value, str) and re.fullmatch("#[0-9a-fA-F]{6}", value):
        return value
    from matplotlib.colors import is_color_like  # slow to import, and seldom needed

    if not (isinstance(value, str) and is_color_like(value)):
        raise ValueError(f'"{value}" is not a colour. Give a name such as navy, or a code such as "#0072B2"')
    return value


class FigureOptions(Group):
    measures: Distinct[Text] = option(
        [],
        "The measures of the figures `cohort_means` and `time_course`, which get a panel each. If empty: the primary "
        "measures, or else those that lead the answers.",
    )
    colours: dict[Text, Annotated[str, BeforeValidator(_checked_colour)]] = option(
        {}, 'A colour for any level, as in `{T25: navy, T35: "#E69F00"}`.'
    )
    width_cm: Number | None = option(
        None,
        "The width of the figures `cohort_means` and `time_course`. If empty, it follows from the panels.",
        ge=4,
        le=60,
    )
    height_cm: Number | None = option(None, "Their height.", ge=3, le=60)
    font_size_pt: Number = option(9, "The size of its letters.", ge=4, le=24)

    def size_in(self, width_in: float, height_in: float) -> tuple[float, float]:
        """The size that was asked for in inches, as far as one was, and otherwise the one given here."""
        return (self.width_cm or 0) / CM_AN_INCH or width_in, (self.height_cm or 0) / CM_AN_INCH or height_in


class TableOptions(Group):
    measures: Distinct[Text] = option(
        [], "The measures of the paper's table, in order. If empty: the primary ones, and then every other number."
    )


class PaperOptions(Group):
    """The paper's table and figures"""

    labels: dict[Text, Text] = option(
        {},
        "What sentences, figures and the paper's table call any measure, factor or level, as in "
        "`{loading_rate: vertical loading rate, condition: shoe, A: barefoot}`. Where two factors have a level of "
        "the same name, write `shoe.A`.",
    )
    figures: FigureOptions = FigureOptions.model_construct()
    paper_table: TableOptions = TableOptions.model_construct()
