"""SPM results as tables and in words."""

import numpy as np
import pandas as pd
import xarray as xr

from gaitdrift.phrases import regions_text

_LABELS = ("test", "condition_a", "condition_b")


def field_tables(fields: xr.Dataset) -> dict[str, pd.DataFrame]:
    """A row for each test and for each cluster of `fields.field_tests`, by the stem of the table's file."""
    tests = pd.DataFrame({name: fields[name].values for name in (*_LABELS, "n_subjects", "df_error", "threshold")})
    owner = fields.cluster_test.values
    columns = {"start_percent": "cluster_start", "end_percent": "cluster_end", "sign": "cluster_sign", "p": "cluster_p"}
    clusters = tests.loc[owner, list(_LABELS)].assign(**{name: fields[key].values for name, key in columns.items()})
    spans = clusters[["start_percent", "end_percent"]].to_numpy()
    tests = tests.assign(
        fwhm=fields.fwhm.values,
        largest=np.fmax.reduce(np.abs(fields.statistic.values), axis=1),
        rejected=pd.array(tests.index.isin(owner), dtype="boolean"),
        regions_percent=[regions_text(spans[owner == index]) for index in tests.index],
        note=fields.note.values,
        measure=fields.measure.values,
    )
    tests.loc[tests.threshold.isna(), "rejected"] = pd.NA
    return {"spm": tests, "spm_clusters": clusters.assign(measure=fields.measure.values[owner])}
