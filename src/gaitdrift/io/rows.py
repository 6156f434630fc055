"""Artifacts as rows of a table."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

IDENTITY = ("subject", "condition", "trial")
PAIR = ("subject", "condition_a", "condition_b", "trial_a", "trial_b")


def rows_of(artifact: xr.Dataset, names: Sequence[str], attributes: Sequence[str]) -> dict[str, Any]:
    """Columns for the named variables over the first one's dimensions, beside some of the artifact's attributes."""
    variables = artifact.variables
    sizes = dict(variables[names[0]].sizes)
    count = int(np.prod(list(sizes.values())))
    columns = {name: np.full(count, artifact.attrs.get(name, np.nan if "speed" in name else "")) for name in attributes}
    labelled = [name for name in sizes if name in variables]
    return columns | {str(name): variables[name].set_dims(sizes).values.ravel() for name in (*labelled, *names)}


def table_of(parts: Iterable[dict[str, Any]], columns: Sequence[str]) -> pd.DataFrame:
    """Join the results of `rows_of`. With none, the table still has its columns."""
    parts = list(parts)
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts] or [[]]) for name in columns})
