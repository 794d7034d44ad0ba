"""The conditional estimator against closed forms and quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats

from frprel.common.sequences import sobol_points
from frprel.reliability import Variable
from frprel.reliability.conditional import LoadEffect, LogHistogram, LogLaw, Term, mixture_offsets

ONE = Variable.of("constant", value=1.0)


def normal_law(mean, sd):
    offsets = mixture_offsets(np.zeros(1), np.array([sd]), np.ones(1))
    return LogLaw(np.array([mean]), offsets[None], np.zeros(1, dtype=int))


@pytest.mark.parametrize("demand", [20.0, 40.0, 70.0, 130.0, 300.0])
def test_all_lognormal_problem_has_the_closed_form_beta(demand):
    resistance = 100 * np.exp(0.08 * sobol_points(2048, seed=1, dimension=1).T)
    load = Variable.of("lognormal", mean=0.7, cov=0.2)
    effect = LoadEffect((Term("variable", 1.0, load, ONE),), ONE)
    curves = LogHistogram.of_sample(resistance, np.ones(2048)).times(normal_law(0.1, 0.25)).curves([effect])

    load_variance = np.log1p(0.2**2)
    margin = np.log(100) + 0.1 - np.log(0.7 * demand) + load_variance / 2
    expected = margin / np.sqrt(0.08**2 + 0.25**2 + load_variance)
    assert curves.beta(np.log([demand]))[0, 0] == pytest.approx(expected, abs=0.004)


@pytest.mark.parametrize("at", [0.7, 1.2, 2.0, 3.5])
def test_tail_of_a_normal_plus_a_gumbel_load_matches_quadrature(at):
    dead, live = Variable.of("normal", mean=1.05, cov=0.1), Variable.of("gumbel", mean=1.0, cov=0.25)
    effect = LoadEffect((Term("permanent", 0.4, dead, ONE), Term("variable", 0.3, live, ONE)), ONE)
    scale = 0.075 * np.sqrt(6) / np.pi
    gumbel = stats.gumbel_r(0.3 - np.euler_gamma * scale, scale)
    expected, _ = integrate.quad(lambda g: stats.norm.pdf(g, 0.42, 0.042) * gumbel.sf(at - g), 0, 1, epsabs=0)
    assert effect.survival(np.array([at]))[0] == pytest.approx(expected, rel=2e-3)


def test_tail_of_products_matches_their_closed_form():
    """A product of lognormals is lognormal."""
    covs = (0.2, 0.26, 0.1)
    load, model, factor = (Variable.of("lognormal", mean=1.0, cov=cov) for cov in covs)
    effect = LoadEffect((Term("variable", 0.6, load, model),), factor)
    variance = np.log1p(np.square(covs)).sum()
    at = np.array([0.5, 1.5, 4.0])
    expected = stats.norm.sf(np.log(at / 0.6), -variance / 2, np.sqrt(variance))
    assert effect.survival(at) == pytest.approx(expected, rel=2e-3)


def test_a_constant_load_leaves_only_the_resistance_to_scatter():
    effect = LoadEffect((Term("permanent", 0.7, ONE, ONE),), ONE)
    curves = LogHistogram.of_sample(np.full((1, 8), 100.0), np.ones(8)).times(normal_law(0, 0.2)).curves([effect])
    assert curves.beta(np.log([70.0]))[0, 0] == pytest.approx(np.log(100 / 49) / 0.2, abs=0.01)


def test_a_scale_mixture_gives_students_t():
    dof, u = 5, np.linspace(-8, 5, 400)
    precision = stats.chi2.ppf(stats.norm.cdf(u), dof) / dof
    weight = stats.norm.pdf(u) / stats.norm.pdf(u).sum()
    offsets = mixture_offsets(np.zeros(len(u)), 0.1 / np.sqrt(precision), weight)
    law = LogLaw(np.zeros(1), offsets[None], np.zeros(1, dtype=int))
    at = np.array([-4.6, -3.1, -1.0, 0.3, 2.7])
    assert law.from_standard(at[None])[0] == pytest.approx(0.1 * stats.t.ppf(stats.norm.cdf(at), dof), rel=2e-3)
