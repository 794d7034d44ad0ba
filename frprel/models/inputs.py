"""The beams as a formula reads them, in N, mm, MPa and radians.

Reading a property is what records it: as a step of the explanation, as assumed where a default stands in,
and as a missing input where there is none. So a formula needs exactly what it reads.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from frprel.beams.arrays import FCM_LESS_FCK, NUMERIC_FIELDS, Anchorage, Beams, Fibre, Scheme
from frprel.common.arrays import Array, Mask
from frprel.common.errors import InputError, suggest
from frprel.models.parts import Factor
from frprel.models.record import Recorder, Where

TINY = 1e-9
"""The floor of every input, which keeps powers and quotients finite at far-tail samples."""
_LEAST_FCK = 1.0
_LEAST_CARBON_MODULUS = 130e3
_INPUT = "input"


class Inputs:
    cot_theta: Any
    """Set for a user's formula, which is passed nothing else."""

    def __init__(
        self,
        given: Beams,
        log: Recorder,
        *,
        design: bool,
        options: Any,
        factors: Mapping[str, Factor],
        overrides: Mapping[str, Array],
    ) -> None:
        self.given = given
        self.design = design
        self.options = options
        self._log = log
        self._factors = factors
        self._overrides = overrides

    def factor(self, name: str, where: Where = True) -> Any:
        """The value of a design factor; 1 in mean mode."""
        if name not in self._factors:
            raise InputError(f"The model has no factor '{name}'. {suggest(name, self._factors)}")
        factor = self._factors[name]
        if not self.design:
            return 1.0
        if name in self._overrides:
            return self._log.value(name, self._overrides[name], "", "as given", "factor", where=where)
        value = factor.value(self) if callable(factor.value) else factor.value
        return self._log.value(name, value, "", factor.meaning, "factor", where=where)

    def required(self, field: str, symbol: str, unit: str, where: Where = True) -> Array:
        """A field of `Beams` that has no default."""
        values = getattr(self.given, field)
        column = NUMERIC_FIELDS[field][0]
        if self._log.active:
            self._log.missing(np.isnan(values) & where, f"needs {column}")
        return self._log.value(symbol, np.maximum(values, TINY), unit, column, _INPUT, where=where)

    def optional(self, field: str, symbol: str, unit: str, default: ArrayLike, text: str, where: Where = True) -> Array:
        """A field of `Beams`, with `default` where it is not given. `text` says what is assumed."""
        values = getattr(self.given, field)
        absent = np.isnan(values)
        self._log.assumed(absent & where, text)
        filled = np.maximum(np.where(absent, default, values), TINY)
        return self._log.value(symbol, filled, unit, f"{NUMERIC_FIELDS[field][0]}, or {text}", _INPUT, where=where)

    @cached_property
    def fcm(self) -> Array:
        self._log.missing(np.isnan(self.given.fcm) & np.isnan(self.given.fck), "needs fcm_mpa or fck_mpa")
        return self.optional("fcm", "f_cm", "MPa", self.given.fck + FCM_LESS_FCK, "f_cm = f_ck + 8 MPa")

    @cached_property
    def fc(self) -> Array:
        """The concrete strength of the mode: f_cm, or f_ck in design."""
        if not self.design:
            return self.fcm
        absent = np.isnan(self.given.fck)
        self._log.missing(absent & np.isnan(self.given.fcm), "needs fcm_mpa or fck_mpa")
        return self.optional("fck", "f_ck", "MPa", self._fck_from(self.given.fcm, absent), "f_ck = f_cm - 8 MPa")

    def _fck_from(self, fcm: Array, used: Where) -> Array:
        fck = fcm - FCM_LESS_FCK
        self._log.extrapolated((fck < _LEAST_FCK) & used, "f_cm is below 9 MPa, so f_ck is held at 1 MPa")
        return np.maximum(fck, _LEAST_FCK)

    @cached_property
    def fctm(self) -> Array:
        """EN 1992-1-1 Table 3.1. Its two formulas cross at C50/60, so the lesser is the one that applies."""
        fck = self.fc if self.design else self._fck_from(self.fcm, np.isnan(self.given.fctm))
        derived = np.minimum(0.3 * np.cbrt(fck) ** 2, 2.12 * np.log1p((fck + FCM_LESS_FCK) / 10))
        return self.optional("fctm", "f_ctm", "MPa", derived, "f_ctm from the compressive strength (EN 1992-1-1)")

    def _material_factor(self, name: str) -> Any:
        return self.factor(name) if name in self._factors else 1.0

    @cached_property
    def fcd(self) -> Array:
        """`fc` with the material factors that the capacity has."""
        return self.fc * self._material_factor("alpha_cc") / self._material_factor("gamma_c")

    @cached_property
    def bw(self) -> Array:
        return self.required("bw", "b_w", "mm")

    @cached_property
    def d(self) -> Array:
        return self.required("d", "d", "mm")

    @cached_property
    def rho_sw(self) -> Array:
        self.required("rho_sw", "rho_sw", "")
        return np.maximum(self.given.rho_sw, 0.0)

    @cached_property
    def has_stirrups(self) -> Mask:
        return self.rho_sw > 0

    @cached_property
    def fyw(self) -> Array:
        """Zero where there are no stirrups."""
        return np.where(self.has_stirrups, self.required("fyw", "f_yw", "MPa", self.has_stirrups), 0.0)

    @cached_property
    def fywd(self) -> Array:
        return self.fyw / self._material_factor("gamma_s")

    @cached_property
    def es(self) -> Array:
        return self.optional("es", "E_s", "MPa", 200e3, "E_s = 200 GPa", self.has_stirrups)

    @cached_property
    def tf(self) -> Array:
        return self.required("tf", "t_f", "mm")

    @cached_property
    def ef(self) -> Array:
        return self.required("ef", "E_f", "MPa")

    @cached_property
    def ffu(self) -> Array:
        return self.required("ffu", "f_fu", "MPa")

    @cached_property
    def rho_f(self) -> Array:
        self._log.missing(np.isnan(self.given.rho_f), "needs rho_f_pct, or wf_mm and sf_mm")
        rho_f = np.maximum(self.given.rho_f, TINY)
        return self._log.value("rho_f", rho_f, "", "rho_f_pct, or 2 t_f w_f / (b_w s_f)", _INPUT)

    @cached_property
    def beta(self) -> Array:
        """The fibres' angle to the beam's axis."""
        return self.required("beta", "beta", "rad")

    @cached_property
    def sin_beta(self) -> Array:
        return np.sin(self.beta)

    @cached_property
    def cot_beta(self) -> Array:
        return np.cos(self.beta) / self.sin_beta

    @cached_property
    def _width_per_spacing(self) -> Array:
        ratio = self.given.wf / self.given.sf
        return np.where(np.isnan(ratio), self.rho_f * self.bw / (2 * self.tf), ratio)

    @cached_property
    def coverage(self) -> Array:
        """The part of the web that the FRP covers."""
        covered = np.where(self.given.sheet, 1.0, np.clip(self._width_per_spacing / self.sin_beta, TINY, 1.0))
        return self._log.value("coverage", covered, "", "w_f / (s_f sin beta); 1 for a sheet", _INPUT)

    def strips(self, where: Where = True) -> tuple[Array, Array]:
        """The strips' width, and their spacing along the axis. With rho_f, either gives the other."""
        wf, sf, used = self.given.wf, self.given.sf, ~self.given.sheet & where
        self._log.missing(np.isnan(wf) & np.isnan(sf) & used, "needs wf_mm or sf_mm")
        width = np.maximum(np.where(np.isnan(wf), sf * self._width_per_spacing, wf), TINY)
        spacing = np.maximum(np.where(np.isnan(sf), wf / self._width_per_spacing, sf), TINY)
        return (
            self._log.value("w_f", width, "mm", "wf_mm, or from rho_f", _INPUT, where=used),
            self._log.value("s_f", spacing, "mm", "sf_mm, or from rho_f", _INPUT, where=used),
        )

    @cached_property
    def frp_top(self) -> Array:
        from_web = self.given.h - self.given.hw
        absent, no_web = np.isnan(self.given.frp_top), np.isnan(from_web)
        self._log.assumed(absent & no_web, "the FRP reaches the top face")
        self._log.assumed(absent & ~no_web, "the FRP starts h - h_w below the top face")
        top = np.maximum(np.where(absent, np.where(no_web, 0.0, from_web), self.given.frp_top), 0.0)
        return self._log.value("d_ft", top, "mm", "frp_top_mm, or h - h_w, or 0", _INPUT)

    @cached_property
    def df(self) -> Array:
        """The FRP's depth, from its upper edge to the tension steel."""
        return self._log.value("d_f", np.maximum(self.d - self.frp_top, TINY), "mm", "d - d_ft", _INPUT)

    @cached_property
    def hw(self) -> Array:
        """The bonded height of the web."""
        absent, no_h = np.isnan(self.given.hw), np.isnan(self.given.h)
        self._log.assumed(absent & no_h, "the bonded height ends at the tension steel")
        bonded = np.where(absent, np.where(no_h, self.d, self.given.h) - self.frp_top, self.given.hw)
        formula = "hw_mm, or h - d_ft, or d - d_ft"
        return self._log.value("h_w", np.maximum(bonded, TINY), "mm", formula, _INPUT)

    def corner_radius(self, where: Where = True) -> Array:
        return self.optional("corner_radius", "r_c", "mm", 20.0, "corner radius = 20 mm", where)

    @cached_property
    def wrapped(self) -> Mask:
        """Closed, or anchored so that it acts as closed."""
        scheme, anchorage = self.given.scheme, self.given.anchorage
        closed = scheme == Scheme.WRAP
        if self._log.active:
            self._log.missing(scheme == Scheme.UNKNOWN, "needs scheme")
            self._log.assumed(~closed & (anchorage == Anchorage.FULL), "fully anchored FRP acts as wrapped")
            self._log.assumed(~closed & (anchorage == Anchorage.PARTIAL), "partial anchorage is ignored")
        return closed | (anchorage == Anchorage.FULL)

    @cached_property
    def side_bonded(self) -> Mask:
        return (self.given.scheme == Scheme.SIDE) & ~self.wrapped

    @cached_property
    def free_ends(self) -> Array:
        """The ends of a strip that can debond on one face: 0 wrapped, 1 for a U, 2 side-bonded."""
        return np.where(self.wrapped, 0.0, np.where(self.side_bonded, 2.0, 1.0))

    def by_fibre(self, *, carbon: float, aramid: float, glass: float) -> Array:
        """A factor from a table by fibre. Glass has the severest factors, so it stands in where in doubt."""
        fibre = self.given.fibre
        unknown, stiff = fibre == Fibre.UNKNOWN, self.ef >= _LEAST_CARBON_MODULUS
        self._log.assumed(unknown & stiff, "the fibre is carbon, since E_f is 130 GPa or more")
        self._log.assumed(unknown & ~stiff, "the fibre has the factors of glass, since E_f is below 130 GPa")
        self._log.assumed(fibre == Fibre.BASALT, "basalt has the factors of glass")
        is_carbon = (fibre == Fibre.CARBON) | (unknown & stiff)
        return np.where(is_carbon, carbon, np.where(fibre == Fibre.ARAMID, aramid, glass))
