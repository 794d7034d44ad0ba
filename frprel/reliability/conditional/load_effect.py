"""A load effect of the form factor x (a1 X1 Y1 + a2 X2 Y2 + ...), and the upper tail of its law."""

from dataclasses import dataclass

import numpy as np

from frprel.common.arrays import Array
from frprel.reliability.variables import Variable

# The effect is scaled so that its design value is 1: the grid reaches far past anything that matters.
_STEP = 0.004
_BELOW_ZERO = 500
_EDGES = (np.arange(-_BELOW_ZERO, 3500) + 0.5) * _STEP
_U = np.linspace(-7.5, 7.5, 101)
_WEIGHT = np.exp(-(_U**2) / 2) / np.exp(-(_U**2) / 2).sum()
_TINY = 1e-300


@dataclass(frozen=True)
class Term:
    name: str
    nominal: float
    load: Variable
    model_factor: Variable


@dataclass(frozen=True)
class LoadEffect:
    terms: tuple[Term, ...]
    factor: Variable

    @property
    def variable_names(self) -> list[str]:
        """What each standard normal coordinate belongs to."""
        return ["load_effect", *(term.name for term in self.terms for _ in range(2))]

    def from_standard(self, u: Array) -> Array:
        total = sum(
            term.nominal
            * term.load.from_standard(u[..., 2 * i + 1])
            * term.model_factor.from_standard(u[..., 2 * i + 2])
            for i, term in enumerate(self.terms)
        )
        return np.asarray(self.factor.from_standard(u[..., 0]) * total)

    def survival(self, at: Array) -> Array:
        """P(effect > at). A direct convolution adds only positive numbers, so the far tail stays exact."""
        masses = _masses(self.terms[0])
        for term in self.terms[1:]:
            full = np.convolve(masses, _masses(term))
            masses = full[_BELOW_ZERO : _BELOW_ZERO + len(_EDGES) + 1].copy()
            masses[0] += full[:_BELOW_ZERO].sum()
            masses[-1] += full[_BELOW_ZERO + len(_EDGES) + 1 :].sum()
        log_above = np.log(np.maximum(np.cumsum(masses[::-1])[::-1][1:], _TINY))
        factors, weight = _quadrature(self.factor)
        return np.asarray(weight @ np.exp(np.interp(at / factors[:, None], _EDGES, log_above)))


def _quadrature(factor: Variable) -> tuple[Array, Array]:
    if factor.std == 0:
        return np.array([factor.mean]), np.ones(1)
    return np.maximum(factor.from_standard(_U), 1e-9), _WEIGHT


def _masses(term: Term) -> Array:
    """Probabilities at multiples of the step, the last one holding all that lies beyond."""
    smooth, other = term.load, term.model_factor
    if smooth.std == 0:
        smooth, other = other, smooth
    if smooth.std * other.mean * term.nominal < _STEP:
        # Too narrow for the grid to resolve: spread it over one step, which keeps its mean exact.
        factors, weight = _quadrature(other)
        values = term.nominal * smooth.mean * factors[:, None]
        above = weight @ np.clip((values - _EDGES) / _STEP + 0.5, 0, 1)
    else:
        factors, weight = _quadrature(other)
        above = weight @ smooth.sf(_EDGES / (term.nominal * factors[:, None]))
    return np.maximum(-np.diff(above, prepend=1.0, append=0.0), 0)
