"""Every hypothesis of a design, on each measure and under each variant; and the form of `cohort_tests.nc`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.cohort.families import Key, with_adjusted_p
from gaitdrift.cohort.hypotheses import Hypothesis, hypotheses_of, mean_of, period_hypotheses
from gaitdrift.cohort.inference import Inference, Result, Tester
from gaitdrift.cohort.subjects import percent_of
from gaitdrift.cohort.summaries import SubjectLevels
from gaitdrift.io.artifacts import text_variable, variable

_IN_NEWTONS = "in N, so a difference in body mass counts too: give every subject's mass_kg"
_CURVES = {
    "curve": ("1", "t or F"),
    "difference": ("as in `units`", "the difference, where the hypothesis is one number"),
    "margin": ("as in `units`", "half the width of its simultaneous confidence band"),
    "effect_size": ("1", "Cohen's d; for a covariate, the partial correlation"),
}


def _asked(design: Design, hypotheses: list[Hypothesis], variant: str) -> list[Hypothesis]:
    if variant == "aerial_slope":
        return [mean_of(design)]
    if variant == "none":
        return [*hypotheses, *period_hypotheses(design)]
    return [mean_of(design), *hypotheses] if variant == "slope" else hypotheses


def _cautions(hypothesis: Hypothesis, levels: SubjectLevels, variant: str) -> Iterator[str]:
    if levels.units in ("N", "N s") and not hypothesis.flip:
        yield _IN_NEWTONS
    if variant == "adjusted" and np.any((levels.start > levels.shared_time) | (levels.end < levels.shared_time)):
        yield "the recordings share no time, so some subjects' lines were extended beyond their cycles"


def compare_measures(
    design: Design, measures: Mapping[str, SubjectLevels], options: Inference, primary: Sequence[str] = ()
) -> dict[Key, Result]:
    """Slopes are also tested for their mean: whether subjects drift the same way."""
    hypotheses, results = hypotheses_of(design), {}
    for measure, levels in measures.items():
        for variant, values in levels.variants.items():
            by_cell = design.by_cell(values)
            if np.isfinite(by_cell).any(axis=(1, 2)).sum() < FEWEST_SUBJECTS:
                continue
            tester = Tester(design, by_cell, options)
            for each in _asked(design, hypotheses, variant):
                result = tester.test(each)
                if result.statistic:
                    notes = [result.note, *_cautions(each, levels, variant)]
                    result = replace(result, note="; ".join(filter(None, notes)))
                results[Key(measure, each.effect, each.contrast, variant)] = result
    return with_adjusted_p(results, primary, options.alpha)


def units_of(key: Key, result: Result, levels: SubjectLevels) -> str:
    """Of a difference, as in "BW per s"."""
    per = [levels.time_units if key.variant.endswith("slope") else "", result.hypothesis.covariate]
    return " per ".join(filter(None, [levels.units, *per]))


def to_dataset(results: Mapping[Key, Result], measures: Mapping[str, SubjectLevels], design: Design) -> xr.Dataset:
    """The tests are the rows of cohort_tests.csv. Their curves lie end to end along `point`."""
    tests = list(results.values())
    nodes = [each.curve.size for each in tests]
    variables = {
        name: variable("point", np.hstack([[], *(getattr(each, name) for each in tests)]), *meaning)
        for name, meaning in _CURVES.items()
    }
    entered = np.array([each.entered for each in tests], dtype=bool).reshape(len(tests), len(design.subjects))
    variables["entered"] = variable(("test", "subject"), entered, "1", "whether the subject entered the test")
    variables["threshold"] = variable("test", [each.threshold for each in tests], "1", "critical value of the curve")
    labels = {name: [getattr(key, name) for key in results] for name in Key._fields} | {
        "statistic": [each.statistic for each in tests],
        "compared": [each.hypothesis.compared for each in tests],
        "units": [units_of(key, each, measures[key.measure]) for key, each in results.items()],
    }
    coords = {name: text_variable("test", values, f"the test's {name}") for name, values in labels.items()} | {
        "subject": text_variable("subject", design.subjects, "subject"),
        "point_test": variable("point", np.repeat(np.arange(len(tests)), nodes), "1", "the point's test, from 0"),
        "percent": variable("point", np.hstack([[], *map(percent_of, nodes)]), "%", "place in the cycle"),
    }
    return xr.Dataset(variables, coords, {"design": design.in_words()})
