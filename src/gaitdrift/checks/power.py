"""The chance that comparing two conditions finds a true difference, against the number of cycles."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from gaitdrift.checks.noise import batches, smooth_noise
from gaitdrift.checks.scenarios import PULSE, WHOLE_STANCE, pulse
from gaitdrift.stats.lines import sum_curves
from gaitdrift.stats.t_fields import two_sample


def detections(
    cycle_counts: Sequence[int],
    effect_sizes: Sequence[float],
    fwhm: float,
    runs: int,
    rng: np.random.Generator,
    *,
    nodes: int = 101,
    alpha: float = 0.05,
) -> Counter[tuple[str, float, int]]:
    """How many runs are significant anywhere, by signal, effect size and cycles in each condition.

    The effect size is the difference at its largest, in SDs between cycles. Of the signals of that size and of one
    sign, the easiest to find is the one over the whole stance.
    """
    signals, kept = {WHOLE_STANCE: np.ones(nodes), PULSE: pulse(nodes)}, np.ones(nodes, dtype=bool)
    found: Counter[tuple[str, float, int]] = Counter()
    for batch in batches(runs, max(cycle_counts) * nodes):
        a, b = (smooth_noise(rng, batch.stop - batch.start, max(cycle_counts), nodes, fwhm) for _ in range(2))
        for count in cycle_counts:
            # A true difference moves the t curve, and leaves its residuals and so its threshold as they are.
            null = two_sample(sum_curves(a[:, :count]), sum_curves(b[:, :count]), kept)
            threshold = null.threshold(alpha)
            for name, signal in signals.items():
                for size in effect_sizes:
                    t = null.t + size * signal / null.standard_error
                    found[name, size, count] += int(np.sum(np.abs(t).max(axis=-1) > threshold))
    return found
