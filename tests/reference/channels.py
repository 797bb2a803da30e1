"""Schäfer and Turek's cylinder in a channel, and the lid-driven cavity."""
from typing import Any

import numpy as np
from scipy.interpolate import interpn
from shedding import rising_zeros

# As other codes quote them: Schäfer and Turek (1996) and the later, finer solutions of their
# benchmark, John (2004) for 2D-3, and Botella and Peyret (1998) for the cavity. St is amid the
# range of 0.295 to 0.305.
PUBLISHED: dict[str, dict[str, float]] = {
    "2D-1": {"drag": 5.57954, "lift": 0.010619, "pressure difference": 0.11752},
    "2D-2": {"peak drag": 3.227, "peak lift": 0.987, "St": 0.3},
    "2D-3": {"peak drag": 2.95092, "peak lift": 0.47795},
    "cavity": {"stream function": -0.1189366, "vorticity": -2.067753}}
MAIN_VORTEX = 0.5308, 0.5652
# Botella and Peyret's x and v along y = 0.5, mirrored for a lid that slides along +x.
CAVITY_SECTION = np.array([
    (0.0625, 0.2807), (0.0938, 0.3330), (0.1563, 0.3769), (0.2344, 0.3254), (0.5, 0.0258),
    (0.8047, -0.3202), (0.8594, -0.4265), (0.9063, -0.5264), (0.9453, -0.4104), (0.9688, -0.2279)])
INFLOWS = {"2D-1": "parabolic:0.2", "2D-2": "parabolic:1", "2D-3": "parabolic:1,0.0625"}


def arguments(name: str) -> list[object]:
    """Those of simulate, but for the spacing."""
    if name == "cavity":
        return ["--container", "rectangle:1,1 at=0.5,0.5 lid=1", "--viscosity", 0.001,
                "--end-time", 70]
    return ["--channel", "2.2,0.41", "--inflow", INFLOWS[name], "--body", "circle:0.05 at=0.2,0.2",
            "--viscosity", 0.001, "--coarsen", 0.1, "--end-time", 8]


def coefficients(name: str, forces: Any, wall: Any) -> dict[str, float]:
    """From the tables of --forces and --wall."""
    per_force = 2 / (0.1 * (0.2 if name == "2D-1" else 1)**2)
    # The second flow is periodic in its last time unit.
    late = forces[forces["time"] > (forces["time"][-1] - 1 if name == "2D-2" else 0)]
    drag, lift = per_force * late["fx_0"], per_force * late["fy_0"]
    if name == "2D-1":
        own = wall[wall["body"] == 0]
        front, back = own["pressure"][[own["x"].argmin(), own["x"].argmax()]]
        return {"drag": drag[-1], "lift": lift[-1], "pressure difference": front - back}
    found = {"peak drag": drag.max(), "peak lift": lift.max()}
    if name == "2D-2":
        found["St"] = 0.1 / float(np.diff(rising_zeros(late["time"], lift)).mean())
    return found


def main_vortex(grid: Any) -> dict[str, float]:
    """From a grid over the cavity. The stream function counts from the middle of the bottom."""
    def at(field: str, x: float, y: float) -> float:
        values = grid[field].reshape(len(grid["y"]), len(grid["x"]))
        return float(interpn((grid["y"], grid["x"]), values, (y, x))[0])

    return {"stream function": at("stream_function", *MAIN_VORTEX) - at("stream_function", 0.5, 0),
            "vorticity": at("vorticity", *MAIN_VORTEX)}


def compared(name: str, found: dict[str, float]) -> str:
    return ", ".join(f"{key} {value:.5g} ({value / PUBLISHED[name][key] - 1:+.2%})"
                     for key, value in found.items())
