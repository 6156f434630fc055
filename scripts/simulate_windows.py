"""Estimate known exponents in windows of growing length, as in Kozłowska et al.'s Figure 6."""

import numpy as np
import pandas as pd

from gaitdrift.job import Job
from gaitdrift.scaling import madogram_rows
from gaitdrift.strides.windows import COLUMNS, WINDOWS, cut_windows, window_exponents
from gaitdrift.surrogates import fractional_gaussian_noise

HURST = (0.40, 0.75)
RUNS = 500


def main(job: Job) -> None:
    rng, tables = job.rng(), []
    for hurst in HURST:
        noise = fractional_gaussian_noise(hurst, WINDOWS[-1], RUNS, rng)
        table = pd.DataFrame(window_exponents(noise), columns=list(COLUMNS))
        # Simulated noise has a known mean, which shows how much of the madogram's bias comes from centring.
        uncentred = [madogram_rows(cut, (cut.shape[1],), centre=False) for cut in cut_windows(noise)]
        tables.append(table.assign(madogram_uncentred=np.concatenate(uncentred), hurst=hurst, noise="simulated"))
    job.save_table(pd.concat(tables))
