"""The options under "Accelerometer" in docs/options.md."""

from typing import Literal

from gaitdrift.options.fields import Group, Number, Whole, option


class Accelerometer(Group):
    detector: Literal["auto", "published", "running", "walking"] = option(
        "auto",
        "What places the contacts. `auto` takes `running` or `walking` by each bout's signal; `published` is "
        "Williams et al.'s wavelet method.",
    )
    mediolateral_positive: Literal["right", "left", "unknown"] = option(
        "right",
        "The wearer's side that the mediolateral axis points to, as worn. Sensors differ, and the wrong value swaps "
        "left and right. `unknown` leaves the sides empty.",
    )
    highpass_hz: Number = option(1, "Lower edge of the band-pass that the published detector reads.", gt=0)
    lowpass_hz: Number = option(40, "Its upper edge. Skipped above 0.45 of the sampling rate.", gt=0)
    wavelet_scale: Number = option(
        10, "The published detector's wavelet scale at 100 Hz. It is scaled with the rate.", ge=2, le=20
    )
    contact_level_g: Number = option(
        0.4,
        "For the running detector, a foot is down while the upward acceleration, gravity included, is above this.",
        le=1,
        gt=0,
    )
    side_cutoff_hz: Number = option(3, "Low-pass of the mediolateral signal that tells left from right.", gt=0)
    min_steps: Whole = option(4, "Fewer steps than this, with no others within 3 s, are not gait.", ge=2)
    min_dfa_values: Whole = option(64, "A bout enters the DFA of a variable only with this many values of it.", ge=24)
    shuffles: Whole = option(5, "Shuffled copies of each series that serve as the DFA's control.", ge=2)
    series_gait: Literal["commonest", "walking", "running"] = option(
        "commonest",
        "Whose strides go on to the MARS and scaling stages and into the figures when a recording has both gaits.",
    )


class AccelerometerOptions(Group):
    """Accelerometer"""

    accelerometer: Accelerometer = Accelerometer.model_construct()
