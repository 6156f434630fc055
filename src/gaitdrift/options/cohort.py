"""The options under "Cohort" in docs/options.md."""

from typing import Annotated

from pydantic import Field

from gaitdrift.options.fields import Distinct, Group, Number, Text, Whole, option


class DesignOptions(Group):
    factors: Distinct[Text] = option(
        [], "Labels to test, or `side`. If empty: the pattern's own, `condition` and `group`."
    )
    covariates: Distinct[Text] = option([], "Columns of numbers in `subjects`, to adjust for and to test.")
    primary: Distinct[Text] = option(
        [],
        "The measures that the study was made to test. They lead every answer, and p values are corrected among them.",
    )
    margins: dict[str, Annotated[Number, Field(gt=0)]] = option(
        {},
        "For any measure, the smallest difference that matters, in the unit of the tables, as in "
        "`{contact_time_s: 0.005}`. Effects are then also tested for being smaller than that.",
    )
    equal_spread: bool = option(False, "Pool the groups' variances, as the textbook's ANOVA does.")


class Resampling(Group):
    permutations: Whole = option(10000, "The most that a test tries; 0 for none.", ge=0, le=1000000)
    splits: Whole = option(2000, "Random halvings of the cohort, to check the error rate.", ge=0, le=100000)


class CohortOptions(Group):
    """Cohort"""

    design: DesignOptions = DesignOptions.model_construct()
    cohort: Resampling = Resampling.model_construct()
