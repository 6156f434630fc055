"""Low-pass filter the plates and components that are analysed."""

from gaitdrift.errors import InputError
from gaitdrift.filters import lowpass
from gaitdrift.force.signal import force_dataset
from gaitdrift.job import Job


def main(job: Job) -> None:
    signal = job.load("signal")
    recorded = [str(plate) for plate in signal.plate.values]
    plates = job.params["use_plates"] or recorded
    if missing := [plate for plate in plates if plate not in recorded]:
        raise InputError(f'{job.place}: no plate "{missing[0]}". It has {", ".join(recorded)}. Change use_plates.')
    # Stances are found in the vertical force, so it always goes along.
    components = [str(name) for name in signal.component.values if name in (*job.params["components"], "vertical")]
    force_n = signal.force.sel(plate=plates, component=components).values
    rate_hz = signal.attrs["sampling_rate_hz"]
    try:
        filtered_n = lowpass(force_n, rate_hz, **job.params["filter"])
    except InputError as error:
        raise InputError(f"{job.place}: filter.cutoff_hz: {error}") from None
    job.save(force_dataset(filtered_n, plates, components, rate_hz))
