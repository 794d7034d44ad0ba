"""Predicting some beams from a fit to all the others."""

from __future__ import annotations

import numpy as np

from frprel.common.arrays import Mask
from frprel.common.errors import InputError
from frprel.inference.fitting import fit, obstacle
from frprel.inference.gaussian import Gaussian
from frprel.inference.law import Mixture
from frprel.inference.problem import Problem
from frprel.inference.quadrature import effective_size, place

_NODES = 512
_ROUGH_NODES = 128
_LEAST_SHARE = 0.15
_REFIT_DRAWS = 2400
_KEPT_DRAWS = 600


class Folds:
    """Each fold learns everything afresh: centres, units, scales and coefficients.

    Folds of a Gaussian problem share only where the quadrature nodes lie, and move them if too few count.
    """

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._seed = problem, seed
        self.faults: list[str] = []
        """Of the refits so far that were bad."""
        if problem.gaussian:
            placement = place(Gaussian(problem), seed)
            self._nodes = {count: placement.nodes(problem, count, seed) for count in (_NODES, _ROUGH_NODES)}

    def predict(self, left_out: Mask, *, rough: bool = False) -> Mixture:
        """The law of ln(theta) for the beams left out, as new series. `rough` is enough to compare models."""
        rest, new = self._problem.rows(~left_out), self._problem.rows(left_out)
        if message := obstacle(rest):
            raise InputError(f"Without {', '.join(new.studies)}, nothing can be fitted to validate on. {message}")
        if not self._problem.gaussian:
            return self._refit(rest, new)
        gaussian, count = Gaussian(rest), _ROUGH_NODES if rough else _NODES
        mixture = gaussian.predict(*self._nodes[count], new)
        if effective_size(mixture.weight) < _LEAST_SHARE * count:
            mixture = gaussian.predict(*place(gaussian, self._seed).nodes(rest, _NODES, self._seed), new)
            if effective_size(mixture.weight) < _LEAST_SHARE * _ROUGH_NODES:
                self.faults.append(f"without {', '.join(new.studies)}, the quadrature did not settle")
        return mixture

    def _refit(self, rest: Problem, new: Problem) -> Mixture:
        posterior = fit(rest, _REFIT_DRAWS, self._seed)
        self.faults += [f"without {', '.join(new.studies)}, {fault}" for fault in posterior.diagnostics.faults]
        law = posterior.draws.thinned(_KEPT_DRAWS).law(np.nan_to_num(new.x - rest.centre), new.group)
        return law.mixtures()
