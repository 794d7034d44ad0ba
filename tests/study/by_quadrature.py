"""The check design's beta for every point of a grid over the posterior, with none of frprel's code."""

import numpy as np
import pandas as pd
from scipy import stats
from scipy.interpolate import RectBivariateSpline
from scipy.special import ndtr, softmax

from tests.data import ACI_RATIOS


def posterior_grid():
    """mu, the total standard deviation, and the weight of each point, under the default priors."""
    ratios = pd.read_csv(ACI_RATIOS)
    mu, tau, sigma = np.ix_(np.linspace(-0.05, 0.55, 121), np.linspace(0.1, 0.55, 114), np.linspace(0.1, 0.19, 24))
    log_density = -((mu / 0.5) ** 2 + (tau / 0.3) ** 2 + (sigma / 0.3) ** 2) / 2
    for _, y in np.log(ratios["ratio"]).groupby(ratios["study"]):
        of_mean = tau**2 + sigma**2 / len(y)
        log_density -= (len(y) - 1) * np.log(sigma) + len(y) * y.var(ddof=0) / (2 * sigma**2)
        log_density -= (np.log(of_mean) + (y.mean() - mu) ** 2 / of_mean) / 2
    return [array.ravel() for array in np.broadcast_arrays(mu, np.hypot(tau, sigma), softmax(log_density))]


def log_load_over_resistance():
    """ACI 440.2R-17 for U strips, at Sobol points of the six variables."""
    z = stats.norm.ppf(stats.qmc.Sobol(6, rng=1).random_base2(15)).T

    def lognormal(mean, cov, z):
        return mean * np.exp(np.sqrt(np.log1p(cov**2)) * z) / np.sqrt(1 + cov**2)

    fc, fy, ef = lognormal(36, 0.1, z[0]), lognormal(560, 0.05, z[1]), lognormal(230e3, 0.1, z[2])
    d, bond_length = 415.8 * (1 + 0.04 * z[3]), 23300 / (0.29 * ef) ** 0.58
    strain = np.minimum((fc / 27) ** (2 / 3) * (1 - bond_length / d) * bond_length / 11900, 0.004)
    resistance = 250 * d * (0.17 * np.sqrt(fc) + 0.0011 * fy + 0.0014 * ef * strain)
    live = 1 + 0.25 * np.sqrt(6) / np.pi * (stats.gumbel_r.isf(stats.norm.sf(z[5])) - np.euler_gamma)
    return np.log(65_130 * (1.05 + 0.105 * z[4] + live) / resistance)


def beta_fractiles(probabilities):
    mu, sd, weight = posterior_grid()
    margin, means, sds = log_load_over_resistance(), np.linspace(-0.05, 0.55, 7), np.linspace(0.14, 0.59, 16)
    table = [[stats.norm.isf(ndtr((margin - mean) / spread).mean()) for spread in sds] for mean in means]
    beta = RectBivariateSpline(means, sds, table).ev(mu, sd)
    return np.quantile(beta, probabilities, weights=weight, method="inverted_cdf")
