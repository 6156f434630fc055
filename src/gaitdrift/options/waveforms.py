"""The options under "Waveforms" in docs/options.md."""

from typing import Literal

from gaitdrift.options.fields import Group, Number, Text, Whole, option


class Cut(Group):
    method: Literal["auto", "events", "force", "period", "none"] = option(
        "auto",
        "How continuous recordings are cut into cycles. `auto` uses the first that is available of: `cut.force`, the "
        "gait events in the files, the treadmill forces in the files, and the signal's own period. With `none`, each "
        "curve is taken as one cycle.",
    )
    force: Text | None = option(
        None,
        "The force files of the same trials, as a pattern with the same labels as `files`. The options for force "
        "apply to them.",
    )
    force_rate_hz: Number | None = option(
        None, "The sampling rate of those force files, if they do not state it.", gt=0
    )


class Outliers(Group):
    method: Literal["slope", "iqr", "zscore", "mad", "none"] = option(
        "slope", "How outlying samples are found in sliding windows."
    )
    threshold: Number | None = option(
        None,
        "How far out a sample must be. If empty: for `slope`, a change of 7.2 in the curves' units from one sample to "
        "the next (more if a cycle has under 200 samples); for the others, 2.3 IQRs, 2.2 SDs or 7.7 median absolute "
        "deviations.",
        gt=0,
    )
    window: Whole | None = option(
        None,
        "The window's length in samples. If empty: 3 for `slope`, 8 for `iqr`, 11 for `zscore` and 6 for `mad`, or "
        "more if a cycle has over 200 samples.",
        ge=2,
        le=1000,
    )
    fill: Literal["linear", "spline", "pchip", "nearest", "constant"] = option(
        "linear", "How outliers and gaps are replaced."
    )
    fill_value: Number = option(0, "The value that replaces them if `fill` is `constant`.")


class Smoothing(Group):
    method: Literal["butterworth", "moving_average", "lowess", "loess", "robust_loess", "savitzky_golay", "none"] = (
        option("butterworth", "How each curve is smoothed.")
    )
    order: Whole = option(5, "For `butterworth`: the order of each pass, forward and backward.", ge=1, le=12)
    cutoff: Number | None = option(
        None,
        "For `butterworth`: the cutoff as a fraction of the Nyquist frequency. If empty, 5 oscillations a cycle, "
        "which is 0.05 at 200 samples.",
        ge=0.001,
        lt=1,
    )
    window: Whole | None = option(
        None, "For the other methods: the window, in samples. If empty, a tenth of the curve.", ge=2, le=1000
    )
    degree: Whole = option(2, "For `savitzky_golay`: the degree of the polynomial.", ge=0, le=6)


class Synchronize(Group):
    method: Literal["auto", "maximum", "cross_correlation", "none"] = option(
        "auto",
        "How the curves are aligned in time. `auto` aligns their maxima, but leaves alone cycles that gaitdrift has "
        "cut from a continuous recording.",
    )
    within: Literal["subject", "condition", "all"] = option(
        "subject",
        "The curves that are aligned with each other: one subject's in one condition, one condition's, or all.",
    )
    normalize: Literal["auto", "sidewise", "cyclic"] = option(
        "auto",
        "How a curve is moved. `sidewise` stretches the parts before and after its peak. `cyclic` shifts it, and "
        "wraps its end round to its start. `auto` is `sidewise` for `maximum`, and otherwise `cyclic`.",
    )
    seam_percent: Number = option(
        5,
        "For `cyclic`: the step between a curve's end and start is spread over this much of the cycle on each side.",
        ge=0,
        le=50,
    )


class KneeCohort(Group):
    subjects: Whole = option(20, "Subjects in the demo's simulated knee cohort.", ge=1)
    trials: Whole = option(30, "That cohort's trials for each subject and condition.", ge=1)


class WaveformOptions(Group):
    """Waveforms"""

    cut: Cut = Cut.model_construct()
    outliers: Outliers = Outliers.model_construct()
    smoothing: Smoothing = Smoothing.model_construct()
    curve_nodes: Whole | None = option(
        None,
        "Points that each curve is resampled to. If empty, the mean length rounded to tens; curves all of one "
        "length keep it.",
        ge=10,
        le=5000,
    )
    synchronize: Synchronize = Synchronize.model_construct()
    trials_in_order: bool = option(
        True, "Whether the curves are in the order of recording, so that they can be tested for drift."
    )
    curve_label: Text = option("Value", "What the curves show, for the axes of figures.")
    knee_cohort: KneeCohort = KneeCohort.model_construct()
