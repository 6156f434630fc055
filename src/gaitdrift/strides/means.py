"""The mean exponents of each condition."""

from collections.abc import Sequence

import pandas as pd


def exponent_means(exponents: pd.DataFrame, conditions: Sequence[str]) -> pd.DataFrame:
    """Mean and SD over the unflagged recordings of each condition, and then of `all`."""
    table = exponents.assign(alpha=exponents.alpha.where(exponents.flag.isna()), flagged=exponents.flag.notna())
    place = {condition: index for index, condition in enumerate(conditions)}
    table = table.sort_values("condition", key=lambda labels: labels.map(place), kind="stable")
    means = [
        rows.groupby(["parameter", "condition", "series", "estimator"], sort=False).agg(
            mean=("alpha", "mean"),
            sd=("alpha", "std"),
            recordings=("alpha", "count"),
            flagged=("flagged", "sum"),
            speed_m_s=("speed_m_s", "mean"),
        )
        for rows in (table, table.assign(condition="all", speed_m_s=float("nan")))
    ]
    return pd.concat(means).reset_index()
