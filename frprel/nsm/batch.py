"""The peaks of many beams at once, on several threads."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

import numpy as np
from numpy.typing import NDArray

from frprel.common.arrays import Array
from frprel.common.errors import InputError
from frprel.nsm.inputs import Fault, Parameters, Web, prepare
from frprel.nsm.records import POSITIONS

THREADS_VARIABLE = "FRPREL_THREADS"
MAX_THREADS = 1024
# Long enough that preparing a chunk, which holds the interpreter lock, is a small part of its time.
CHUNK = 512


@dataclass(frozen=True)
class Peaks:
    vf: Array
    """In N, with the three crack positions on the last axis. NaN where the beam has a fault."""
    faults: NDArray[np.int8]
    """A `Fault` per beam."""


def default_threads() -> int:
    """FRPREL_THREADS, else OMP_NUM_THREADS (which Dask sets), else every core."""
    if text := os.environ.get(THREADS_VARIABLE, "").strip():
        return _checked(text, THREADS_VARIABLE)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    shared_cap = os.environ.get("OMP_NUM_THREADS", "").strip()
    return max(1, min(cores, int(shared_cap))) if shared_cap.isdecimal() else cores


def _checked(threads: int | str, name: str) -> int:
    if not (str(threads).isdecimal() and 1 <= int(threads) <= MAX_THREADS):
        raise InputError(f"{name} must be a whole number from 1 to {MAX_THREADS}, not {threads!r}.")
    return int(threads)


def peak_shears(web: Web, parameters: Parameters | None = None, *, threads: int | None = None) -> Peaks:
    """The peak V_f in each crack position. Safe to call from several threads; `threads` changes no result."""
    from frprel.nsm.kernel import peaks_of

    constants = parameters or Parameters()
    arrays = web.arrays()
    shape, size = arrays["hw"].shape, arrays["hw"].size
    vf = np.full((size, POSITIONS), np.nan)
    faults = np.empty(size, np.int8)
    workers = default_threads() if threads is None else _checked(threads, "threads")
    workers = min(workers, -(-size // CHUNK))
    starts = iter(range(0, size, CHUNK))
    abandoned = Event()

    def work() -> None:
        while not abandoned.is_set() and (start := next(starts, None)) is not None:
            rows = slice(start, start + CHUNK)
            beams, faults[rows] = prepare({name: each.flat[rows] for name, each in arrays.items()}, constants)
            vf[rows][faults[rows] == Fault.NONE] = peaks_of(beams, constants)

    if workers <= 1:
        work()
    else:
        with ThreadPoolExecutor(workers) as pool:
            try:
                for task in [pool.submit(work) for _ in range(workers)]:
                    task.result()
            finally:
                abandoned.set()  # so that Ctrl-C does not wait for the whole batch
    return Peaks(vf.reshape(*shape, POSITIONS), faults.reshape(shape))
