"""Small studies, and ways to look at result folders."""

import subprocess
import sys
import tomllib

COMMAND = [sys.executable, "-m", "frprel"]

# A beam-dependent model error is fitted by quadrature, which spares these tests PyMC's compilation.
SMALL_STUDY = """
format_version = 1
title = "A small study"
seed = 7

[model_error]
groups = ["scheme"]
draws = 1000

[reliability]
samples = 256
posterior_draws = 40
sensitivity = false

[[rules]]
model = "aci-440-2017"

[design_space]
load_ratio = [0.2, 0.6]

[design_space.beams]
scheme = ["U", "wrap"]
fck_mpa = [20, 35]
bw_mm = 200
d_mm = 350
rho_sw_pct = 0.15
fyw_mpa = 400
layout = "sheet"
tf_mm = 0.17
beta_deg = 90
ffu_mpa = 2700
ef_gpa = 230
"""
SMALL = tomllib.loads(SMALL_STUDY)
# Enough cells to be interrupted between.
LONGER_STUDY = SMALL_STUDY.replace("posterior_draws = 40", "posterior_draws = 400") + '\n[[rules]]\nmodel = "fib-14"\n'


def write_study(folder, text=SMALL_STUDY, name="study.toml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def snapshot(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def numbers(folder):
    """Every stored number, as the bytes of its file."""
    return {path.name: path.read_bytes() for path in [*folder.glob("*.csv"), folder / "results.json"]}


def run_command(*arguments, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", timeout=600, **options
    )
