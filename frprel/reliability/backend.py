"""The way into OpenTURNS: imported late, kept quiet, and never left holding a Python exception."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

import numpy as np

from frprel.common.arrays import Array

StandardLimitState = Callable[[Array], Array]
"""g(u[k, dimension]) -> [k], in standard normal space. Failure is g < 0."""

_GENERATOR_LOCK = threading.RLock()


@contextmanager
def openturns() -> Iterator[ModuleType]:
    """The library with its log off, since the log goes to the terminal. Callers check results themselves."""
    import openturns as ot

    shown = ot.Log.Flags()
    ot.Log.Show(ot.Log.NONE)
    try:
        yield ot
    finally:
        ot.Log.Show(shown)


@contextmanager
def as_function(g: StandardLimitState, dimension: int) -> Iterator[Any]:
    """`g` as an OpenTURNS function.

    OpenTURNS would print an exception from `g` and raise one of its own. So the exception is held back, the
    algorithm is left to end on zeros, and the exception is raised on leaving the block.
    """
    raised: list[BaseException] = []

    def on_sample(sample: Any) -> Array:
        points = np.asarray(sample)
        try:
            if not raised:
                return g(points)[:, None]
        except BaseException as error:
            raised.append(error)
        return np.zeros((len(points), 1))

    with openturns() as ot:
        try:
            yield ot.PythonFunction(dimension, 1, func_sample=on_sample)
        finally:
            if raised:
                raise raised[0]


@contextmanager
def seeded(random: np.random.Generator) -> Iterator[ModuleType]:
    """OpenTURNS has one generator for the whole process. It is seeded from ours, and put back afterwards."""
    with _GENERATOR_LOCK, openturns() as ot:
        state = ot.RandomGenerator.GetState()
        ot.RandomGenerator.SetSeed(int(random.integers(2**31)))
        try:
            yield ot
        finally:
            ot.RandomGenerator.SetState(state)


def of_standard_normal(ot: ModuleType, function: Any) -> Any:
    """The random vector function(U)."""
    return ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(function.getInputDimension())))


def failure_event(ot: ModuleType, function: Any) -> Any:
    return ot.ThresholdEvent(of_standard_normal(ot, function), ot.Less(), 0.0)
