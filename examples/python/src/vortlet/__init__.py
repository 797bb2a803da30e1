"""Viscous vortex particle methods, on NumPy arrays.

    sim = vortlet.Simulation(x, y, gamma, spacing=0.04, viscosity=0.02)
    sim.advance_to(1)
    sim.x, sim.y, sim.gamma

The fluid's density is 1, all is per unit of depth, and angles are in radians, anticlockwise.
"""
from ._core import (Body, Error, FileError, Outline, ParameterError, ParticleError, RunError,
                    WallVelocity, channel, circle, ellipse, jet, naca, read_outline, read_outlines,
                    rectangle, version)
from .operators import Laplacian, NeighbourSearch, Removal, biot_savart, regrid
from .results import (BodyState, Coefficient, Coefficients, Energetics, HeatTransfer, Invariants,
                      Loads, WallHeat, WallValues, coefficients)
from .simulation import Simulation

__version__ = version
__all__ = [
    "Body", "BodyState", "Coefficient", "Coefficients", "Energetics", "Error", "FileError",
    "HeatTransfer", "Invariants", "Laplacian", "Loads", "NeighbourSearch", "Outline",
    "ParameterError", "ParticleError", "Removal", "RunError", "Simulation", "WallHeat",
    "WallValues", "WallVelocity", "biot_savart", "channel", "circle", "coefficients", "ellipse",
    "jet", "naca", "read_outline", "read_outlines", "rectangle", "regrid"]
