import io
import json
import re
from pathlib import Path

import pandas as pd
import pytest

PROBLEM = """limit_state = "R - S"
[variables]
R = { dist = "normal", mean = 10, std = 1 }
S = { dist = "normal", mean = 5, cov = 0.2 }
"""
MANUAL = Path(__file__).parents[2] / "docs" / "reliability.md"


@pytest.fixture
def run(cli, tmp_path):
    def on_text(text, *arguments, encoding="utf-8"):
        path = tmp_path / "problem.toml"
        path.write_bytes(text.encode(encoding))
        return cli("reliability", path, *arguments)

    return on_text


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_every_format_gives_the_closed_form(run):
    answer = strict_json(run(PROBLEM, "--format", "json").out)
    assert answer["beta"] == pytest.approx(5 / 2**0.5, abs=0.02)
    assert answer["pf"] == pytest.approx(2.035e-4, rel=0.08)
    assert (answer["method"], answer["warnings"]) == ("is", [])
    assert pd.read_csv(io.StringIO(run(PROBLEM, "--format", "csv").out)).beta[0] == pytest.approx(answer["beta"])
    assert run(PROBLEM, "--method", "FORM").out.startswith("beta = 3.536")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_windows_file_with_settings_and_a_correlation(run, encoding):
    text = f'method = "form"\n{PROBLEM}[correlation]\nR.S = 0.5\n'.replace("\n", "\r\n")
    assert strict_json(run(text, "--format", "json", encoding=encoding).out)["beta"] == pytest.approx(5)


@pytest.mark.parametrize(("limit_state", "status"), [("R + 2 - S", "bound"), ("abs(R - S) + 1", "cannot_fail")])
def test_json_stays_valid_without_an_estimate(run, limit_state, status):
    outcome = run(PROBLEM.replace("R - S", limit_state), "--method", "mc", "--samples", 1000, "--format", "json")
    answer = strict_json(outcome.out)
    assert answer["status"] == status
    assert (answer["beta"] is None) == (status == "cannot_fail")
    assert answer["warnings"][0] in outcome.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PROBLEM.replace("limit_state", "limitstate"), "Did you mean 'limit_state'"),
        (PROBLEM.replace("std", "sd"), "unknown key 'variables.R.sd'. Did you mean 'std'"),
        (PROBLEM.replace("R - S", "R - s"), "Did you mean 'S'"),
        (PROBLEM.replace("mean = 10", 'mean = "ten"'), "'variables.R.mean'"),
        (PROBLEM.replace("std = 1", "std = -1"), "'variables.R': 'std' cannot be negative"),
        (PROBLEM.replace("std = 1", "std = true"), "'variables.R.std': must be a number"),
        (PROBLEM + "k = 2", "'variables.k' must be written like"),
        (PROBLEM + "seed = 2", "must stand above [variables]"),
        (PROBLEM + "[correlation]\nR.S = 1.5", "correlation of 'R' and 'S'"),
        ("format_version = 2\n" + PROBLEM, "has format_version 2"),
        ("samples = 1_000_000_000_000\n" + PROBLEM, "'samples'"),
        ('method = "from"\n' + PROBLEM, "Did you mean 'form'"),
        (PROBLEM + "".join(f'x{i} = {{dist = "constant", value = 1}}\n' for i in range(999)), "limit is 1,000"),
        ("limit_state = R - S", "not valid TOML"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_exit_2_and_name_the_place(run, text, message):
    outcome = run(text)
    assert (outcome.code, outcome.out) == (2, "")
    assert "problem.toml" in outcome.err and message in outcome.err


def test_the_manuals_examples_run_and_agree(run):
    blocks = dict(re.findall(r"```(toml|python)\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL))
    names = {}
    exec(blocks["python"], names)
    assert strict_json(run(blocks["toml"], "--format", "json").out)["beta"] == pytest.approx(names["result"].beta)
