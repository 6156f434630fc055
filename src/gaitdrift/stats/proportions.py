"""Rates with their uncertainty."""

from scipy.stats import binomtest


def wilson_percent(count: int, total: int) -> dict[str, float]:
    """A count out of a total, in %, with Wilson's 95 % interval. NaN when there is nothing to count."""
    percent = low = high = float("nan")
    if total:
        interval = binomtest(count, total).proportion_ci(method="wilson")
        percent, low, high = 100 * count / total, 100 * interval.low, 100 * interval.high
    return {"count": count, "n": total, "percent": percent, "ci_low": low, "ci_high": high}
