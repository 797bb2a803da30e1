"""The forms in which arrays and parameters pass to the extension module, and come back."""
import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Array = NDArray[np.float64]
Point = tuple[float, float]


def numbers(values: ArrayLike, name: str) -> Array:
    if np.iscomplexobj(values):
        raise TypeError(f"{name} must be real")
    if np.ma.is_masked(values):
        raise _core.ParameterError(f"{name} has masked entries")
    return np.array(values, dtype=np.float64, order="C")


def column(values: ArrayLike, name: str) -> Array:
    array = numbers(values, name)
    if array.ndim != 1:
        raise _core.ParameterError(f"{name} has the shape {array.shape}, but must have one axis")
    return array


def rows(values: ArrayLike, name: str, width: int) -> Array:
    array = numbers(values, name)
    if array.shape != (0,) and array.shape[1:] != (width,):
        raise _core.ParameterError(f"{name} has the shape {array.shape}, but needs (N, {width})")
    return array.reshape(-1, width)


def points(values: ArrayLike) -> Array:
    """Of any shape whose last axis holds x and y."""
    array = numbers(values, "the points")
    if array.shape[-1:] != (2,):
        raise _core.ParameterError(
            f"the points have the shape {array.shape}, but the last axis must hold x and y")
    return array


def array_of(data: bytearray) -> Array:
    return np.frombuffer(data, dtype=np.float64)


def frozen(data: bytearray) -> Array:
    """For a copy of a simulation's state, where writing would have no effect."""
    array = array_of(data)
    array.flags.writeable = False
    return array


def parameters(**values: object) -> _core.Parameters:
    result = _core.Parameters()
    for name, value in values.items():
        try:
            setattr(result, name, value)
        except TypeError:
            raise TypeError(f"{name} cannot be {value!r}") from None
    return result
