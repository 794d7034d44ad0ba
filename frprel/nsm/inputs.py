"""What the engine is given, and which inputs it refuses."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from frprel.common.arrays import Array, Mask
from frprel.common.settings import Settings
from frprel.nsm.records import BEAM

MAX_STRIPS = 1000
MAX_STEPS = 10_000
# Far outside any real length in mm or stress in MPa, and far inside what floating point can square.
SMALLEST, LARGEST = 1e-6, 1e8
CROWDED = (
    "V_f is more than the concrete of the whole crack can anchor, since close strips in a thin web each "
    "count on the same unbroken concrete"
)


class Parameters(Settings):
    """The model's constants. The defaults are those of Bianco, Barros & Monti."""

    alpha_deg: float = Field(default=28.5, ge=1, le=80)
    """Angle between the axis and the surface of a concrete cone."""
    tau0_mpa: float = Field(default=2.0, ge=SMALLEST, le=LARGEST)
    """Bond stress at no slip."""
    tau1_mpa: float = Field(default=20.1, ge=SMALLEST, le=LARGEST)
    """Peak bond stress."""
    tau2_mpa: float = Field(default=9.0, ge=SMALLEST, le=LARGEST)
    """Bond stress where friction takes over."""
    delta1_mm: float = Field(default=0.07, ge=SMALLEST, le=LARGEST)
    """Slip at the peak bond stress."""
    delta2_mm: float = Field(default=0.83, ge=SMALLEST, le=LARGEST)
    """Slip where friction takes over."""
    delta3_mm: float = Field(default=14.1, ge=SMALLEST, le=LARGEST)
    """Slip where bond is lost."""
    ec_gpa: float | None = Field(default=None, ge=1, le=1000)
    """Modulus of the concrete. By default 21.5 (f_cm / 10)^(1/3)."""
    step_deg: float = Field(default=0.01, ge=SMALLEST)
    """Crack opening per load step. It is a parameter of the model: a finer step gives other peaks."""
    max_opening_deg: float = Field(default=1.0, gt=0, le=45)
    """Crack opening at which loading ends."""
    interaction: bool = True
    """Whether neighbouring strips share the concrete where their cones overlap."""
    spread: float = Field(default=1.0, ge=1, le=LARGEST)
    """Cones interact as if the strips were this many times as far apart, with all else unchanged."""

    @model_validator(mode="after")
    def _check_order(self) -> Parameters:
        if not max(self.tau0_mpa, self.tau2_mpa) < self.tau1_mpa:
            raise ValueError(
                f"the bond law is out of order: tau1_mpa ({self.tau1_mpa:g}) must be above tau0_mpa "
                f"({self.tau0_mpa:g}) and tau2_mpa ({self.tau2_mpa:g})."
            )
        if not self.delta1_mm < self.delta2_mm < self.delta3_mm:
            raise ValueError(
                "the bond law is out of order: delta1_mm, delta2_mm and delta3_mm must increase, but are "
                f"{self.delta1_mm:g}, {self.delta2_mm:g} and {self.delta3_mm:g}."
            )
        if not 1 <= self.steps <= MAX_STEPS:
            raise ValueError(f"max_opening_deg / step_deg gives {self.steps:,} load steps, not 1 to {MAX_STEPS:,}.")
        return self

    @property
    def steps(self) -> int:
        return math.floor(self.max_opening_deg / self.step_deg + 1e-9)

    @property
    def bond_law(self) -> tuple[float, float, float, float, float, float]:
        return self.tau0_mpa, self.tau1_mpa, self.tau2_mpa, self.delta1_mm, self.delta2_mm, self.delta3_mm


@dataclass(frozen=True)
class Web:
    """A web with strips in both faces, in mm and MPa. For a batch, any of these may be arrays."""

    hw: ArrayLike
    bw: ArrayLike
    sf: ArrayLike
    """Spacing of the strips along the beam's axis."""
    tf: ArrayLike
    wf: ArrayLike
    beta_deg: ArrayLike
    theta_deg: ArrayLike
    fcm: ArrayLike
    ffu: ArrayLike
    ef: ArrayLike
    fctm: ArrayLike = math.nan
    """Where NaN, it follows from `fcm`."""

    def arrays(self) -> dict[str, Array]:
        """Views of one shape, by name. Nothing is copied."""
        names = [field.name for field in fields(self)]
        values = np.broadcast_arrays(*(np.asarray(getattr(self, name), dtype=float) for name in names))
        return dict(zip(names, values, strict=True))

    def whole_crack_shear(self) -> Array:
        """V_f in N if the cones filled the crack plane. The model can pass it: see `CROWDED`."""
        web = self.arrays()
        beta, theta = np.radians(web["beta_deg"]), np.radians(web["theta_deg"])
        area = web["bw"] * web["hw"] / np.sin(theta)
        return _tensile_strength(web) * area * np.sin(theta + beta) * np.sin(beta)


