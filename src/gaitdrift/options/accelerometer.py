"""The options under "Accelerometer" in docs/options.md."""

from typing import Literal

from gaitdrift.options.fields import Group, Number, Whole, option


class Accelerometer(Group):
    detector: Literal["auto", "published", "running", "walking"] = option(
        "auto",
        "The method that finds the contacts. `auto` chooses `running` or `walking` for each bout. `published` is the "
        "wavelet method of Williams et al.",
    )
    mediolateral_positive: Literal["right", "left", "unknown"] = option(
        "right",
        "The wearer's side that the mediolateral axis points to, as worn. Sensors differ, and the wrong value swaps "
        "left and right. `unknown` leaves the sides empty.",
    )
    highpass_hz: Number = option(1, "Lower edge of the band-pass that the published detector reads.", gt=0)
    lowpass_hz: Number = option(
        40, "Upper edge of that band-pass. It is skipped if above 0.45 of the sampling rate.", gt=0
    )
    wavelet_scale: Number = option(
        10, "The published detector's wavelet scale at 100 Hz. It is scaled with the rate.", ge=2, le=20
    )
    contact_level_g: Number = option(
        0.4,
        "For the running detector, a foot is down while the upward acceleration, gravity included, is above this.",
        le=1,
        gt=0,
    )
    side_cutoff_hz: Number = option(
        3, "Low-pass cutoff for the mediolateral signal, which tells left from right.", gt=0
    )
    min_steps: Whole = option(4, "A group of fewer steps, more than 3 s from any others, is not counted as gait.", ge=2)
    min_dfa_values: Whole = option(64, "The fewest values that a bout needs to be used for a DFA exponent.", ge=24)
    shuffles: Whole = option(5, "How many shuffled copies of each series are analysed, as a control for DFA.", ge=2)
    series_gait: Literal["commonest", "walking", "running"] = option(
        "commonest",
        "If a recording has both walking and running, the gait whose strides are tested for trends and drawn.",
    )


class AccelerometerOptions(Group):
    """Accelerometer"""

    accelerometer: Accelerometer = Accelerometer.model_construct()
