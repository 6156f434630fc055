"""CPU time of the waveform chain on the demo's 1,800 simulated curves, beside plain loops over other libraries.

Run: python benchmarks/waveforms.py
"""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import signal
from statsmodels.nonparametric.smoothers_lowess import lowess

from gaitdrift.explorer.datasets import simulated_set
from gaitdrift.explorer.saving import picture
from gaitdrift.explorer.views import Selection, Views
from gaitdrift.options.documenting import schema_of
from gaitdrift.options.settings import Settings, nested
from gaitdrift.waveforms.chain import process
from gaitdrift.waveforms.smoothing import smooth


def seconds(action: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        action()
        times.append(time.process_time() - start)
    return min(times)


def show(what: str, action: Callable[[], object]) -> None:
    print(f"{what:55}{seconds(action):6.2f}")


def main() -> None:
    source, settings = simulated_set(), Settings()
    print(f"{len(source.curves.values)} simulated curves; CPU seconds")
    show("default chain", partial(process, source.curves, settings))
    show("and the explorer's plot", lambda: picture(Views(source).curves([(settings, Selection())]).figure, dpi=115))
    for option in ("outliers.method", "outliers.fill", "smoothing.method", "synchronize.method"):
        for choice in schema_of(option)["enum"]:
            if choice not in ("none", settings.lookup(option)):
                changed = settings.changed(nested({option: choice}))
                show(f"chain with {option}: {choice}", partial(process, source.curves, changed))

    curves = process(source.curves, settings).stages["cleaned"].values
    rows, sections = [row[np.isfinite(row)] for row in curves], signal.butter(5, 0.05, output="sos")
    peers = {
        ("butterworth", "SciPy"): lambda row: signal.sosfiltfilt(sections, row, padlen=min(200, row.size - 1)),
        ("lowess", "statsmodels"): lambda row: lowess(row, np.arange(row.size), frac=20 / row.size, it=0),
    }
    for (method, library), peer in peers.items():
        ours, theirs = seconds(partial(smooth, curves, method)), seconds(lambda peer=peer: list(map(peer, rows)), 1)
        print(f"{method}: {ours:.2f} s; a loop over {library} takes {theirs / ours:.0f} times as long")


if __name__ == "__main__":
    main()
