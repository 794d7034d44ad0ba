"""Weighted summaries over a design space, and credible intervals over posterior draws."""

import numpy as np

from frprel.common.arrays import Array

CREDIBLE = (0.05, 0.5, 0.95)


def beta_statistics(beta: Array, weight: Array, target: float) -> dict[str, float]:
    mean = np.average(beta, weights=weight)
    return {
        "beta_min": float(beta.min()),
        "beta_mean": float(mean),
        "beta_max": float(beta.max()),
        "beta_sd": float(np.sqrt(np.average((beta - mean) ** 2, weights=weight))),
        "rms_from_target": float(np.sqrt(np.average((beta - target) ** 2, weights=weight))),
        "share_below_target": float(np.average(beta < target - 1e-3, weights=weight)),
    }


def weighted_quantile(values: Array, weight: Array, probability: float) -> float:
    """Infinite values count as such, and NaN ones not at all."""
    known = ~np.isnan(values)
    if not known.any():
        return np.nan
    return float(np.quantile(values[known], probability, weights=weight[known], method="inverted_cdf"))


def credible(draws: Array) -> Array:
    """The 5, 50 and 95 % points along the first axis. Each draw stands for the middle of an equal slice."""
    return np.asarray(np.quantile(draws, CREDIBLE, axis=0, method="hazen"))
