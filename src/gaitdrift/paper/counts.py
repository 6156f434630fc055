"""How many cycles went into the means, for the first answer of the report."""

from collections.abc import Iterator

import pandas as pd

from gaitdrift.paper.table import PaperTable
from gaitdrift.report.words import tally

# The kinds of dataset whose own sections do not count their cycles, and what they call one.
_UNCOUNTED = {"measures": "cycles", "strides": "strides"}


def counts_of_cycles(cycles: pd.DataFrame, paper: PaperTable) -> Iterator[str]:
    """From measures.csv. The numbers add up to its rows."""
    numbers = [name for name in paper.cohort.measures if name in cycles]
    has_value = cycles[numbers].notna().any(axis=1)
    used = cycles.accepted.astype(bool) & has_value
    if noun := _UNCOUNTED.get(paper.settings.kind or ""):
        yield tally(noun, int(used.sum()), int((has_value & ~used).sum()), empty=int((~has_value).sum()))
    stated = paper.settings.design  # an asymmetry has one value for two cycles, and so lacks none
    for name in (name for name in stated.primary if name in cycles and name not in stated.derived_measures()):
        if lacking := int((used & cycles[name].isna()).sum()):
            yield f"{paper.labels.heading(name)} has no value in {lacking:,} of the {used.sum():,} that were used."
