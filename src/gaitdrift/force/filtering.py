"""The plates and components that are analysed, low-passed: the `filter` artifact."""

import xarray as xr

from gaitdrift.errors import InputError
from gaitdrift.io.forms import force_dataset
from gaitdrift.options.settings import Settings
from gaitdrift.signals.filters import lowpass


def filtered(signal: xr.Dataset, settings: Settings, place: str) -> xr.Dataset:
    recorded = [str(plate) for plate in signal.plate.values]
    plates = settings.use_plates or recorded
    if missing := [plate for plate in plates if plate not in recorded]:
        raise InputError(f'{place}: no plate "{missing[0]}". It has {", ".join(recorded)}. Change use_plates.')
    # Stances are found in the vertical force, so it always goes along.
    components = [str(name) for name in signal.component.values if name in (*settings.components, "vertical")]
    force_n = signal.force.sel(plate=plates, component=components).values
    rate_hz = signal.attrs["sampling_rate_hz"]
    try:
        filtered_n = lowpass(force_n, rate_hz, **vars(settings.filter))
    except InputError as error:
        raise InputError(f"{place}: filter.cutoff_hz: {error}") from None
    return force_dataset(filtered_n, plates, components, rate_hz).assign_coords(time=signal.time.variable)
