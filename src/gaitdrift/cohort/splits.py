"""Does the test hold its rate on this cohort's own noise? Two random halves of the subjects do not differ."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array
from gaitdrift.cohort.design import Design
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.stats.flat_nodes import varying_nodes
from gaitdrift.stats.linear_models import Model, fit
from gaitdrift.stats.proportions import wilson_percent

FEWEST_TO_SPLIT = 10
_BATCH_VALUES = 100_000
_COLUMNS = ["measure", "n_subjects", "splits", "rejection_rate", "ci_low", "ci_high"]


def split_rejections(means: Array, splits: int, alpha: float, rng: np.random.Generator) -> int:
    """How many random splits of (subject, node) means are found to differ, by random fields."""
    halves, kept = np.arange(len(means)) % 2, varying_nodes(means)
    model = Model(np.eye(2)[halves], np.array([[-1.0, 1.0]]), halves)
    orders = rng.permuted(np.tile(np.arange(len(means)), (splits, 1)), axis=1)
    batches = np.array_split(orders, min(splits * means.size // _BATCH_VALUES + 1, splits))
    with np.errstate(divide="ignore", invalid="ignore"):  # a coarse number can be the same throughout a half
        return sum(int(fit(model, means[batch, None], kept).field.rejects(alpha).sum()) for batch in batches)


def split_table(
    design: Design, measures: Mapping[str, SubjectLevels], splits: int, alpha: float, seed: int
) -> pd.DataFrame:
    """For each measure, on the mean over the conditions of the subjects who have them all."""
    rows = []
    for name, levels in measures.items():
        means = design.by_cell(levels.variants["none"]).mean(axis=1)
        means = means[np.isfinite(means[:, 0])]
        if splits and len(means) >= FEWEST_TO_SPLIT and varying_nodes(means).any():
            rate = wilson_percent(split_rejections(means, splits, alpha, np.random.default_rng(seed)), splits)
            rows.append((name, len(means), splits, *(rate[key] / 100 for key in ("percent", "ci_low", "ci_high"))))
    return pd.DataFrame(rows, columns=_COLUMNS)
