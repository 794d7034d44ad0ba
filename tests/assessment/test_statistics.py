import numpy as np
import pandas as pd
import pytest
from scipy import stats

from frprel import assess, compare
from frprel.assessment import power_fits
from frprel.assessment.demerit import demerit_points
from frprel.beams import read_beams
from frprel.common.errors import FrprelWarning, InputError
from frprel.models import get_model
from tests.assessment.helpers import ACI, with_ratios


def test_statistics_of_five_ratios_in_closed_form():
    row = assess(with_ratios([0.5, 0.9, 1.3, 1.7, 2.1]), ACI).iloc[0]
    sd = 0.4 * np.sqrt(2.5)
    expected = {"n": 5, "mean": 1.3, "sd": sd, "cov": sd / 1.3, "min": 0.5, "q1": 0.9, "median": 1.3, "q3": 1.7}
    expected |= {"max": 2.1, "share_unsafe": 0.4, "demerit_points": 16, "demerit_per_beam": 3.2}
    assert dict(row[list(expected)]) == pytest.approx(expected)


def test_regression_equals_scipys():
    comparison = compare(read_beams("ebr-158"), ACI)
    line = stats.linregress(comparison.ratios["predicted_kn"], comparison.ratios["test_kn"])
    row = comparison.statistics().iloc[0]
    assert list(row[["slope", "intercept_kn", "r2"]]) == pytest.approx([line.slope, line.intercept, line.rvalue**2])


@pytest.mark.parametrize(
    ("ratios", "undefined"),
    [([1.2], ["sd", "cov", "r2"]), ([1.1, 1.2, 1.3], ["slope", "r2"]), ([-0.5, 0.1], ["cov"])],
    ids=["one beam", "one prediction", "mean below zero"],
)
def test_a_statistic_without_meaning_is_empty(ratios, undefined):
    row = assess(with_ratios(ratios, on="vf"), ACI).iloc[0]
    assert row["mean"] == pytest.approx(np.mean(ratios))
    assert row[undefined].isna().all()


@pytest.mark.parametrize(
    ("counts", "points"),
    [
        ([55, 30, 26, 53, 47, 1], 801),
        ([32, 22, 18, 26, 65, 42], 615),
        ([28, 15, 16, 27, 58, 68], 581),
        ([45, 23, 30, 43, 65, 6], 702),
    ],
    ids=["fib", "ACI", "CNR", "C&T"],
)
def test_demerit_sums_of_lima_and_barros_table_6(counts, points):
    """Each ratio sits on its class's lower bound, which Table 5 includes in the class."""
    assert demerit_points(np.repeat([0, 0.75, 1, 1.25, 1.75, 3], counts)) == points


def test_groups_have_the_sizes_in_section_5_of_the_2022_paper():
    by = ["inclination", "section", "scheme", "anchorage"]
    found = compare(read_beams("ebr-158"), ACI).statistics(by).set_index(by)["n"]
    assert found["vertical"].to_dict() == {
        ("R", "U", "none"): 40,
        ("R", "U", "partial"): 7,
        ("R", "wrap", "none"): 10,
        ("T", "U", "none"): 52,
        ("T", "U", "partial"): 18,
        ("T", "U", "full"): 11,
    }
    assert found["inclined"].sum() == 20


@pytest.mark.parametrize(
    ("by", "means"),
    [
        ("stirrups", {"with": 2.5, "without": 1.0}),
        ("configuration", {"U": 1.0, "U anchored": 2.5}),
        ("effective_scheme", {"U": 1.5, "wrap": 3.0}),
        ("lab", {"a": 2.0, None: 2.0}),
    ],
)
def test_grouping_loses_no_beam(by, means):
    columns = {"rho_sw_pct": [0, 0.1, 0.1], "anchorage": [None, "partial", "full"], "lab": ["a", None, "a"]}
    found = assess(with_ratios([1, 2, 3], **columns), ACI, by)
    labels = found[by].astype(object).where(found[by].notna(), None)
    assert dict(zip(labels, found["mean"], strict=True)) == pytest.approx(means)
    assert found["n"].sum() == 3


def test_beams_left_out_are_counted_explained_and_warned_of():
    with pytest.warns(FrprelWarning, match="leaves out 1 of 3 beams: no tested shear"):
        row = assess(with_ratios([1, np.nan, 3]), ACI).iloc[0]
    assert list(row[["n", "left_out", "reasons"]]) == [2, 1, "no tested shear (v_exp_kn) (1)"]


@pytest.mark.parametrize(
    ("models", "settings", "caveat"),
    [
        ("cnr-2013", {"on": "vf"}, "strut's angle"),
        ([ACI, "mari+fib-14"], {}, "not comparable"),
        ("chen-teng", {"design": True}, "No design factors"),
    ],
)
def test_a_comparison_that_would_mislead_says_so(models, settings, caveat):
    comparison = compare(with_ratios([1, 2], vf_exp_kn=90.0), models, **settings)
    assert any(caveat in text for text in comparison.caveats())


def test_an_option_reaches_only_the_models_that_have_it():
    aci, cnr = compare(with_ratios([1]), [ACI, "cnr-2013", ACI], options={"k_g": 0.037}).models
    assert cnr.options["k_g"] == 0.037
    assert "k_g" not in aci.options


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"by": "stirups"}, "Did you mean 'stirrups'"),
        ({"by": "n"}, "a result has that name"),
        ({"by": "specimen"}, "limit of 2,000"),
        ({"options": {"k_g": 0.03}}, "None of the named models"),
        ({"model": []}, "at least one"),
        ({"model": [ACI, get_model(ACI, {"crack_angle": 30})]}, "Two different models"),
        ({"min_a_d": float("nan")}, "positive number"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*column 'n'")
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        assess(with_ratios(np.ones(2001), n=1), **{"model": ACI, **arguments})


def test_power_fit_recovers_the_exponent_of_fib_14s_debonding_formula():
    """With one concrete and one fibre, fib 14 has R proportional to (rho_f E_f)^-0.56."""
    table = with_ratios([1, 1, 1, 1], rho_f_pct=[0.1, 0.15, 0.2, 0.2], scheme=["U", "U", "U", "wrap"])
    fit = power_fits(compare(table, "fib-14").effectiveness()).iloc[0]
    a = 0.65e-3 * 30 ** (2 / 3 * 0.56) / (3800 / 230e3)
    assert list(fit[["n", "a", "b", "r2"]]) == pytest.approx([3, a, -0.56, 1])


def test_notebook_display_escapes_text():
    comparison = compare(with_ratios([1, 2]), ACI)
    comparison.ratios["model"] = pd.Series(["<script>"] * 2)
    assert "&lt;script&gt;" in comparison._repr_html_()
    assert "<script>" not in comparison._repr_html_()
