"""The bundled study of the paper's Fig. 14."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from frprel.beams import read_beams
from frprel.common.errors import InputError
from frprel.common.output import csv_text, json_text
from frprel.common.settings import validate
from frprel.report.blocks import Plot
from frprel.report.sections.nsm_spacing import chapter
from frprel.report.style import render
from frprel.study.analyses.nsm_spacing import NsmSpacingSettings, run
from frprel.study.context import Context
from frprel.study.results import Analysis
from tests.nsm.webs import PAPER_PEAKS_KN
from tests.study.sections import blocks, bundled_section


def run_with(data="nsm-8", **changes):
    section = bundled_section("nsm-spacing", "nsm_spacing")
    return run(validate(NsmSpacingSettings, section | changes, "study"), Context(read_beams(data), data, 1))


@pytest.fixture(scope="module")
def analysis():
    return run_with()


def test_it_passes_through_table_1_and_finds_the_two_tests_at_60_degrees(analysis):
    peaks = analysis.tables["nsm_spacing"].query("fcm_mpa == 31.1 and sf_mm == 325")["vf_kn"]
    np.testing.assert_allclose(peaks, PAPER_PEAKS_KN.loc["2S-3LI60-I"], rtol=0.03)
    assert [test["specimen"] for test in analysis.summary["tests"]] == ["2S-3LI60-I", "2S-7LI60-I"]


def test_the_trends_that_the_paper_reports(analysis):
    peaks = analysis.tables["nsm_spacing"]
    by_concrete = peaks.pivot_table("vf_kn", "sf_mm", "fcm_mpa")
    assert (by_concrete[31.1] > by_concrete[18.6]).all()
    by_spacing = peaks.groupby(pd.cut(peaks["sf_mm"], [0, 100, 150, 400]), observed=True).mean()
    assert by_spacing["vf_kn"].is_monotonic_decreasing
    assert by_spacing["group_effect"].is_monotonic_decreasing


def test_spreading_the_cones_leads_from_the_real_peak_to_that_without_interaction(analysis):
    closest = analysis.tables["nsm_spacing"].query("sf_mm == 75")
    ideal = analysis.tables["nsm_ideal_spacing"].groupby(["fcm_mpa", "position"], sort=False)["vf_kn"]
    np.testing.assert_allclose(ideal.first(), closest["vf_kn"])
    np.testing.assert_allclose(ideal.last(), closest["isolated_kn"])


def test_the_chapter_is_made_from_saved_results(analysis):
    tables = {name: pd.read_csv(io.StringIO(csv_text(table))) for name, table in analysis.tables.items()}
    written = chapter(Analysis(json.loads(json_text(analysis.summary)), tables))
    assert "strips at 75 mm instead of 350 mm" in written.finding[0].text
    plots = blocks(written, Plot)
    assert [b"<svg" in render(plot, ("svg",))["svg"] for plot in plots] == [True] * 3


def test_only_crowded_strips_are_warned_of(analysis):
    assert analysis.warnings == ()
    assert "up to 20 mm" in run_with(smallest_spacing_mm=20, spacings=2).warnings[0]


def test_data_without_nsm_beams_adds_no_tests():
    assert run_with("ebr-158", spacings=2).summary["tests"] == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"largest_spacing_mm": 50}, "must be below"),
        ({"spacings": 10**9}, "spacings"),
        ({"engine": {"interaction": False}}, "varies them"),
        ({"beta_deg": 90, "theta_deg": 70}, "cones do not close"),
    ],
)
def test_unusable_settings_are_named(changes, words):
    with pytest.raises(InputError, match=words):
        run_with(**changes)
