"""Flag stances that are not one ordinary step on one plate."""

import numpy as np

from gaitdrift.arrays import Array, Mask

PLAUSIBLE_CONTACT_S = {"walking": (0.3, 2.5), "running": (0.08, 0.6)}
GAP = "touches a gap in the recording"
_FEWEST_FOR_A_NORM = 5
_STUMBLE_ROBUST_SDS = 6.0


def flag_stances(
    vertical_n: Array, contact_s: Array, *, gait: str, crossover_fraction: float, stumble_fraction: float
) -> list[str]:
    """The reason to distrust each registered stance of a trial, or "".

    A foot that lands partly on the other belt takes load from one plate and adds it to the other, so a crossover is
    a contact time or an impulse more than `crossover_fraction` from the trial's median. A stumble is a curve whose
    RMS distance from the median curve is both an outlier and more than `stumble_fraction` of the peak force.
    """
    shortest_s, longest_s = PLAUSIBLE_CONTACT_S[gait]
    reasons = np.full(contact_s.size, "", dtype=object)
    reasons[(contact_s < shortest_s) | (contact_s > longest_s)] = f"implausible contact time for {gait}"
    reasons[np.isnan(vertical_n).any(axis=1)] = GAP
    plausible = reasons == ""
    if plausible.sum() < _FEWEST_FOR_A_NORM:
        return list(reasons)

    def far_from_median(values: Array) -> Mask:
        return np.abs(values / np.median(values[plausible]) - 1) > crossover_fraction

    typical_n = np.median(vertical_n[plausible], axis=0)
    distance_n = np.sqrt(np.mean((vertical_n - typical_n) ** 2, axis=1))
    usual_n = np.median(distance_n[plausible])
    spread_n = 1.4826 * np.median(np.abs(distance_n[plausible] - usual_n))
    limit_n = max(usual_n + _STUMBLE_ROBUST_SDS * spread_n, stumble_fraction * typical_n.max())
    reasons[plausible & (distance_n > limit_n)] = "stumble: unlike the other steps"
    crossed = far_from_median(contact_s) | far_from_median(vertical_n.mean(axis=1) * contact_s)
    reasons[plausible & crossed] = "crossover: unusual contact time or impulse"
    return list(reasons)
