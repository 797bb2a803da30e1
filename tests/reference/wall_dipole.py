"""The dipole of Clercx and Bruneau (2006), which hits the wall of the box [-1, 1]²."""
import numpy as np

ARGUMENTS = ("--container", "rectangle:2,2", "--viscosity", 1 / 625)
# The first peak of the enstrophy and its time, as other codes quote them.
PEAK, PEAK_TIME = 933.6, 0.3711


def particles(spacing: float) -> np.ndarray:
    axis = np.arange(-0.7, 0.7, spacing) + spacing / 2
    x, y = (values.ravel() for values in np.meshgrid(axis, axis))
    upper, lower = ((x**2 + (y - centre) ** 2) / 0.01 for centre in (0.1, -0.1))
    gamma = 299.528385 * ((1 - upper) * np.exp(-upper) - (1 - lower) * np.exp(-lower)) * spacing**2
    return np.asarray(np.c_[x, y, gamma][np.minimum(upper, lower) < 20])
