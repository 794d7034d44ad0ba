"""The engine's one compiled entry point. Importing this module imports numba."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from frprel.common.arrays import Array
from frprel.nsm.bond import BondLaw
from frprel.nsm.inputs import Parameters
from frprel.nsm.jit import entry_point
from frprel.nsm.loading import Rules, load_beam
from frprel.nsm.records import POSITIONS, STRIP


def _compile(sources: str) -> Callable[..., Any]:
    # numba's cache watches only this file and the values that the function closes over, hence `sources`.
    def load_beams(beams: Any, rules: Rules, strips: Any, peaks: Any, counts: Any, curves: Any) -> None:
        _ = sources
        for row in range(len(beams)):
            load_beam(beams[row], rules, strips, peaks[row], counts, curves)

    return entry_point(load_beams)


_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_load_beams = _compile(hashlib.sha256(_SOURCES).hexdigest())


def _run(beams: NDArray[np.void], parameters: Parameters, curves: Array) -> tuple[Array, list[NDArray[np.void]]]:
    rules = Rules(
        BondLaw(*parameters.bond_law),
        float(np.radians(parameters.alpha_deg)),
        float(np.radians(parameters.step_deg)),
        parameters.steps,
        parameters.spread if parameters.interaction else np.inf,
    )
    strips = np.zeros((POSITIONS, beams["fewest"].max(initial=0) + 1), STRIP)
    peaks = np.zeros((len(beams), POSITIONS))
    counts = np.zeros(POSITIONS, np.int64)
    _load_beams(beams, rules, strips, peaks, counts, curves)
    return peaks, [row[:count] for row, count in zip(strips, counts, strict=True)]


def peaks_of(beams: NDArray[np.void], parameters: Parameters) -> Array:
    return _run(beams, parameters, np.zeros((POSITIONS, 0)))[0]


def history_of(beam: NDArray[np.void], parameters: Parameters) -> tuple[Array, list[NDArray[np.void]]]:
    """One beam's curves, from no opening on, and the final state of the strips in each position."""
    curves = np.zeros((POSITIONS, parameters.steps + 1))
    return curves, _run(beam, parameters, curves)[1]
