"""The results that have several members, and the coefficients of a series of loads."""
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._arrays import Array, Point


class Invariants(NamedTuple):
    """The sums of gamma, of gamma (x, y), and of gamma (x² + y²)."""

    circulation: float
    linear_momentum: Point
    angular_momentum: float


class Energetics(NamedTuple):
    """Half of the integrals of the squared velocity, less the stream, and of the vorticity."""

    energy: float
    enstrophy: float


class Loads(NamedTuple):
    """What the fluid does to a body. Torques are about the origin, and anticlockwise."""

    force: Point
    torque: float
    pressure_force: Point
    pressure_torque: float
    friction_force: Point
    friction_torque: float


class BodyState(NamedTuple):
    """The position and the velocity are the pivot's. The angle counts from the start."""

    position: Point
    angle: float
    velocity: Point
    spin: float


class HeatTransfer(NamedTuple):
    """The heat that a body gives to the fluid in unit time, and has given since the start."""

    rate: float
    total: float


class WallValues(NamedTuple):
    """An entry for each wall particle. The pressure has zero mean along each body."""

    body: NDArray[np.intp]
    position: Array
    vorticity: Array
    pressure: Array


class WallHeat(NamedTuple):
    """An entry for each wall particle, with the length of wall that has its flux."""

    body: NDArray[np.intp]
    position: Array
    temperature: Array
    flux: Array
    length: Array


class Coefficient(NamedTuple):
    """The mean is over whole periods, or else at the end. The drift is by how much it varied."""

    mean: float
    amplitude: float
    drift: float


class Coefficients(NamedTuple):
    """The regime is "unsettled", "steady", "periodic" or "irregular"."""

    regime: str
    drag: Coefficient
    lift: Coefficient
    moment: Coefficient
    strouhal: float
    periods: int


def coefficients(times: ArrayLike, loads: Sequence[Loads] | ArrayLike, *, stream: Point,
                 length: float = 1, centre: Point = (0, 0)) -> Coefficients:
    """The coefficients of the flow that a series of loads ends in.

    Each time has its Loads, or a row of fx, fy and the torque about the origin. Drag is along the
    stream. The moment is about the centre, and is positive clockwise, which is nose up.
    """
    rows = loads
    if isinstance(loads, Sequence):
        rows = np.array([(*on.force, on.torque) if isinstance(on, Loads) else on for on in loads])
    regime, parts, strouhal, periods = _core.coefficients(
        _arrays.column(times, "times"), _arrays.rows(np.asarray(rows), "loads", 3), stream, length,
        centre)
    drag, lift, moment = (Coefficient(*part) for part in parts)
    return Coefficients(("unsettled", "steady", "periodic", "irregular")[regime], drag, lift,
                        moment, strouhal, periods)
