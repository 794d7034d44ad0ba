"""Figures from the 2022 Palermo paper (Materials 15(13) 4545), and independently computed ACI values."""

import numpy as np
import pandas as pd
import pytest

from frprel.beams import read_beams, to_arrays
from frprel.models import get_model, predict
from tests.data import ACI_RATIOS
from tests.models.samples import result


@pytest.fixture(scope="module")
def tests():
    return read_beams("ebr-158")


def mean_and_cov(tests, model):
    ratio = tests["v_exp_kn"] / predict(tests, model)["v_kn"]
    assert ratio.notna().all()
    return ratio.mean(), ratio.std() / ratio.mean()


@pytest.mark.parametrize(
    ("frp", "options", "published", "tolerance"),
    [
        ("aci-440-2017", {}, (0.97, 0.32), 0.02),
        ("fib-14", {}, (0.82, 0.25), 0.02),
        ("cnr-2013", {"k_g": 0.037}, (0.97, 0.25), 0.03),
        ("mofidi-chaallal", {}, (1.12, 0.29), 0.03),
        # The paper used FRP heights that it does not print.
        ("chen-teng", {}, (0.95, 0.20), 0.05),
    ],
)
def test_stress_field_gives_table_1(tests, frp, options, published, tolerance):
    model = get_model(f"stress-field+{frp}", options)
    assert mean_and_cov(tests, model) == pytest.approx(published, abs=tolerance)


def test_khalifa_nanni_gives_table_2_for_rectangular_u_jackets(tests):
    subset = tests.query("section == 'R' and scheme == 'U' and anchorage == 'none' and beta_deg == 90")
    assert mean_and_cov(subset, "stress-field+khalifa-nanni") == pytest.approx((0.78, 0.25), abs=0.03)


def chen_teng_stress_field(beam):
    return get_model("stress-field+chen-teng").evaluate(to_arrays(beam))


def test_appendix_b_case_2(tests):
    """An independent working from the tabulated, rounded inputs. The paper prints 0.23, 2.09 and 272 kN."""
    resistance = chen_teng_stress_field(tests.query("specimen == 'A-U1-C-17'"))
    assert resistance.effectiveness[0] == pytest.approx(0.226, abs=0.0005)
    assert resistance.cot_theta[0] == pytest.approx(2.11, abs=0.005)
    assert resistance.v[0] == pytest.approx(270e3, abs=500)


def test_appendix_b_case_3(tests):
    """The paper gives the flange as 102 mm thick, and the strips as 20 mm wide at 175 mm, then at 110 mm."""
    beam = tests.query("specimen == 'S3-LS-Rope'").assign(frp_top_mm=102.0, rho_f_pct=np.nan)
    as_tested = chen_teng_stress_field(beam.assign(sf_mm=175.0))
    assert as_tested.effectiveness[0] == pytest.approx(0.66, abs=0.005)
    assert as_tested.cot_theta[0] == pytest.approx(1.28, abs=0.01)
    closer = chen_teng_stress_field(beam.assign(sf_mm=110.0))
    assert closer.cot_theta[0] == 1
    assert closer.v[0] == pytest.approx(335e3, abs=500)


def test_aci_ratios_equal_an_independent_calculation(tests):
    expected = pd.read_csv(ACI_RATIOS)
    plain = tests.query("prestressed == 'no'")
    assert list(plain["specimen"]) == list(expected["specimen"])
    ratio = plain["v_exp_kn"] / predict(plain, "aci-440-2017")["v_kn"]
    np.testing.assert_allclose(ratio, expected["ratio"], atol=1e-4)


def test_one_aci_design_equals_an_independent_calculation():
    beam = {"d_mm": 420.0, "fck_mpa": 30.0, "rho_sw_pct": 0.11, "tf_mm": 0.29, "rho_f_pct": 0.14, "ffu_mpa": 3800.0}
    nominal = result("aci-440-2017", beam, design=True, factors={"C_E": 1, "psi_f": 1, "phi": 1})
    assert [nominal.vc_kn, nominal.vs_kn, nominal.vf_kn] == pytest.approx([97.77, 57.75, 103.09], abs=0.005)
    for name, phi in [("aci-440-2017", 0.75), ("aci-440-2002", 0.85)]:
        assert result(name, beam, design=True, factors={"C_E": 1}).v_kn == pytest.approx(phi * 243.14, abs=0.005)
