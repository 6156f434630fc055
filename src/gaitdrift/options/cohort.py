"""The options under "Cohort" in docs/options.md."""

from typing import Annotated

from pydantic import Field

from gaitdrift.options.fields import Distinct, Group, Number, Text, Whole, option

DERIVED_ENDINGS = ("_asymmetry", "_symmetry_index", "_sd", "_cv")


class DesignOptions(Group):
    factors: Distinct[Text] = option(
        [],
        "The factors to test: labels in the file names or tables, or `side`. If empty, they are the labels in "
        "`files`, with `condition` and `group`.",
    )
    covariates: Distinct[Text] = option([], "Columns of numbers in `subjects`, to adjust for and to test.")
    primary: Distinct[Text] = option(
        [],
        "The measures that the study was made to test. They lead every answer, and p values are corrected among them. "
        "Any measure's `_asymmetry`, `_symmetry_index`, `_sd` or `_cv` may be named too.",
    )
    margins: dict[str, Annotated[Number, Field(gt=0)]] = option(
        {},
        "For any measure, the smallest difference that matters, in the unit of the tables, as in "
        "`{contact_time_s: 0.005}`. Effects are then also tested for being smaller than that.",
    )
    equal_spread: bool = option(False, "Assume that the groups have equal variances, as the classical ANOVA does.")

    def derived_measures(self) -> list[str]:
        """The measures named here that may be derived from another, such as `stride_time_s_cv`."""
        return [name for name in (*self.primary, *self.margins) if name.endswith(DERIVED_ENDINGS)]


class Resampling(Group):
    permutations: Whole = option(
        10000, "The most permutations that a permutation test tries. 0 turns these tests off.", ge=0, le=1000000
    )
    splits: Whole = option(
        2000,
        "How often the subjects are split at random into two halves, to check the rate of false positives.",
        ge=0,
        le=100000,
    )


class CohortOptions(Group):
    """Cohort"""

    design: DesignOptions = DesignOptions.model_construct()
    cohort: Resampling = Resampling.model_construct()
