"""The coefficients of a wake, from the forces on a body of size 1 in a stream of 1."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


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
