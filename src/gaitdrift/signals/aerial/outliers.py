"""Find the phases whose level is not drift: bad steps, crossovers and glitches."""

import numpy as np

from gaitdrift.arrays import Array, Mask, moving_median

_SMALLEST_JUMP = 0.01  # of the step height
_JUMP_SDS = 5.0
# A level that a third of the phases share, within these limits, is the sensor's, unless it is raised at both ends.
_LASTING_PHASES = (5, 8)


def _jumps(at: Array, levels: Array, limit: float, spacing: float) -> Array:
    """+1 where the next level is higher than the drift's local slope explains, -1 where it is lower, else 0."""
    waits, changes = np.diff(at), np.diff(levels)
    slopes = changes / waits
    expected = waits * (moving_median(slopes, 7) if slopes.size > 4 else np.median(slopes))
    allowed = limit * np.sqrt(np.maximum(waits / spacing, 1)) + np.abs(expected)
    return np.sign(changes - expected) * (np.abs(changes - expected) > allowed)


def on_the_baseline(at: Array, levels: Array, step_height: float) -> Mask:
    """Which levels belong to the drift.

    Drift is smooth, so the series is cut wherever it jumps, and the short pieces go, the least trusted first. Load
    can only add force, so a raised piece is trusted less than a sunken one. A jump that lasts, as when the amplifier
    is zeroed again, is kept.
    """
    kept = np.ones(at.size, dtype=bool)
    if at.size < 4:
        return kept
    # A low quantile, because each bad level spoils three second differences. 0.78 is its value for unit noise in
    # the first differences.
    spread = float(np.quantile(np.abs(np.diff(levels, 2)), 0.35)) / 0.78
    limit, spacing = max(_JUMP_SDS * spread, _SMALLEST_JUMP * step_height), float(np.median(np.diff(at)))
    while kept.sum() > 2:
        jumps = _jumps(at[kept], levels[kept], limit, spacing)
        cuts = np.flatnonzero(jumps)
        sizes = np.diff(cuts + 1, prepend=0, append=kept.sum())
        entered, left = np.append(0, jumps[cuts]), np.append(jumps[cuts], 0)
        raised = (entered >= 0) & (left <= 0)
        at_an_end = entered * left == 0
        trust = sizes * np.where(raised, 1.0, 3.0) * np.where(at_an_end, 2.5, 1.0)
        trust[(sizes >= np.clip(at.size / 3, *_LASTING_PHASES)) & (at_an_end | ~raised)] = np.inf
        beside = np.pad(trust, 1, constant_values=np.inf)
        dropped = (trust <= beside[:-2]) & (trust < beside[2:])
        if not cuts.size or not dropped.any():
            break
        kept[kept] = ~np.repeat(dropped, sizes)
    return kept
