"""Posterior predictive checks: do databases simulated from the fit look like the real one?"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from frprel.common.arrays import Array
from frprel.inference.posterior import Posterior

_REPLICATES = 1000


@dataclass(frozen=True)
class Replicates:
    """Residuals ln(ratio) - location, as [draw, beam]. The simulated ones have new study effects."""

    observed: Array
    simulated: Array
    study: NDArray[np.intp]

    def statistics(self) -> dict[str, tuple[Array, Array]]:
        """Each statistic of the observed and of the simulated residuals, by draw."""
        observed, simulated = (_statistics(values, self.study) for values in (self.observed, self.simulated))
        return {name: (observed[name], simulated[name]) for name in observed}


def replicate(posterior: Posterior, seed: int) -> Replicates:
    problem, draws, rng = posterior.problem, posterior.draws.thinned(_REPLICATES), np.random.default_rng(seed)
    location = draws.law(np.nan_to_num(problem.x - problem.centre), problem.group).location
    effects = draws.tau[:, None] * rng.standard_normal((len(draws.tau), len(problem.studies)))
    scale = np.sqrt(draws.within[:, problem.group] ** 2 + problem.known_variance)
    simulated = effects[:, problem.study_index] + scale * draws.residual_scores(len(problem.y), rng)
    if problem.censored.any():
        simulated = np.maximum(simulated, problem.y[problem.censored].max() - location)
    return Replicates(problem.y - location, simulated, problem.study_index)


def _statistics(residual: Array, study: NDArray[np.intp]) -> dict[str, Array]:
    count = np.bincount(study)
    member = np.eye(len(count))[study]
    means = residual @ member / count
    centred = residual - residual.mean(axis=1, keepdims=True)
    found = {
        "lowest residual": residual.min(axis=1),
        "highest residual": residual.max(axis=1),
        "skewness": (centred**3).mean(axis=1) / centred.std(axis=1) ** 3,
        "scatter of the series' means": means.std(axis=1),
    }
    if (several := count > 2).sum() > 1:
        within = np.sqrt(((residual - means[:, study]) ** 2 @ member)[:, several] / (count[several] - 1))
        found["scatter within a series"] = within.mean(axis=1)
        found["unevenness of that scatter between series"] = within.std(axis=1) / within.mean(axis=1)
    return found
