"""The coefficients of a wake, from the forces on a body of size 1 in a stream of 1."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# As other codes quote them: Fornberg (1980) at Re 20, Gautier et al. (2013) at Re 40, Qu et al.
# (2013) at Re 100 and for the drag at Re 200, and Kurtulus for the airfoil. The other two at Re 200
# are amid several authors'.
PUBLISHED: dict[str, dict[str, float]] = {
    "re20": {"drag": 2.000},
    "re40": {"drag": 1.493, "wake length": 2.24, "separation": 126.4},
    "re100": {"frequency": 0.165, "drag": 1.318, "lift amplitude": 0.317},
    "re200": {"frequency": 0.196, "drag": 1.316, "lift amplitude": 0.68},
    "naca0": {"drag": 0.12}, "naca10": {"lift": 0.418, "drag": 0.165}, "re3000": {}}

# The body, the Reynolds number, the spacing, the coarsening and the end time.
RUNS = {"re40": ("circle:0.5", 40, 0.07, 0.05, 80), "re100": ("circle:0.5", 100, 0.045, 0.05, 150),
        "re200": ("circle:0.5", 200, 0.035, 0.05, 80),
        "naca0": ("naca:0012", 1000, 0.016, 0.05, 10),
        "naca10": ("naca:0012 angle=-10", 1000, 0.018, 0.05, 40),
        "re3000": ("circle:0.5", 3000, 0.006, 0.02, 3)}


def arguments(name: str) -> list[object]:
    """Those of simulate, for one of the runs."""
    body, reynolds, spacing, coarsening, end_time = RUNS[name]
    return ["--body", body, "--stream", "1,0", "--viscosity", 1 / reynolds, "--spacing", spacing,
            "--coarsen", coarsening, "--end-time", end_time]


def rising_zeros(places: Array, values: Array) -> Array:
    k = np.nonzero((values[:-1] < 0) & (values[1:] >= 0))[0]
    zeros: Array = places[k] - values[k] * (places[k + 1] - places[k]) / (values[k + 1] - values[k])
    return zeros


def coefficients(forces: Any) -> dict[str, float]:
    """Over the whole periods in the last quarter of a run, or at the end of a steady one."""
    late = forces[forces["time"] > 0.75 * forces["time"][-1]]
    time, drag, lift = late["time"], 2 * late["fx"], 2 * late["fy"]
    starts = rising_zeros(time, lift - lift.mean())
    if len(starts) < 2 or np.ptp(lift) < 0.02:
        return {"drag": drag[-1], "lift": lift[-1]}
    even = np.linspace(starts[0], starts[-1], 4000, endpoint=False)
    drag, lift = (np.interp(even, time, values) for values in (drag, lift))
    return {"frequency": (len(starts) - 1) / float(np.ptp(starts)), "drag": drag.mean(),
            "lift": lift.mean(), "lift amplitude": np.ptp(lift) / 2}
