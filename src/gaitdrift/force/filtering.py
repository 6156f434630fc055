"""The plates and components that are analysed, low-passed: the `filter` artifact."""

import xarray as xr

from gaitdrift.errors import InputError
from gaitdrift.io.forms import force_dataset
from gaitdrift.options.settings import Settings
from gaitdrift.signals.filters import lowpass


def _wanted_components(settings: Settings) -> list[str]:
    if settings.components is not None:
        return [*settings.components, "vertical"]  # in which stances are found, so it always goes along
    is_declared = any("mediolateral" in plate for plate in settings.plates.values())
    return ["anteroposterior", "vertical", *["mediolateral"] * is_declared]


def component_notes(settings: Settings) -> list[str]:
    declared = any("mediolateral" in plate for plate in settings.plates.values())
    if declared and "mediolateral" not in _wanted_components(settings):
        return ["`plates` names a mediolateral force, but it is not analysed because `components` does not list it."]
    return []


def filtered(signal: xr.Dataset, settings: Settings, place: str) -> xr.Dataset:
    recorded = [str(plate) for plate in signal.plate.values]
    plates = settings.use_plates or recorded
    if missing := [plate for plate in plates if plate not in recorded]:
        raise InputError(f'{place}: no plate "{missing[0]}". It has {", ".join(recorded)}. Change use_plates.')
    components = [str(name) for name in signal.component.values if name in _wanted_components(settings)]
    force_n = signal.force.sel(plate=plates, component=components).values
    rate_hz = signal.attrs["sampling_rate_hz"]
    try:
        filtered_n = lowpass(force_n, rate_hz, **vars(settings.filter))
    except InputError as error:
        raise InputError(f"{place}: filter.cutoff_hz: {error}") from None
    return force_dataset(filtered_n, plates, components, rate_hz).assign_coords(time=signal.time.variable)
