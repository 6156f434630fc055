"""The part of the methods paragraph that is about epochs and time courses."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.cohort.subjects import Cohort
from gaitdrift.courses.fitting import RESAMPLES
from gaitdrift.cycles.derived import ASYMMETRY, CV, SD, SYMMETRY_INDEX, Derivation
from gaitdrift.phrases import counted

REFERENCES = {
    "Hesterberg 2015": "Hesterberg TC (2015). What teachers should know about the bootstrap. The American Statistician "
    "69, 371-386.",
    "Robinson et al. 1987": "Robinson RO, Herzog W, Nigg BM (1987). Use of force platform variables to quantify the "
    "effects of chiropractic manipulation on gait symmetry. Journal of Manipulative and Physiological Therapeutics 10, "
    "172-176.",
}
_OF_VARIABILITY = (
    "Variability was the SD about each foot's fitted time course; the coefficient of variation was that SD in percent "
    "of the mean."
)
_OF_DERIVED = {
    ASYMMETRY: "Asymmetry was the right foot's value less that of the next left step, stride by stride.",
    SYMMETRY_INDEX: "The symmetry index was the right foot's value less the left's, in percent of their mean "
    "(Robinson et al. 1987).",
    SD: _OF_VARIABILITY,
    CV: _OF_VARIABILITY,
}


def of_derived(cohort: Cohort, followed: Collection[str]) -> list[str]:
    """The definition of each kind of derived measure that was tested, or is among those `followed` through time.

    A user's own measure may end in the same way, but it has another label.
    """

    def was_used(name: str, how: Derivation) -> bool:
        tested, source = cohort.measures.get(name + how.ending), cohort.measures[name]
        return source.nodes == 1 and (
            tested.label == how.label.format(source.label) if tested else name + how.ending in followed
        )

    return list(
        dict.fromkeys(text for how, text in _OF_DERIVED.items() if any(was_used(name, how) for name in cohort.measures))
    )


def of_session(options: Mapping[str, Any], design: Design) -> Iterator[str]:
    first, last = options["epochs"]["first"], options["epochs"]["last"]
    yield f"In each block, we averaged the first {counted(first, 'accepted cycle')} and the last {last} of each foot."
    if options["baseline"]:
        yield f"Each measure was expressed as a change from the last epoch of the {options['baseline']} block."
    yield (
        "Each measure's time course over the cycles of a block was described by the simplest adequate of four shapes: "
        "flat, a line, an exponential, or two exponentials. Single subjects were fitted by generalised least squares, "
        "which allowed for correlation between cycles."
    )
    if len(design.subjects) >= FEWEST_SUBJECTS:
        yield (
            "The cohort's mean was fitted by least squares, and its shape was chosen by tests across subjects. Its "
            f"confidence intervals, and those of ratios between time constants, came from {RESAMPLES:,} bootstrap "
            "resamples of the subjects, with expanded percentiles (Hesterberg 2015). Differences between epochs were "
            "tested with t-tests across subjects, with Holm's correction over the measures and blocks."
        )
