"""How well repeated trials agree: the intraclass correlation, and the error of a single trial."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtri, ndtri

from gaitdrift.arrays import Array


class Reliability(NamedTuple):
    icc: float  # ICC(2,1): two-way random effects, absolute agreement, one trial
    icc_low: float  # its 95 % confidence interval
    icc_high: float
    icc_of_mean: float  # ICC(2,k): the same for the mean of all k trials
    icc_consistency: float  # ICC(3,1), which forgives a shift that all subjects share
    sem: float  # the standard error of measurement, in the values' units
    mdc95: float  # the minimal detectable change


def reliability(values: Array) -> Reliability:
    """From a complete (subject, trial) table, by Shrout & Fleiss (1979), with the interval of McGraw & Wong (1996).

    The SEM belongs to absolute agreement, as the ICC does: it is the SD of a subject's trials about their own mean.
    """
    subjects, trials = values.shape
    centred = values - values.mean()
    of_subjects, of_trials = centred.mean(axis=1, keepdims=True), centred.mean(axis=0)
    between = trials * np.sum(of_subjects**2) / (subjects - 1)
    shift = subjects * np.sum(of_trials**2) / (trials - 1)
    error_df = (subjects - 1) * (trials - 1)
    error = np.sum((centred - of_subjects - of_trials) ** 2) / error_df
    sem = float(np.sqrt(values.var(axis=1, ddof=1).mean()))

    with np.errstate(divide="ignore", invalid="ignore"):  # values that never vary have no ICC
        icc = (between - error) / (between + (trials - 1) * error + trials * (shift - error) / subjects)
        of_mean = (between - error) / (between + (shift - error) / subjects)
        consistency = (between - error) / (between + (trials - 1) * error)
        # Satterthwaite's degrees of freedom, for a weighted sum of the trials' and the error's mean squares.
        shift_part = trials * icc * shift
        error_part = (subjects * (1 + (trials - 1) * icc) - trials * icc) * error
        df = (shift_part + error_part) ** 2 / (shift_part**2 / (trials - 1) + error_part**2 / error_df)
        f_low, f_high = fdtri(subjects - 1, df, 0.975), fdtri(df, subjects - 1, 0.975)
        noise = trials * shift + (trials * subjects - trials - subjects) * error
        low = subjects * (between - f_low * error) / (f_low * noise + subjects * between)
        high = subjects * (f_high * between - error) / (noise + subjects * f_high * between)
    mdc95 = ndtri(0.975) * np.sqrt(2) * sem
    return Reliability(*map(float, (icc, low, high, of_mean, consistency, sem, mdc95)))
