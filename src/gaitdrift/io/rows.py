"""Artifacts as rows of a table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

IDENTITY = ("subject", "condition", "trial")
PAIR = ("subject", "condition_a", "condition_b", "trial_a", "trial_b")


def _spread(variable: xr.Variable, sizes: Mapping[Any, int]) -> np.ndarray:
    """Its value in each row."""
    if variable.dims == tuple(sizes):
        return variable.values.ravel()
    in_order = variable.values.transpose([variable.dims.index(dim) for dim in sizes if dim in variable.dims])
    shape = [size if dim in variable.dims else 1 for dim, size in sizes.items()]
    return np.broadcast_to(in_order.reshape(shape), tuple(sizes.values())).ravel()


def rows_of(artifact: xr.Dataset, names: Sequence[str], attributes: Sequence[str]) -> dict[str, Any]:
    """Columns for the named variables over the first one's dimensions, beside some of the artifact's attributes."""
    variables = artifact.variables
    sizes = dict(variables[names[0]].sizes)
    count = int(np.prod(list(sizes.values())))
    columns = {name: np.full(count, artifact.attrs.get(name, np.nan if "speed" in name else "")) for name in attributes}
    labelled = [name for name in sizes if name in variables]
    return columns | {str(name): _spread(variables[name], sizes) for name in (*labelled, *names)}


def table_of(parts: Iterable[dict[str, Any]], columns: Sequence[str]) -> pd.DataFrame:
    """Join the results of `rows_of`. With none, the table still has its columns."""
    parts = list(parts)
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts] or [[]]) for name in columns})