class Fault(IntEnum):
    """The status of a beam in a batch."""

    NONE = 0
    SIZE = 1
    MATERIAL = 2
    ANGLE = 3
    OPEN_CONE = 4
    OVERLAP = 5
    TOO_MANY_STRIPS = 6

    @property
    def reason(self) -> str:
        return {
            Fault.NONE: "",
            Fault.SIZE: "the web's height and width and the strips' spacing, thickness and width must be "
            f"between {SMALLEST:g} and {LARGEST:g} mm",
            Fault.MATERIAL: f"strengths and moduli must be between {SMALLEST:g} and {LARGEST:g} MPa, and "
            "f_cm above 8 MPa unless f_ctm is given",
            Fault.ANGLE: "the crack angle must be from 1 to 90 deg, and the strips' angle from 1 to 179 deg",
            Fault.OPEN_CONE: "the cones do not close on the crack plane: the crack angle plus the strips' "
            "angle must lie between alpha and 180 deg less alpha",
            Fault.OVERLAP: "the strips overlap: s_f sin(beta) must be more than their thickness",
            Fault.TOO_MANY_STRIPS: f"more than the limit of {MAX_STRIPS:,} strips cross the crack",
        }[self]


def mean_tensile_strength(fcm: Array) -> Array:
    """CEB-FIP Model Code 1990, with f_ck = f_cm - 8 MPa."""
    return 1.4 * (np.maximum(fcm - 8, 0) / 10) ** (2 / 3)


def _tensile_strength(web: dict[str, Array]) -> Array:
    return np.where(np.isnan(web["fctm"]), mean_tensile_strength(web["fcm"]), web["fctm"])


def concrete_modulus(fcm: Array) -> Array:
    """fib Model Code 2010, for quartzite aggregate."""
    return 21500 * np.cbrt(fcm / 10)


def prepare(web: dict[str, Array], parameters: Parameters) -> tuple[NDArray[np.void], NDArray[np.int8]]:
    """From flat arrays of Web's fields: the records of the sound beams, and the fault of every beam."""
    with np.errstate(all="ignore"):
        beta, theta = np.radians(web["beta_deg"]), np.radians(web["theta_deg"])
        span = web["hw"] * np.sin(theta + beta) / (np.sin(theta) * np.sin(beta))
        values = web | {
            "beta": beta,
            "theta": theta,
            "span": span,
            # A whole number of spacings counts as the higher number of strips, however it was rounded.
            "fewest": np.maximum(np.ceil(span / web["sf"] - 1e-9) - 1, 0),
            "fctm": _tensile_strength(web),
            "ec": concrete_modulus(web["fcm"])
            if parameters.ec_gpa is None
            else np.full_like(span, 1e3 * parameters.ec_gpa),
        }
        faults = _faults(values, parameters.alpha_deg)
    sound = faults == Fault.NONE
    beams = np.empty(np.count_nonzero(sound), BEAM)
    for name in BEAM.names or ():
        beams[name] = values[name][sound]
    return beams, faults


def _faults(values: dict[str, Array], alpha_deg: float) -> NDArray[np.int8]:
    def within(low: float, high: float, *names: str) -> Mask:
        return np.logical_and.reduce([(low <= values[name]) & (values[name] <= high) for name in names])

    met = {
        Fault.SIZE: within(SMALLEST, LARGEST, "hw", "bw", "sf", "tf", "wf"),
        Fault.MATERIAL: within(SMALLEST, LARGEST, "fcm", "fctm", "ffu", "ef"),
        Fault.ANGLE: within(1, 90, "theta_deg") & within(1, 179, "beta_deg"),
        Fault.OPEN_CONE: np.abs(values["theta_deg"] + values["beta_deg"] - 90) < 90 - alpha_deg - 1e-6,
        Fault.OVERLAP: values["sf"] * np.sin(values["beta"]) > values["tf"],
        Fault.TOO_MANY_STRIPS: values["fewest"] < MAX_STRIPS,
    }
    return np.select([~passed for passed in met.values()], list(met), Fault.NONE).astype(np.int8)
