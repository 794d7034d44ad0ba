"""Tables whose ratios are known."""

import numpy as np
import pandas as pd

from frprel.models import predict

ACI = "aci-440-2017"

# Worked independently under ACI 440.2R-17: V_c 97.77, V_s 57.75 and V_f 103.09 kN.
BEAM = {
    "section": "R",
    "scheme": "U",
    "layout": "strips",
    "fcm_mpa": 30.0,
    "bw_mm": 250.0,
    "d_mm": 420.0,
    "a_d": 3.0,
    "rho_sw_pct": 0.11,
    "fyw_mpa": 500.0,
    "tf_mm": 0.29,
    "wf_mm": 300.0,
    "rho_f_pct": 0.14,
    "beta_deg": 90.0,
    "ffu_mpa": 3800.0,
    "ef_gpa": 230.0,
}


def beams(count, **columns):
    return pd.DataFrame({"specimen": [f"B{number}" for number in range(count)], **BEAM, **columns})


def with_ratios(ratios, on="total", **columns):
    """Beams whose tests are these multiples of ACI's predictions."""
    table = beams(len(ratios), **columns)
    tested, predicted = ("v_exp_kn", "v_kn") if on == "total" else ("vf_exp_kn", "vf_kn")
    return table.assign(**{tested: np.asarray(ratios) * predict(table, ACI)[predicted]})
