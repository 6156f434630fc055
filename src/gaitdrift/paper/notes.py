"""The notes under the paper's tables, which say what each number is."""

from collections.abc import Iterator

from gaitdrift.cohort.inference import MIXED
from gaitdrift.paper.table import DEPENDS_MARK, MOST_LEVELS, SIZE, P, PaperTable
from gaitdrift.phrases import counted
from gaitdrift.verdicts.methods_of_tests import effect_sizes

OF_RELIABILITY = (
    "ICC(2,1) is the intraclass correlation for the absolute agreement of single trials, from a two-way random-effects "
    "model. SEM is the standard error of measurement: the SD of a subject's trials about their own mean. MDC95 is the "
    "minimal detectable change, 1.96 × √2 × SEM. Both are in the unit of the measure."
)


def of_means(table: PaperTable) -> Iterator[str]:
    if table.mean_columns:
        yield "Values are the mean (SD) over subjects, after averaging each subject's cycles."
    if any(len(means) > 1 for means, _ in table.blocks.values()):
        at = " They are taken at the mean of all subjects." if table.design.covariates else ""
        yield f"Adjusted means, with their standard errors (SE), allow for {table.adjusted_for}.{at}"


def _of_correction(table: PaperTable) -> Iterator[str]:
    tested, primary = set(table.tests.measure), set(table.settings.design.primary)
    families = []
    if len(tested & primary) > 1:
        families.append(f"the {len(tested & primary)} primary measures")
    if len(others := tested - primary) > 1 and others & set(table.measures):
        families.append(f"all {counted(len(others), 'other measure' if primary else 'measure')} that were tested")
    if len(primary) == 1 and primary & set(table.measures):
        name = table.labels.heading(*primary)
        yield f"{name} is the primary measure, so its p values are not adjusted for the other measures."
    if families:
        yield f"P values are adjusted by Holm's method over {' and, separately, over '.join(families)}."
    if (table.tests.contrast != "").any():
        yield "For pairs of levels, p values and intervals are Bonferroni-corrected for the number of pairs."
    if any(len(each.levels) > MOST_LEVELS for each in table.design.factors):
        yield "That number includes the pairs of levels that are not neighbours, which are not shown."
    if families:
        yield "Intervals are not adjusted for the number of measures."


def of_tests(table: PaperTable) -> Iterator[str]:
    if not table.test_columns:
        return
    shown = table.tests[table.tests.measure.isin(table.measures)]
    if table.design.covariates or table.design.has_periods:
        yield f"Tests and differences allow for {table.adjusted_for}."
    if (shown.model == MIXED).any() and not table.design.has_periods:
        yield (
            "Where a subject lacks a condition, the difference is estimated by a linear mixed model, and so need not "
            "equal the difference of the means."
        )
    if SIZE in table.test_columns:
        yield f"The effect size is {effect_sizes(table.design)}."
    if (shown.sphericity < 1).any():
        yield "Degrees of freedom have the Greenhouse-Geisser correction."
    if any(table.cohort.measures[name].nodes > 1 for name in table.measures):
        yield "For a curve, each region in which it differs is listed with its largest difference."
    yield from _of_correction(table)
    if table.frame()[P].str.contains(DEPENDS_MARK).any():
        yield f"{DEPENDS_MARK} This effect depends on drift during the recordings, so the row may mislead."
