"""The first and the last cycles of each block, and their contrasts across subjects."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gaitdrift.arrays import Array
from gaitdrift.cohort.families import with_holm
from gaitdrift.cohort.hypotheses import MEAN, Hypothesis, hypotheses_of, mean_of
from gaitdrift.cohort.inference import Inference, Tester
from gaitdrift.courses.strides import Block, Study, mean_of_known
from gaitdrift.errors import InputError, did_you_mean
from gaitdrift.options.events import Epochs
from gaitdrift.options.settings import Settings

FIRST, LAST = "first", "last"
WITHIN, AT_THE_SWITCH, FROM_BASELINE, BETWEEN = "within the block", "at the switch", "from baseline", "between blocks"
_OF_EPOCHS = ["subject", "group", "condition", "epoch", "measure", "mean", "units", "cycles", "from_cycle", "baseline"]
_OF_TESTS = [
    *("measure", "kind", "condition", "epoch", "against_condition", "against_epoch", "effect", "compared"),
    *("difference", "ci_low", "ci_high", "units", "effect_size", "statistic", "value", "df_error", "p", "n_subjects"),
]


class Epoch(NamedTuple):
    condition: str
    epoch: str


class EpochMeans(NamedTuple):
    """Each is (measure,)."""

    mean: Array
    cycles: Array  # of each foot and trial
    from_cycle: Array  # the number of its first cycle in the block, from 1


def _of_series(values: Array, sizes: Epochs) -> Array:
    """(epoch, field of `EpochMeans`, measure). In a short block the last epoch shrinks, so that none overlap."""
    known = np.isfinite(values)
    rank = np.cumsum(known, axis=0)
    first = known & (rank <= sizes.first)
    last = known & ~first & (rank > rank[-1] - sizes.last)
    found = []
    for inside in (first, last):
        counts = np.where(inside.any(axis=0), inside.sum(axis=0), np.nan)
        found.append(
            [np.where(inside, values, 0).sum(axis=0) / counts, counts, inside.argmax(axis=0) + counts / counts]
        )
    return np.array(found)


def epoch_means(block: Block, sizes: Epochs) -> dict[str, EpochMeans]:
    """Each foot and each trial counts the same."""
    first, last = mean_of_known(np.array([_of_series(each, sizes) for each in block.series]))
    return {FIRST: EpochMeans(*first), LAST: EpochMeans(*last)}


def baseline_of(study: Study, baseline: str | None, condition: str) -> str | None:
    """The condition that another is measured from: that block of its own session, or else that very condition."""
    if baseline and not any(baseline in (*each, *each.values()) for each in study.sessions):
        raise InputError(
            f'baseline: there is no block or condition "{baseline}". {did_you_mean(baseline, study.blocks)}'
        )
    session = next(each for each in study.sessions if condition in each.values())
    return session.get(baseline, baseline) if baseline else None


def baselines(study: Study, settings: Settings) -> dict[tuple[int, str], Array]:
    """What is subtracted from each block's measures, by subject and condition. NaN if the subject has no baseline."""
    ends = {
        (each.subject, each.condition): epoch_means(each, settings.epochs)[LAST].mean for each in study.each_block()
    }
    nothing = np.full(len(study.measures), np.nan if settings.baseline else 0.0)
    return {
        (subject, condition): ends.get((subject, baseline_of(study, settings.baseline, condition) or ""), nothing)
        if settings.baseline
        else nothing
        for subject, condition in ends
    }


def epochs_table(study: Study, settings: Settings) -> pd.DataFrame:
    """A row for each subject's mean of a measure in an epoch."""
    subtracted, parts = baselines(study, settings), []
    named = {"measure": list(study.measures), "units": [each.units for each in study.measures.values()]}
    for block in study.each_block():
        baseline = subtracted[block.subject, block.condition]
        for epoch, found in epoch_means(block, settings.epochs).items():
            values = found._asdict() | {
                "mean": found.mean - baseline,
                "baseline": baseline if settings.baseline else np.nan,
            }
            parts.append(pd.DataFrame(study.labels(block) | {"epoch": epoch} | named | values))
    if not parts:
        return pd.DataFrame(columns=_OF_EPOCHS)
    return pd.concat(parts, ignore_index=True)[_OF_EPOCHS].dropna(subset="mean")


def _contrasts(study: Study, baseline: str | None) -> Iterator[tuple[str, Epoch, Epoch]]:
    """Each kind of contrast, with the epoch and the one that it is held against."""
    for name in study.blocks:
        yield WITHIN, Epoch(name, LAST), Epoch(name, FIRST)
    for session in study.sessions if study.is_in_one_order else ():
        for before, name in pairwise(session.values()):
            yield AT_THE_SWITCH, Epoch(name, FIRST), Epoch(before, LAST)
    for name in study.blocks:
        if (own := baseline_of(study, baseline, name)) and own != name:
            yield from ((FROM_BASELINE, Epoch(name, epoch), Epoch(own, LAST)) for epoch in (FIRST, LAST))
    for earlier, name in combinations(study.blocks, 2):
        yield from ((BETWEEN, Epoch(name, epoch), Epoch(earlier, epoch)) for epoch in (FIRST, LAST))


def _hypotheses(study: Study) -> list[Hypothesis]:
    """That a contrast is zero on average, that it is so in each group, and that it is the same in all groups."""
    overall, groups = mean_of(study.design), list(study.groups)
    own = [
        replace(overall, compared=name, between=row[None])
        for name, row in zip(groups, np.eye(len(groups)), strict=True)
    ]
    return [overall, *(own if groups[1:] else []), *hypotheses_of(study.design)]


def _rows(study: Study, scores: Array, hypotheses: list[Hypothesis], options: Inference) -> Iterator[dict[str, Any]]:
    tester = Tester(study.design, scores[:, None, None], options)
    for result in (each for each in map(tester.test, hypotheses) if each.statistic):
        difference, margin = result.difference[0], result.margin[0]
        yield {
            "effect": result.hypothesis.effect,
            "compared": result.hypothesis.compared,
            "difference": difference,
            "ci_low": difference - margin,
            "ci_high": difference + margin,
            "effect_size": result.effect_size[0],
            "statistic": result.statistic,
            "value": result.curve[0],
            "df_error": result.df_error,
            "p": result.p,
            "n_subjects": int(result.entered.sum()),
        }


def epoch_tests(study: Study, epochs: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Test each subject's difference between two epochs. The effect `mean` asks whether it is zero."""
    options = Inference(settings.alpha, permutations=0, equal_spread=settings.design.equal_spread)
    hypotheses, contrasts, rows = _hypotheses(study), list(_contrasts(study, settings.baseline)), []
    for measure, own in epochs.groupby("measure", sort=False):
        wide = own.pivot(index="subject", columns=["condition", "epoch"], values="mean").reindex(study.design.subjects)
        means = dict(zip(wide.columns, wide.to_numpy(float).T, strict=True))
        for kind, epoch, against in (each for each in contrasts if each[1] in means and each[2] in means):
            labels = {"measure": measure, "units": study.measures[str(measure)].units, "kind": kind, **epoch._asdict()}
            labels |= {"against_condition": against.condition, "against_epoch": against.epoch}
            rows += [labels | row for row in _rows(study, means[epoch] - means[against], hypotheses, options)]
    table = pd.DataFrame(rows, columns=_OF_TESTS)
    is_overall = (table.effect == MEAN) & (table.compared == "")
    return with_holm(table, [table.kind, table.effect, is_overall], settings.design.primary, settings.alpha)
