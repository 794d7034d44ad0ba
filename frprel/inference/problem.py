"""What is to be inferred: the observations, the priors and the form of the error.

ln(ratio) = mu + (x - centre) b + a[study] + e        a ~ N(0, tau),  e ~ N(0, sigma[group]) or Student's t
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from frprel.common.arrays import Array, Mask
from frprel.common.settings import Settings

Spread = Annotated[float, Field(ge=1e-3, le=10)]

# A covariate that hardly varies in the tests must not be allowed an enormous slope.
_LEAST_COVARIATE_SD = 0.1


class Priors(Settings):
    """Priors on the scale of ln(test / prediction)."""

    mu_mean: Annotated[float, Field(ge=-10, le=10)] = 0.0
    """Mean of the normal prior on mu, the average of ln(test / prediction)."""
    mu_sd: Spread = 0.5
    """Standard deviation of that prior."""
    tau: Spread = 0.3
    """Scale of the half-normal prior on the scatter between test series."""
    sigma: Spread = 0.3
    """Scale of the half-normal prior on the scatter within a series."""
    slopes: Spread = 0.1
    """Scale of the half-normal prior on the common size of the slopes, per sd of a covariate."""
    offsets: Spread = 0.2
    """Scale of the half-normal prior on the common size of the groups' offsets."""
    scatter: Spread = 0.3
    """Standard deviation of ln(a scheme's scatter / sigma), where scatter differs by scheme."""


@dataclass(frozen=True)
class Problem:
    y: Array
    """ln(ratio) of each beam; for a censored beam, the bound that it lies below."""
    censored: Mask
    known_variance: Array
    """Variance of y that comes from measuring or rounding, and so is no part of the model's error."""
    study: NDArray[np.str_]
    x: Array
    """[beam, term]: covariates (NaN where not given) and indicators of groups."""
    terms: tuple[str, ...]
    is_slope: Mask
    """[term]: a covariate, as against an indicator."""
    group: NDArray[np.intp]
    """Each beam's place in `groups`."""
    groups: tuple[str, ...]
    """The groups that have a scatter of their own; a single one if all share it."""
    study_effect: bool
    student: bool
    priors: Priors

    @classmethod
    def basic(cls, y: Array, study: NDArray[np.str_], priors: Priors, *, study_effect: bool = True) -> Problem:
        n = len(y)
        return cls(
            y=np.asarray(y, dtype=float),
            censored=np.zeros(n, dtype=bool),
            known_variance=np.zeros(n),
            study=np.asarray(study, dtype=str),
            x=np.zeros((n, 0)),
            terms=(),
            is_slope=np.zeros(0, dtype=bool),
            group=np.zeros(n, dtype=np.intp),
            groups=("all",),
            study_effect=study_effect,
            student=False,
            priors=priors,
        )

    def rows(self, keep: Mask) -> Problem:
        """The problem of some beams alone: centres and scales are learnt afresh from them."""
        names = ("y", "censored", "known_variance", "study", "x", "group")
        return replace(self, **{name: getattr(self, name)[keep] for name in names})

    @property
    def gaussian(self) -> bool:
        """Given the scales, everything else then has a closed form."""
        return not (self.student or self.censored.any())

    @property
    def on_a_ridge(self) -> bool:
        """With few beams to a series, the tests fix the total scatter far better than tau or sigma."""
        return self.study_effect and len(self.y) < 1.5 * len(self.studies)

    @cached_property
    def studies(self) -> NDArray[np.str_]:
        return np.unique(self.study)

    @cached_property
    def study_index(self) -> NDArray[np.intp]:
        return np.searchsorted(self.studies, self.study)

    @cached_property
    def centre(self) -> Array:
        return np.nansum(self.x, axis=0) / np.isfinite(self.x).sum(axis=0).clip(1)

    @cached_property
    def spread(self) -> Array:
        """The standard deviation of each term among the beams that give it."""
        squares = np.nansum((self.x - self.centre) ** 2, axis=0)
        return np.sqrt(squares / np.isfinite(self.x).sum(axis=0).clip(1))

    @cached_property
    def unit(self) -> Array:
        return np.where(self.is_slope, self.spread.clip(_LEAST_COVARIATE_SD), 1.0)

    def standardised(self, x: Array) -> Array:
        """A covariate that is not given stands at the centre."""
        return np.nan_to_num((x - self.centre) / self.unit)

    @cached_property
    def scale_names(self) -> tuple[str, ...]:
        """The half-normal parameters in use, named as in `Priors`."""
        used = {
            "sigma": True,
            "tau": self.study_effect,
            "slopes": self.is_slope.any(),
            "offsets": (~self.is_slope).any(),
        }
        return tuple(name for name in used if used[name])

    @cached_property
    def scale_priors(self) -> Array:
        return np.array([getattr(self.priors, name) for name in self.scale_names])

    @cached_property
    def term_scale(self) -> NDArray[np.intp]:
        """For each term, the place in `scale_names` of the scale that shrinks it."""
        places = [self.scale_names.index("slopes" if slope else "offsets") for slope in self.is_slope]
        return np.array(places, dtype=np.intp)

    @property
    def scatter_terms(self) -> int:
        return len(self.groups) if len(self.groups) > 1 else 0

    @property
    def scale_dimension(self) -> int:
        return len(self.scale_names) + self.scatter_terms

    def scales(self, points: Array) -> Scales:
        """Each row of `points` holds the logs of `scale_names`, then a standard normal for each group."""
        named = len(self.scale_names)
        values = np.exp(points[:, :named])
        relative = np.exp(self.priors.scatter * points[:, named:]) if self.scatter_terms else 1.0
        return Scales(
            sigma=values[:, 0],
            tau=values[:, 1] if self.study_effect else np.zeros(len(points)),
            within=values[:, :1] * relative,
            term_sd=values[:, self.term_scale],
        )


@dataclass(frozen=True)
class Scales:
    """The standard deviations of the model, with a row for each draw or quadrature node."""

    sigma: Array
    tau: Array
    within: Array
    term_sd: Array
