from typing import Any

import numpy as np

from frprel.common.arrays import Array
from frprel.common.provenance import Basis
from frprel.models.inputs import Inputs
from frprel.models.options import Application
from frprel.models.parts import ADDED_FRP_FACTOR, Factor, FrpModel, FrpShear
from frprel.models.record import Recorder
from frprel.models.sources import OLLER
from frprel.models.truss import frp_truss


def shear(beam: Inputs, cot_theta: Any, log: Recorder) -> FrpShear:
    making = beam.factor("gamma_m")
    modulus = log.value("E_fd", beam.ef / (beam.factor("gamma_E") * making), "MPa", "E_f / (gamma_E gamma_m)")
    ultimate = beam.ffu / beam.ef / (beam.factor("gamma_eps") * making)
    log.value("eps_fd", ultimate, "", "f_fu / (E_f gamma_eps gamma_m)")
    fct = log.value("f_ct", beam.factor("k_ct") * beam.fctm, "MPa", "k_ct f_ctm")
    strain = np.minimum(np.minimum(ultimate / 2, 0.5 * np.sqrt(fct / (modulus * beam.tf))), 0.004)
    log.value("eps_fse", strain, "", "min(eps_fd / 2, 0.5 sqrt(f_ct / (E_fd t_f)), 0.004)", "TR 55")
    length = 0.7 * np.sqrt(beam.ef * beam.tf / fct)
    log.value("l_t", length, "mm", "0.7 sqrt(E_f t_f / f_ct)", where=~beam.wrapped)
    depth = np.maximum(beam.df - beam.free_ends / 3 * length * beam.sin_beta, 0.0)
    log.value("d_e", depth, "mm", "d_f - (n / 3) l_t sin beta; n = 0 wrapped, 1 for a U, 2 side-bonded")
    stress = log.value("f_fe", modulus * strain, "MPa", "E_fd eps_fse")
    return frp_truss(beam, stress, depth, "d_e", cot_theta, log)


def _gamma_e(beam: Inputs) -> Array:
    return beam.by_fibre(carbon=1.1, aramid=1.1, glass=1.8)


def _gamma_eps(beam: Inputs) -> Array:
    return beam.by_fibre(carbon=1.25, aramid=1.35, glass=1.95)


def _gamma_m(beam: Inputs) -> float:
    return 1.05 if beam.options.precured else 1.2


MODEL = FrpModel(
    title="Concrete Society TR 55",
    source=f"Concrete Society Technical Report 55, as in {OLLER}",
    reference=OLLER,
    scope="Side-bonded, U and wrapped",
    basis={"V_f": Basis.PAPER, "the effective strain": Basis.CODE},
    remarks=("Its fibre angle is measured from the normal to the axis, so its cosine is sin(beta) here.",),
    formula=shear,
    capacity="ec2",
    frp_factor=ADDED_FRP_FACTOR,
    factors=(
        Factor("gamma_E", _gamma_e, "divides the modulus: carbon and aramid 1.1, glass 1.8", Basis.UNCONFIRMED),
        Factor(
            "gamma_eps",
            _gamma_eps,
            "divides the ultimate strain: carbon 1.25, aramid 1.35, glass 1.95",
            Basis.UNCONFIRMED,
        ),
        Factor("gamma_m", _gamma_m, "divides both: 1.2 wet lay-up, 1.05 precured", Basis.UNCONFIRMED),
        Factor("k_ct", 0.7, "takes f_ctm to f_ctk", Basis.CODE),
    ),
    options=Application,
)
