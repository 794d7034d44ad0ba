"""One beam's whole response: its curves, and how each strip fails."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from frprel.common.arrays import Array
from frprel.common.errors import InputError
from frprel.nsm.inputs import Fault, Parameters, Web, prepare
from frprel.nsm.records import PULLED_OUT, RUPTURED

PEAK_COLUMNS = ("vf_k1_kn", "vf_k2_kn", "vf_k3_kn")


@dataclass(frozen=True)
class Response:
    curves: pd.DataFrame
    """opening_deg, and V_f in the three crack positions: vf_k1_kn, vf_k2_kn, vf_k3_kn."""
    strips: pd.DataFrame
    """A row per position and strip: x_mm, side, bond_length_mm, cone_depth_mm, mode and failure_deg."""

    @property
    def peaks_kn(self) -> Array:
        return np.asarray(self.curves[list(PEAK_COLUMNS)].max())


def respond(web: Web, parameters: Parameters | None = None) -> Response:
    """Load a single beam. Raises InputError if it is impossible."""
    from frprel.nsm.kernel import history_of

    parameters = parameters or Parameters()
    beam, faults = prepare({name: values.ravel() for name, values in web.arrays().items()}, parameters)
    if len(faults) != 1:
        raise InputError(f"A response is that of one beam, not of {len(faults)}. Use peak_shears for many.")
    if faults[0] != Fault.NONE:
        raise InputError(f"The NSM model cannot take this beam: {Fault(faults[0]).reason}.")
    curves, by_position = history_of(beam, parameters)
    opening = np.round(parameters.step_deg * np.arange(parameters.steps + 1), 12)
    return Response(
        pd.DataFrame({"opening_deg": opening, **dict(zip(PEAK_COLUMNS, curves / 1e3, strict=True))}),
        _strip_table(by_position, opening, beam["wf"][0]),
    )


def _strip_table(by_position: list[NDArray[np.void]], opening: Array, width: float) -> pd.DataFrame:
    strips = np.concatenate(by_position)
    counts = [len(each) for each in by_position]
    # Some cone always forms at the crack's face. One shallower than the strip is wide does not count.
    mode = np.select(
        [
            strips["state"] == RUPTURED,
            strips["state"] == PULLED_OUT,
            strips["largest_force_step"] == len(opening) - 1,
            strips["cone"] >= width,
        ],
        ["rupture", "cone", "holding", "mixed"],
        "debonding",
    )
    step = np.where(mode == "debonding", strips["largest_force_step"], strips["last_break_step"])
    return pd.DataFrame(
        {
            "position": np.repeat([1, 2, 3], counts),
            "strip": np.concatenate([np.arange(1, count + 1) for count in counts]),
            "x_mm": strips["x"],
            "side": np.where(strips["side"] < 0, "below", "above"),
            "bond_length_mm": strips["length"],
            "cone_depth_mm": strips["cone"],
            "mode": mode,
            "failure_deg": np.where(mode == "holding", np.nan, opening[step]),
        }
    )
