"""The [assessment] section of a study, and its chapter."""

import re

import numpy as np
import pytest

from frprel.beams import read_beams
from frprel.common.errors import InputError
from frprel.report.blocks import Caveat, Plot, Table
from frprel.report.style import render_png
from tests.assessment.helpers import ACI, beams, with_ratios
from tests.study.sections import blocks, bundled_section, finding, run_section

EVERYTHING = {
    "models": [ACI],
    "reduced": True,
    "groups": [["scheme"], ["section", "stirrups"]],
    "crack_angles": [45, "mari"],
}
AWKWARD_TABLES = {
    "one beam": with_ratios([1.2]),
    "equal ratios": with_ratios([1.2] * 4),
    "negative shares": with_ratios([-0.4, 0, 0.1, 0.2, 900], on="vf", d_mm=[300, 350, 400, 450, 500]),
    "all removed": with_ratios([1, 2, 3], anchorage="full"),
    "no ratio": beams(2, v_exp_kn=100.0, ef_gpa=np.nan),
}


@pytest.mark.parametrize("study", ["oller", "lima-barros"])
def test_without_frp_shares_a_bundled_study_compares_total_shear_and_says_so_first(study):
    analysis, chapter = run_section("assessment", "ebr-158", **bundled_section(study))
    assert set(analysis.tables["assessment_statistics"]["on"]) == {"total"}
    assert chapter.finding[0] == Caveat(analysis.warnings[0])
    assert "total shear is compared instead" in analysis.warnings[0]
    for kind in (Table, Plot):
        names = [block.name for block in blocks(chapter, kind)]
        assert len(set(names)) == len(names)
        assert all(re.fullmatch("[a-z0-9_]{1,31}", name) for name in names if kind is Table)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"on": "vf"}, "vf_exp_kn"), ({"options_by_model": {"fib-14": {"crack_angle": 45}}}, "not among the models")],
)
def test_refusals(settings, message):
    with pytest.raises(InputError, match=message):
        run_section("assessment", "ebr-158", models=[ACI], **settings)


def test_a_crack_angle_scales_the_frp_share_by_its_cotangent():
    settings = {"models": [ACI], "options_by_model": {ACI: {"crack_angle": 30}}, "crack_angles": [45]}
    analysis, _ = run_section("assessment", with_ratios([1, 2], on="vf"), **settings)
    assert analysis.tables["assessment_statistics"]["mean"][0] == pytest.approx(1.5 / np.sqrt(3))
    assert analysis.tables["assessment_crack_angles"]["mean"][0] == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("ratios", "sentence"),
    [
        ([0.8, 1.6], "less safe for 'R' than for 'T' in 1 of 1 model: the typical mean ratio is 0.80 against 1.60"),
        ([1.6, 1.2], "less safe for 'T' than for 'R' in 1 of 1 model: the typical mean ratio is 1.20 against 1.60"),
    ],
)
def test_findings_follow_the_data(ratios, sentence):
    table = with_ratios(np.repeat(ratios, 10), section=np.repeat(["R", "T"], 10))
    _, chapter = run_section("assessment", table, models=[ACI], groups=[["section"]])
    assert sentence in finding(chapter)
    assert f"a mean ratio of {np.mean(ratios):.2f}" in finding(chapter)


def test_a_model_that_covers_few_beams_is_not_ranked():
    table = with_ratios([1, 1.01, *np.linspace(0.5, 2, 8)], scheme=["U"] * 2 + ["side"] * 8)
    text = finding(run_section("assessment", table, models=[ACI, "cnr-2013"])[1])
    assert "to be ranked: cnr-2013" in text
    assert "scatters least" not in text


@pytest.mark.parametrize("name", AWKWARD_TABLES)
def test_an_awkward_table_gives_a_chapter_without_nan_in_its_words(name):
    _, chapter = run_section("assessment", AWKWARD_TABLES[name], **EVERYTHING)
    assert not re.search(r"\bnan\b", finding(chapter))
    assert blocks(chapter, Table)[-1].data["Specimen"].tolist() == AWKWARD_TABLES[name]["specimen"].tolist()


@pytest.mark.parametrize(
    "table",
    [
        pytest.param(read_beams("ebr-158"), id="ebr-158"),
        *(pytest.param(table, id=name, marks=pytest.mark.slow) for name, table in AWKWARD_TABLES.items()),
    ],
)
@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
def test_every_figure_draws(table):
    _, chapter = run_section("assessment", table, **EVERYTHING)
    images = [render_png(plot) for plot in blocks(chapter, Plot)]
    assert all(image.startswith(b"\x89PNG") for image in images)
    assert bool(images) == table["ef_gpa"].notna().any()
