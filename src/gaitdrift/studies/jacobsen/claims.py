"""Hold the cohort's epochs and time constants against a plain computation on the same events.

The paper is about brain activity and step lengths, and these files hold neither. So none of these values is the
paper's. They come from a short script that shares no code with gaitdrift, and that takes a stride to be the events
RHS, LTO, LHS, RTO and RHS within 2.5 s.
"""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from gaitdrift.report.section import Claim, Section, Verdict, judge
from gaitdrift.report.words import scope

CITATION = "Jacobsen & Ferris (2023). Journal of Physiology, doi:10.1113/JP284505 (data: OpenNeuro ds004475, CC0)."
_PLAIN = "The value is from a plain computation on the same events, and not from the paper."
STRIDE_TIME, ASYMMETRY = "stride_time_s", "double_support_s_asymmetry"
_LABELS = {STRIDE_TIME: "stride time", ASYMMETRY: "double-support asymmetry"}
_TOLERANCES_S = {STRIDE_TIME: 0.01, ASYMMETRY: 0.005}
# The cohort's stride time and double-support asymmetry in each block's first 5 and last 30 strides, in s.
_EPOCHS_S = {
    ("B1", "first"): (1.40249, 0.00369),
    ("B1", "last"): (1.44626, 0.00359),
    ("B2", "first"): (1.15391, 0.00767),
    ("B2", "last"): (1.10221, 0.00060),
    ("B3", "first"): (1.25702, -0.00301),
    ("B3", "last"): (1.24936, 0.00010),
    ("SB1", "first"): (1.08697, 0.04049),
    ("SB1", "last"): (1.25866, -0.00140),
    ("P1", "first"): (1.14093, -0.05311),
    ("P1", "last"): (1.24315, -0.00510),
    ("SB2", "first"): (1.24147, -0.00092),
    ("SB2", "last"): (1.25780, -0.00095),
    ("P2", "first"): (1.19674, -0.03482),
    ("P2", "last"): (1.24266, -0.00907),
}
# The time constant of one exponential through the cohort's mean, and its 95 % interval, in strides.
_TIME_CONSTANTS = {(STRIDE_TIME, "SB1"): (45, 25, 86), (ASYMMETRY, "P1"): (64, 46, 91), (ASYMMETRY, "P2"): (38, 29, 51)}


def _verdict(holds: bool, partial: str) -> Verdict:
    return "partial data" if partial else "agrees" if holds else "differs"


def _of_time_constants(courses: pd.DataFrame, partial: str) -> Iterator[Claim]:
    cohort = courses[courses.subject.fillna("") == ""].set_index(["measure", "condition"])
    for (measure, block), (plain, low, high) in _TIME_CONSTANTS.items():
        claim = f"Time constant of {_LABELS[measure]} in {block} (strides)"
        fit = cohort.loc[measure, block] if (measure, block) in cohort.index else None
        if fit is None or pd.isna(fit.tau_cycles):
            yield Claim(claim, plain, None, _verdict(False, partial), f"No exponential was found. {_PLAIN}")
            continue
        note = (
            f"{_PLAIN} It agrees if it lies in that computation's 95 % interval, {low} to {high}. The interval "
            f"obtained here is {fit.tau_low:.0f} to {fit.tau_high:.0f}."
        )
        yield Claim(claim, plain, round(fit.tau_cycles, 1), _verdict(low <= fit.tau_cycles <= high, partial), note)


def _of_steady_block(tests: pd.DataFrame, partial: str, alpha: float) -> Iterator[Claim]:
    claim = "Stride time in the first and the last epoch of B3"
    own = tests.query("measure == @STRIDE_TIME and condition == 'B3' and against_condition == 'B3'")
    for test in own[:1].itertuples():
        found = f"The last less the first is {test.difference:.3f} s (p = {test.p:.2g}, not adjusted)."
        obtained = "differ" if test.p < alpha else "do not differ"
        yield Claim(claim, "do not differ", obtained, _verdict(test.p >= alpha, partial), f"{_PLAIN} {found}")


def _of_epochs(epochs: pd.DataFrame, partial: str) -> Iterator[Claim]:
    means_s = (
        (epochs["mean"] + epochs.baseline.fillna(0)).groupby([epochs.measure, epochs.condition, epochs.epoch]).mean()
    )
    for (block, epoch), plain_s in _EPOCHS_S.items():
        for measure, own_s in zip(_LABELS, plain_s, strict=True):
            claim = f"Mean {_LABELS[measure]} in the {epoch} epoch of {block} (s)"
            obtained_s = means_s.get((measure, block, epoch))
            yield judge(claim, own_s, obtained_s, _TOLERANCES_S[measure], partial=partial, note=_PLAIN)


def jacobsen_section(
    epochs: pd.DataFrame, epoch_tests: pd.DataFrame, time_courses: pd.DataFrame, caveat: str, alpha: float
) -> Section:
    section = Section("Split-belt walking: agreement with a plain computation", citations=[CITATION])
    section.claims += _of_time_constants(time_courses, caveat)
    section.claims += _of_steady_block(epoch_tests, caveat, alpha)
    section.claims += _of_epochs(epochs, caveat)
    verdicts = Counter(each.verdict for each in section.claims)
    agreement = f"{verdicts['agrees']} of {len(section.claims)} values agree with those of that computation."
    section.conclusion = (
        "The paper's own results need data that these files do not hold, so its gait events are used to check "
        "gaitdrift's epochs and time constants against a plain, separate computation. "
    ) + (f"They are not judged here{scope(caveat)}." if caveat else agreement)
    section.findings.append(section.conclusion)
    columns = ["claim", "plain computation", "gaitdrift", "verdict"]
    rows = [(each.claim, each.published, each.obtained, each.verdict) for each in section.claims]
    section.table(pd.DataFrame(rows, columns=columns), "Each value beside that of the plain computation.", folded=True)
    return section
