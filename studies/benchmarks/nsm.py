"""The NSM engine against its NumPy oracle, on one and two threads, and its memory.

Run from a checkout, on a quiet machine: python studies/benchmarks/nsm.py
"""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
from timing import timed

from frprel.nsm import Parameters, peak_shears

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
from tests.nsm import oracle
from tests.nsm.webs import PAPER_PEAKS_KN, TABLE_1, one_by_one, paper_web, random_webs

ORACLE_BEAMS, BATCH_BEAMS = 40, 20_000


def first_call() -> None:
    script = "import frprel.nsm as n; n.peak_shears(n.Web(300, 180, 150, 1.4, 10, 45, 45, 30, 2900, 166e3))"
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        for label in ("compiling", "from the cache"):
            seconds, _ = timed(lambda: subprocess.check_call([sys.executable, "-c", script], env=environment))
            print(f"One beam in a new process, {label}: {seconds:.1f} s")


def accuracy() -> None:
    solvers = {"engine": lambda web: peak_shears(web).vf, "oracle": lambda web: oracle.peaks(web, Parameters())}
    for name, solve in solvers.items():
        peaks = np.array([solve(paper_web(specimen)) for specimen in TABLE_1.index]) / 1e3
        errors = 100 * np.abs(peaks / PAPER_PEAKS_KN.to_numpy() - 1)
        print(f"Table 1, {name}: mean error {errors.mean():.2f} %, largest {errors.max():.2f} %")


def against_the_oracle() -> None:
    webs = random_webs(ORACLE_BEAMS, seed=1)
    slow, expected = timed(lambda: np.array([oracle.peaks(web, Parameters()) for web in one_by_one(webs)]))
    fast, peaks = timed(lambda: peak_shears(webs, threads=1), repeats=5)
    errors = 100 * np.abs(peaks.vf - expected) / np.maximum(expected, 1)
    print(f"Random beams differ by {np.median(errors):.3f} % (median), {errors.max():.1f} % at most")
    per_beam = 1e3 / ORACLE_BEAMS
    print(f"Per beam, three positions: oracle {slow * per_beam:.0f} ms, engine {fast * per_beam:.2f} ms")
    print(f"Engine / oracle on one thread: {slow / fast:.0f} times (target 300)")


def two_threads() -> None:
    webs = random_webs(BATCH_BEAMS, seed=2)
    one, _ = timed(lambda: peak_shears(webs, threads=1), repeats=3)
    two, _ = timed(lambda: peak_shears(webs, threads=2), repeats=3)
    print(f"{BATCH_BEAMS:,} beams: {one:.2f} s on one thread, {two:.2f} s on two")
    print(f"Two threads / one: {one / two:.2f} times (target 1.7)")


def memory() -> None:
    for count in (2_000, 20_000, 200_000):
        webs = random_webs(count, seed=3)
        tracemalloc.start()
        peaks = peak_shears(webs, threads=2)
        working = tracemalloc.get_traced_memory()[1] - peaks.vf.nbytes - peaks.faults.nbytes
        tracemalloc.stop()
        print(f"Memory beyond input and result, {count:,} beams: {working / 1e6:.2f} MB")


if __name__ == "__main__":
    first_call()
    accuracy()
    against_the_oracle()
    two_threads()
    memory()
