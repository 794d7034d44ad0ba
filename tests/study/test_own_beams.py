"""Beta of a user's own beams."""

import pandas as pd
import pytest

import frprel
from tests.study.helpers import SMALL


@pytest.mark.parametrize(
    ("loads", "message"),
    [((), "no gk_kn"), (("--gk", 50), "no qk_kn"), (("--gk", 50, "--qk", 20, "--loads", "snow"), "snow")],
)
def test_beta_command_names_what_it_lacks(cli, loads, message):
    outcome = cli("beta", "ebr-158", "--model", "aci-440-2017", *loads)
    assert outcome.code == 2
    assert message in outcome.err


def test_own_beams_that_a_model_cannot_take_keep_their_row_and_reason():
    beam = {key: value for key, value in SMALL["design_space"]["beams"].items() if not isinstance(value, list)}
    rows = [{"scheme": "side"}, {"scheme": "U"}, {"scheme": "U", "d_mm": 1500}]
    table = pd.DataFrame([beam | {"fcm_mpa": 30, "gk_kn": 50, "qk_kn": 40} | row for row in rows])
    result = frprel.beam_reliability(
        table, "cnr-2013", model_error=SMALL["model_error"], reliability=SMALL["reliability"]
    )
    assert result["status"].tolist() == ["not_applicable", "ok", "extrapolated"]
    assert result["beta"].isna().tolist() == [True, False, False]
    assert "side bonding" in result["reason"][0]
