"""Flag stances that are not one ordinary step on one plate."""

import numpy as np

from gaitdrift.arrays import Array, Mask

PLAUSIBLE_CONTACT_S = {"walking": (0.3, 2.5), "running": (0.08, 0.6)}
GAP = "touches a gap in the recording"
CROSSOVER = "crossover: the other plate is loaded too"
_BRIDGED = 0.4  # of its own load; double support adds far less, however slow
_SHARED = 0.05  # of the stance's peak
_FEWEST_FOR_A_NORM = 5
_STUMBLE_ROBUST_SDS = 6.0


def on_two_plates(vertical_n: Array, others_n: Array) -> Mask:
    """Which registered stances have the other plates loaded in their middle, when the other foot is in the
    air. Either this foot stands on both, or the other one does."""
    quarter = vertical_n.shape[1] // 4
    own_n, other_n = vertical_n[:, quarter:-quarter], others_n[:, quarter:-quarter]
    never_free = other_n.min(axis=1) > _SHARED * vertical_n.max(axis=1)
    # A crossing foot bridges this one's swing, and makes one contact of two stances.
    return never_free | (other_n.mean(axis=1) > _BRIDGED * own_n.mean(axis=1))


def flag_stances(
    vertical_n: Array,
    contact_s: Array,
    known: list[str],
    *,
    gait: str,
    crossover_fraction: float,
    stumble_fraction: float,
) -> list[str]:
    """The reason to distrust each registered stance of one foot, or "". Those with a `known` reason set no norm.

    A foot that is partly off the plate, or partly on the other belt for a moment, shows in a contact time or an
    impulse more than `crossover_fraction` from the median. A stumble is a curve whose
    RMS distance from the median curve is both an outlier and more than `stumble_fraction` of the peak force.
    """
    shortest_s, longest_s = PLAUSIBLE_CONTACT_S[gait]
    reasons = np.array(known, dtype=object)
    reasons[((contact_s < shortest_s) | (contact_s > longest_s)) & (reasons == "")] = (
        f"implausible contact time for {gait}"
    )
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
