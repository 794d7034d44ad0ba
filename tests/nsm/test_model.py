"""`bianco-nsm`, the engine as a registered model."""

from dataclasses import replace

import numpy as np
import pytest

from frprel.beams import read_beams, to_arrays
from frprel.common.errors import InputError
from frprel.models import get_model, predict
from frprel.nsm import Parameters, peak_shears
from tests.nsm import oracle
from tests.nsm.webs import PAPER_PEAKS_KN, paper_web

SPECIMEN = "2S-7LI45-II"


@pytest.fixture(scope="module")
def table():
    return read_beams("nsm-8")


@pytest.fixture
def whole_beam(table):
    return table[table["specimen"] == SPECIMEN].assign(d_mm=360.0, fyw_mpa=540.0, fctm_mpa=np.nan)


@pytest.mark.parametrize(("position", "combine"), [("least", np.min), ("mean", np.mean)])
def test_at_the_observed_angle_it_gives_table_1(table, position, combine):
    result = predict(table, get_model("bianco-nsm", {"crack_angle": "observed", "position": position}))
    np.testing.assert_allclose(result["vf_kn"], combine(PAPER_PEAKS_KN.to_numpy(), axis=1), rtol=0.03)
    assert set(result["vf_status"]) == {"ok"}
    assert set(result["status"]) == {"missing_input"}


def test_by_default_it_adds_the_oracles_least_peak_at_45_degrees_to_the_aci_sum(whole_beam):
    vf = oracle.peaks(paper_web(SPECIMEN, theta_deg=45, fctm=np.nan), Parameters()).min()
    vc_and_vs = (0.17 * 18.6**0.5 + 0.00105 * 540) * 180 * 360
    result = predict(whole_beam, "bianco-nsm").iloc[0]
    assert 1e3 * result["vf_kn"] == pytest.approx(vf, rel=0.005)
    assert 1e3 * (result["v_kn"] - result["vf_kn"]) == pytest.approx(vc_and_vs)
    assert "f_ctm = 1.4" in result["assumed"]


def test_design_mode_takes_the_mean_concrete_of_the_class_and_divides_by_gamma_f(whole_beam):
    model = get_model("bianco-nsm")
    assert (model.frp_factor, model.design_factors["gamma_f"], model.smooth) == ("gamma_f", 1.0, False)
    least = peak_shears(paper_web(SPECIMEN, theta_deg=45, fcm=30 + 8, fctm=np.nan)).vf.min()
    design = model.evaluate(to_arrays(whole_beam.assign(fck_mpa=30.0)), design=True, factors={"gamma_f": 1.6})
    assert design.vf == pytest.approx(0.75 * least / 1.6)


def test_options_reach_the_engine(whole_beam):
    result = predict(whole_beam, get_model("bianco-nsm", {"alpha_deg": 35, "crack_angle": 40}))
    expected = peak_shears(paper_web(SPECIMEN, theta_deg=40, fctm=np.nan), Parameters(alpha_deg=35)).vf.min()
    assert 1e3 * result["vf_kn"].item() == pytest.approx(expected)
    with pytest.raises(InputError, match="out of order"):
        get_model("bianco-nsm", {"tau2_mpa": 30})


def test_beams_by_samples_stay_finite_into_the_tails(table):
    beams = to_arrays(table.assign(d_mm=360.0, fyw_mpa=540.0, fctm_mpa=np.nan))
    model, scales = get_model("bianco-nsm"), np.array([1.0, -0.1, 0.2, 50.0])
    sampled = model.evaluate(replace(beams[:, None], fcm=beams.fcm[:, None] * scales), checks=False)
    assert sampled.v.shape == (8, 4)
    assert np.isfinite(sampled.v).all()
    np.testing.assert_array_equal(sampled.vf[:, 0], model.evaluate(beams).vf)
    np.testing.assert_array_equal(sampled.vf[:, 1:3], 0)


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        ({"beta_deg": 90.0, "theta_deg": 65.0}, "not_applicable", "cones do not close"),
        ({"technique": "ebr"}, "not_applicable", "for NSM strips"),
        ({"hw_mm": np.nan}, "missing_input", "needs hw_mm"),
        ({"sf_mm": 20.0}, "extrapolated", "the whole crack"),
        ({"sf_mm": 2000.0}, "ok", "passes between the strips"),
    ],
)
def test_a_beam_out_of_the_ordinary_says_why(whole_beam, changes, status, words):
    result = predict(whole_beam.assign(**changes), get_model("bianco-nsm", {"crack_angle": "observed"})).iloc[0]
    assert result["vf_status"] == status
    assert words in result["reason"] + result["assumed"]
