"""The part of the methods paragraph that is about epochs and time courses."""

from collections.abc import Iterator, Mapping
from typing import Any

from gaitdrift.cohort.design import FEWEST_SUBJECTS, Design
from gaitdrift.courses.fitting import RESAMPLES
from gaitdrift.phrases import counted

REFERENCES = {
    "Hesterberg 2015": "Hesterberg TC (2015). What teachers should know about the bootstrap. The American Statistician "
    "69, 371-386.",
    "Robinson et al. 1987": "Robinson RO, Herzog W, Nigg BM (1987). Use of force platform variables to quantify the "
    "effects of chiropractic manipulation on gait symmetry. Journal of Manipulative and Physiological Therapeutics 10, "
    "172-176.",
}
_OF_DERIVED = {
    ("_asymmetry",): "Asymmetry was the right foot's value less that of the next left step, stride by stride.",
    ("_symmetry_index",): "The symmetry index was the right foot's value less the left's, in percent of their mean "
    "(Robinson et al. 1987).",
    (
        "_sd",
        "_cv",
    ): "Variability was the SD about each foot's fitted time course; the coefficient of variation was that "
    "SD in percent of the mean.",
}


def of_derived(names: list[str]) -> list[str]:
    """The definition of each kind of derived measure among these."""
    return [text for endings, text in _OF_DERIVED.items() if any(name.endswith(endings) for name in names)]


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
