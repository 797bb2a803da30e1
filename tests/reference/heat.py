"""Heated cylinders, and the square cavity that is heated from the side."""
from pathlib import Path
from typing import Any

import ellipse
import numpy as np
import spectral
from scipy.interpolate import CubicSpline

# As other codes quote them: de Vahl Davis (1983) and finer grids since, by Rayleigh number; and
# Bharti, Chhabra and Eswaran (2007) for the cylinder at Re 40 and Pr 0.7.
CAVITY_NUSSELT = {1e3: 1.118, 1e4: 2.245, 1e5: 4.522}
CYLINDER_NUSSELT = 3.28
CYLINDER_DIFFUSIVITY = 0.025 / 0.7
CYLINDER_ARGUMENTS = ["--body", "circle:0.5 temperature=1", "--stream", "1,0", "--viscosity", 0.025,
                      "--diffusivity", CYLINDER_DIFFUSIVITY, "--coarsen", 0.1, "--keep-symmetry",
                      "--end-time", 40]


def started_arguments(case: dict) -> list[object]:
    """Those with which simulate runs a case of ellipse.py, but for the spacing."""
    option, body, *others = ellipse.arguments(case)
    return [option, f"{body} temperature=1", *others, "--diffusivity", case["diffusivity"]]


def started_error(forces: Any, known: Any = None) -> float:
    """The greatest relative error of the heat from t = 0.5 on. `known` has rows of t and heat."""
    if known is None:
        known = spectral.read(Path(__file__).with_name("heated.csv"))
    late = forces[forces["time"] >= 0.5]
    return float(np.abs(late["heat_0"] / CubicSpline(*known.T)(late["time"]) - 1).max())


def cavity_arguments(rayleigh: float) -> list[object]:
    """At Pr 0.71. The side, the difference of the temperatures and the diffusivity are 1."""
    return ["--container", "rectangle:1,1 left=0.5 right=-0.5", "--viscosity", 0.71,
            "--diffusivity", 1, "--buoyancy", f"0,{0.71 * rayleigh}", "--end-time", 0.25]


def hot_side(wall: Any) -> Any:
    return wall[wall["temperature"] == 0.5]


def cavity_nusselt(wall: Any) -> tuple[float, float]:
    """On the hot side and on the cold one, from the table of --wall."""
    rates = wall["heat_flux"] * wall["length"]
    return float(rates[wall["x"] < 0].sum()), float(-rates[wall["x"] > 0].sum())
