"""The simulated knee cohort as artifacts, for the demo and for an explorer that has no results to open."""

import xarray as xr

from gaitdrift.artifacts import variable
from gaitdrift.recording import Recording
from gaitdrift.simulate.knee import knee_trials
from gaitdrift.waveforms.curves import recorded_dataset


def simulated_knee_dataset(seed: int, recording: Recording, trials: int) -> xr.Dataset:
    """One recording, with what was planted in it."""
    made = knee_trials(seed, int(recording.subject), recording.condition, trials)
    artifact = recorded_dataset(made.angle_deg, map(str, range(1, trials + 1)), "deg").assign(
        planted_spike=variable(("trial", "sample"), made.spikes, "1", "where a spike was planted"),
        planted_delay_percent=variable("trial", made.delay_percent, "%", "planted delay"),
    )
    return artifact.assign_attrs(vars(recording), planted_drift_deg_per_trial=made.drift_deg_per_trial)
