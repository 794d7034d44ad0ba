"""Integrating over the few scales of a Gaussian problem: Sobol nodes, placed where their posterior lies."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import softmax, stdtrit

from frprel.common.arrays import Array
from frprel.inference.gaussian import Gaussian
from frprel.inference.problem import Problem

# The log of a scale that may be zero has an exponential lower tail, which normal nodes would miss.
_NODE_DOF = 5
_LOG_SCALE_RANGE = (-25.0, 3.0)
_PLACING_NODES = 512
_PLACING_ROUNDS = 20
_SETTLED_ROUNDS = 2


@dataclass(frozen=True)
class Placement:
    """Where the nodes go. It bears on the accuracy of an integral, and not on its value."""

    centre: Array
    root: Array
    polar: bool
    """The first two axes are ln hypot(sigma, tau) and ln(tau / sigma), which straightens their ridge."""

    def nodes(self, problem: Problem, count: int, seed: int) -> tuple[Array, Array]:
        """`count` points (a power of two), and the log of each one's weight under the prior."""
        scores = _scores(len(self.centre), count, seed)
        points = self.centre + scores @ self.root.T
        points = _from_polar(points) if self.polar else points
        named = len(problem.scale_names)
        logs, normals = points[:, :named].clip(*_LOG_SCALE_RANGE), points[:, named:].clip(-8, 8)
        prior = (logs - (np.exp(logs) / problem.scale_priors) ** 2 / 2).sum(axis=1) - (normals**2).sum(axis=1) / 2
        crowding = -(_NODE_DOF + 1) / 2 * np.log1p(scores**2 / _NODE_DOF).sum(axis=1)
        kept = np.column_stack([logs, normals])
        return kept, np.where((kept == points).all(axis=1), prior - crowding, -np.inf)


def effective_size(weight: Array) -> float:
    """Kish's effective number of weights that sum to 1."""
    return float(1 / (weight**2).sum())


def place(gaussian: Gaussian, seed: int) -> Placement:
    """Match the posterior's mean and covariance, in cautious steps while few nodes reach it."""
    problem = gaussian.problem
    guess = np.minimum(problem.scale_priors, max(float(problem.y.std()), 0.01)) / 1.5
    centre = np.append(np.log(guess), np.zeros(problem.scatter_terms))
    polar = problem.on_a_ridge
    placement = Placement(_to_polar(centre[None])[0] if polar else centre, np.eye(len(centre)), polar)
    settled = 0
    for _ in range(_PLACING_ROUNDS):
        points, log_weight = placement.nodes(problem, _PLACING_NODES, seed)
        log_weight = log_weight + gaussian.log_evidence(points)
        powers = 0.7 ** np.arange(60)
        power = next(
            p for p in powers if effective_size(softmax(p * log_weight)) > _PLACING_NODES / 10 or p == powers[-1]
        )
        weight = softmax(power * log_weight)
        points = _to_polar(points) if polar else points
        centre = weight @ points
        covariance = (weight * (points - centre).T) @ (points - centre)
        placement = Placement(centre, np.linalg.cholesky(covariance + 1e-10 * np.eye(len(centre))), polar)
        settled += power == 1
        if settled == _SETTLED_ROUNDS:
            break
    return placement


def resample(gaussian: Gaussian, placement: Placement, count: int, seed: int) -> tuple[Array, float]:
    """`count` equally likely points of the scales' posterior, and the effective number of nodes."""
    points, log_weight = placement.nodes(gaussian.problem, 1 << int(1.3 * count).bit_length(), seed)
    weight = softmax(log_weight + gaussian.log_evidence(points))
    # In order of the total scatter, so that its fractiles are hit evenly.
    scales = gaussian.problem.scales(points)
    order = np.argsort(np.hypot(scales.tau, scales.sigma))
    chosen = order[np.searchsorted(weight[order].cumsum(), (np.arange(count) + 0.5) / count)]
    return points[np.random.default_rng(seed).permutation(chosen)], min(effective_size(weight), count)


def _to_polar(points: Array) -> Array:
    """From ln sigma and ln tau. The Jacobian is 1."""
    total = np.logaddexp(2 * points[:, 0], 2 * points[:, 1]) / 2
    return np.column_stack([total, points[:, 1] - points[:, 0], points[:, 2:]])


def _from_polar(points: Array) -> Array:
    log_sigma = points[:, 0] - np.logaddexp(0, 2 * points[:, 1]) / 2
    return np.column_stack([log_sigma, log_sigma + points[:, 1], points[:, 2:]])


@lru_cache(maxsize=16)
def _scores(dimension: int, count: int, seed: int) -> Array:
    from scipy.stats import qmc

    uniform = qmc.Sobol(dimension, rng=np.random.default_rng(seed)).random(count)
    return stdtrit(_NODE_DOF, uniform.clip(1e-9, 1 - 1e-9))
