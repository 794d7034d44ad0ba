"""Shapes, threads, memory and the compiled code's cache."""

import os
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

from frprel.common.errors import InputError
from frprel.nsm import peak_shears
from frprel.nsm.batch import CHUNK, default_threads
from frprel.nsm.jit import entry_point
from tests.nsm.webs import paper_web, random_webs


def test_inputs_broadcast():
    spacings, strengths = np.array([[100.0], [200.0]]), np.array([1.5, 2.0, 2.5, 3.0])
    grid = peak_shears(paper_web(sf=spacings, fctm=strengths))
    assert (grid.vf.shape, grid.faults.shape) == ((2, 4, 3), (2, 4))
    np.testing.assert_array_equal(grid.vf[1, 2], peak_shears(paper_web(sf=200, fctm=2.5)).vf)


def test_an_empty_batch():
    assert peak_shears(paper_web(sf=[])).vf.shape == (0, 3)


def test_results_depend_neither_on_threads_nor_on_other_callers():
    webs = random_webs(2 * CHUNK + 7, seed=1)
    alone = peak_shears(webs, threads=1).vf
    assert np.isfinite(alone).all()
    with ThreadPoolExecutor(3) as callers:
        for result in callers.map(lambda threads: peak_shears(webs, threads=threads), [1, 2, 5]):
            np.testing.assert_array_equal(result.vf, alone)


def test_the_nearest_cap_on_threads_holds(monkeypatch):
    monkeypatch.delenv("FRPREL_THREADS", raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert default_threads() == 1
    monkeypatch.setenv("FRPREL_THREADS", "3")
    assert default_threads() == 3


@pytest.mark.parametrize("text", ["0", "many", "1e9", "99999"])
def test_an_unusable_cap_is_named(monkeypatch, text):
    monkeypatch.setenv("FRPREL_THREADS", text)
    with pytest.raises(InputError, match="FRPREL_THREADS"):
        peak_shears(paper_web())


def test_memory_beyond_the_result_does_not_grow_with_the_batch():
    def working_memory(count):
        web = paper_web(sf=900, fctm=np.linspace(0.5, 1, count))
        tracemalloc.start()
        result = peak_shears(web, threads=1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak - result.vf.nbytes - result.faults.nbytes

    peak_shears(paper_web())
    assert working_memory(40 * CHUNK) < 1.5 * working_memory(2 * CHUNK)


def test_compiles_where_no_cache_can_be_written():
    # numba has nowhere to cache a function without a source file, as when every folder is read-only.
    double = eval("lambda x: 2 * x")
    with pytest.raises(RuntimeError, match="cannot cache"):
        numba.njit(cache=True)(double)
    assert entry_point(double)(21) == 42


@pytest.mark.slow
def test_a_second_process_loads_the_cache(tmp_path):
    script = (
        "from frprel.nsm import Web, kernel, peak_shears;"
        "peak_shears(Web(300, 180, 150, 1.4, 10, 45, 45, 30, 2900, 166e3));"
        "print(len(kernel._load_beams.stats.cache_hits))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    hits = [subprocess.check_output([sys.executable, "-c", script], env=environment) for _ in range(2)]
    assert [int(count) for count in hits] == [0, 1]
