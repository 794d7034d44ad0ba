"""How much further tests would narrow the posterior of the design fractile of ln(theta)."""

from __future__ import annotations

import numpy as np

from frprel.common.arrays import Array
from frprel.inference.law import ErrorLaw
from frprel.inference.posterior import Draws


def design_fractile(law: ErrorLaw, index: float) -> Array:
    """[draw, beam]: location - index x scatter. With index = alpha_R beta, a calibrated factor follows it."""
    return law.location - index * np.hypot(law.between[:, None], law.within[:, law.group])


def variance_after(quantity: Array, draws: Draws, tested: ErrorLaw, series: int, each: int, seed: int) -> Array:
    """The expected posterior variance of each column of `quantity`, after more tests of one beam.

    One programme of `series` x `each` tests is simulated per draw. What a regression on its mean and its two
    scatters cannot explain is the variance that would remain.
    """
    rng, count = np.random.default_rng(seed), len(draws.mu)
    residual = draws.residual_scores(series * each, rng).reshape(count, series, each)
    effects = draws.tau[:, None, None] * rng.standard_normal((count, series, 1))
    results = tested.location[..., None] + effects + tested.within[:, tested.group, None] * residual
    means = results.mean(axis=2)
    summaries = [np.ones(count), means.mean(axis=1), means.std(axis=1), np.sqrt(results.var(axis=2).mean(axis=1))]
    regressors = np.column_stack(summaries)
    coefficients, _, rank, _ = np.linalg.lstsq(regressors, quantity)
    return ((quantity - regressors @ coefficients) ** 2).sum(axis=0) / (count - rank)
