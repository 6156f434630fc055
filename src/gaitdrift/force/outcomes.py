"""The yes-or-no results that a cohort is counted by, as tables spell them and as the report words them."""

TREND_TESTS = {
    "trial": "trial level",
    "cycle": "cycle level",
    "trial_means": "trial level, on cycle means",
    "cycle_serial": "cycle level, allowing for serial correlation",
}
RESULTS = {"decision_changed": "H0 rejection", "regions_changed": "regional interpretation"}
