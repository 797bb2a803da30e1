#!/usr/bin/python3
"""Reference flow past an impulsively started ellipse or circle, by a method without particles.

Vorticity and stream function in conformal coordinates: Chebyshev across the wall, Fourier along
it, BDF2 in time. An influence matrix gives the wall vorticity that leaves no slip.

  ellipse.py solve CASE.json [ACROSS ALONG STEP]   the force history, as CSV: t,fx,fy
  ellipse.py wall CASE.json [ACROSS ALONG STEP]    the final wall, as CSV: x,y,vorticity,pressure
  ellipse.py heat CASE.json [ACROSS ALONG STEP]    the heat that the body gives off, as CSV: t,heat
  ellipse.py outline CASE.json POINTS              the body, anticlockwise, as CSV: x,y
  ellipse.py error REFERENCE.csv FORCES.csv        relative L2 error of the force from t = 0.5 on

The body is centred on the origin, with "semi_axes" along x and y. From t = 0 a stream of speed 1
comes at "angle" degrees to x, and a circle may "spin" at that angular velocity. The density is 1,
and the pressure has zero mean over the listed points. "reach" must hold all the vorticity.
For heat, the wall is at temperature 1, and the fluid starts at 0 and has a "diffusivity".
FORCES.csv has a header, then time, fx and fy as its first columns, at any times.
"""
import json
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import fft

Array = np.ndarray


def chebyshev(n: int, length: float) -> tuple[Array, Array, Array]:
    """Nodes on [0, length], their differentiation matrix and their quadrature weights."""
    basis = np.polynomial.chebyshev
    t = -np.cos(np.pi * np.arange(n + 1) / n)
    to_series = np.linalg.inv(basis.chebvander(t, n))
    slope = basis.chebvander(t, n - 1) @ basis.chebder(np.eye(n + 1)) @ to_series
    area = basis.chebval(1, basis.chebint(np.eye(n + 1), lbnd=-1)) @ to_series
    return (t + 1) * length / 2, slope * 2 / length, area * length / 2


class Flow:
    """Fields are arrays over (s, θ), where x + iy = p·exp(s + iθ) + q·exp(−s − iθ)."""

    def __init__(self, case: dict, across: int, along: int, step: float) -> None:
        self.case, self.step, self.viscosity = case, step, case["viscosity"]
        a, b = case["semi_axes"]
        p, q = (a + b) / 2, (a - b) / 2
        s, self.d_s, self.weights = chebyshev(across, np.log(case["reach"] / p))
        theta = 2 * np.pi * np.arange(along) / along
        self.k = np.arange(along // 2 + 1)
        w = np.exp(s[:, None] + 1j * theta)
        self.z = p * w + q / w
        radial = p * p * np.exp(2 * s) + q * q * np.exp(-2 * s)
        angular = -2 * p * q * np.cos(2 * theta)
        self.area = radial[:, None] + angular
        self.stream = 2 * p * np.outer(np.sinh(s), np.sin(theta - np.radians(case["angle"])))
        self.slip = (self.d_s @ self.stream)[0] + case.get("spin", 0) * a * a
        self.decay = self.weights[:, None] * np.exp(-np.outer(s, self.k))

        d_ss = self.d_s @ self.d_s
        poisson = d_ss - self.k[:, None, None] ** 2 * np.eye(across + 1)
        poisson[:, 0], poisson[:, -1] = np.eye(across + 1)[0], self.d_s[-1]
        poisson[:, -1, -1] += self.k
        self.green = -np.linalg.inv(poisson)
        self.green[:, :, [0, -1]] = 0

        # The implicit operator is a sum of one in s and one in θ, so each is diagonalised alone.
        d_tt = fft.irfft(-self.k**2 * fft.rfft(np.eye(along)))
        in_s = np.diag(1.5 / step * radial) - self.viscosity * d_ss
        values_s, self.modes_s = np.linalg.eig(in_s[1:-1, 1:-1])
        in_t = np.diag(1.5 / step * angular) - self.viscosity * d_tt
        values_t, self.modes_t = np.linalg.eigh(in_t)
        self.to_modes, self.values = np.linalg.inv(self.modes_s), values_s[:, None] + values_t
        self.from_wall = -in_s[1:-1, 0]
        responses = [self.slip_of(self.diffuse(0 * self.area, unit)) for unit in np.eye(along)]
        self.influence = np.linalg.inv(np.array(responses).T)

    def diffuse(self, source: Array, wall: Array) -> Array:
        inner = self.to_modes @ (source[1:-1] + np.outer(self.from_wall, wall)) @ self.modes_t
        interior = (self.modes_s @ (inner / self.values) @ self.modes_t.T).real
        return np.vstack([wall, interior, 0 * wall])

    def slip_of(self, omega: Array) -> Array:
        return fft.irfft((self.decay * fft.rfft(self.area * omega)).sum(0))

    def convection(self, omega: Array, started: float, carried: Array) -> Array:
        spectrum = fft.rfft(self.area * omega).T
        parts = self.green @ np.stack([spectrum.real, spectrum.imag], 2)
        psi = started * self.stream + fft.irfft((parts[..., 0] + 1j * parts[..., 1]).T)
        damp = np.exp(-36 * (self.k / self.k[-1]) ** 36)
        psi_t, carried_t = (fft.irfft(1j * self.k * damp * fft.rfft(f)) for f in (psi, carried))
        return psi_t * (self.d_s @ carried) - (self.d_s @ psi) * carried_t

    def run(self, steps: int) -> Iterator[Array]:
        """Yields the vorticity at t = 0, step, ... Half the stream at t = 0 keeps second order."""
        omega = before = carried = carried_before = 0 * self.area
        for n in range(steps + 1):
            started = 1 if n else 0.5
            source = self.area * (2 * omega - before / 2) / self.step - 2 * carried + carried_before
            left = started * self.slip + self.slip_of(self.diffuse(source, 0 * self.slip))
            before, omega = omega, self.diffuse(source, -self.influence @ left)
            carried_before, carried = carried, self.convection(omega, started, omega)
            yield omega

    def forces(self) -> Array:
        """The force is the rate of change of the vorticity's first moment."""
        every, steps = round(0.02 / self.step), round(self.case["end_time"] / self.step)
        moment = np.array([2 * np.pi * (self.weights @ (self.area * self.z * omega)).mean()
                           for omega in self.run(steps + 1)])
        at = np.arange(every, steps + 1, every)
        rate = (moment[at + 1] - moment[at - 1]) / (2 * self.step)
        return np.c_[at * self.step, -rate.imag, rate.real]

    def wall(self) -> Array:
        """Along a wall that does not accelerate, ∂p/∂θ = ν ∂ω/∂s."""
        for omega in self.run(round(self.case["end_time"] / self.step)):
            pass
        slope = fft.rfft(self.viscosity * self.d_s[0] @ omega)
        pressure = fft.irfft(np.r_[0, slope[1:] / (1j * self.k[1:])])
        return np.c_[self.z[0].real, self.z[0].imag, omega[0], pressure]

    def heat(self) -> Array:
        """The rate of change of the heat in the fluid."""
        across, along = self.area.shape
        conductor = Flow({**self.case, "viscosity": self.case["diffusivity"]}, across - 1, along,
                         self.step)
        every, steps = round(0.02 / self.step), round(self.case["end_time"] / self.step)
        now = before = carried = carried_before = 0 * self.area
        held = []
        for n, omega in enumerate(self.run(steps + 1)):
            started = 1 if n else 0.5
            source = self.area * (2 * now - before / 2) / self.step - 2 * carried + carried_before
            before, now = now, conductor.diffuse(source, np.full(along, started))
            carried_before, carried = carried, self.convection(omega, started, now)
            held.append(2 * np.pi * (self.weights @ (self.area * now)).mean())
        at, total = np.arange(every, steps + 1, every), np.array(held)
        return np.c_[at * self.step, (total[at + 1] - total[at - 1]) / (2 * self.step)]


def error(reference: Array, found: Array) -> float:
    late = reference[reference[:, 0] >= 0.5]
    if found[-1, 0] < late[-1, 0] - 0.1:
        raise ValueError(f"the forces end at t = {found[-1, 0]}")
    late = late[late[:, 0] <= found[-1, 0]]
    force = np.stack([np.interp(late[:, 0], found[:, 0], found[:, c]) for c in (1, 2)], 1)
    return float(np.linalg.norm(force - late[:, 1:]) / np.linalg.norm(late[:, 1:]))


def scatter(found: Array) -> float:
    """The noise of the force from step to step, from t = 0.5 on, as a share of its size."""
    force = found[found[:, 0] >= 0.5, 1:]
    return float(np.sqrt((np.diff(force, 2, axis=0) ** 2).mean() / 6 / (force**2).mean()))


def roughness(found: Array) -> float:
    """The farthest that one step's force lies from a quadratic in time through the 13 around it,
    from t = 0.5 on, as a share of the peak."""
    time, force = np.split(found[found[:, 0] >= 0.5], [1], axis=1)
    gaps = [np.polyfit(time[k - 6:k + 7, 0] - time[k], force[k - 6:k + 7], 2)[-1] - force[k]
            for k in range(6, len(time) - 6)]
    return float(np.linalg.norm(gaps, axis=1).max() / np.linalg.norm(force, axis=1).max())


def wall_errors(reference: str | Path, found: str | Path) -> list[float]:
    """The relative L2 errors of the vorticity and the pressure around a circle."""
    exact, own = (np.loadtxt(path, delimiter=",", skiprows=1) for path in (reference, found))
    angles = [np.arctan2(table[:, 1], table[:, 0]) for table in (own, exact)]
    columns = {c: np.interp(angles[0], angles[1], exact[:, c], period=2 * np.pi) for c in (2, 3)}
    return [float(np.linalg.norm(own[:, c] - v) / np.linalg.norm(v)) for c, v in columns.items()]


def arguments(case: dict) -> list[object]:
    """Those with which simulate runs the case."""
    angle = np.radians(case["angle"])
    body = "ellipse:{},{}".format(*case["semi_axes"])
    return ["--body", f"{body} spin={case['spin']}" if "spin" in case else body,
            "--viscosity", case["viscosity"],
            "--stream", f"{np.cos(angle)},{np.sin(angle)}", "--end-time", case["end_time"]]


def read(path: str | Path) -> Array:
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, 2), ndmin=2)


def main(verb: str, first: str, *rest: str) -> None:
    if verb == "error":
        print(f"{error(read(first), read(rest[0])):.3e}")
        return
    case = json.loads(Path(first).read_text())
    if verb == "outline":
        theta = np.linspace(0, 2 * np.pi, int(rest[0]), endpoint=False)
        header, table = "x,y", np.c_[np.cos(theta), np.sin(theta)] * case["semi_axes"]
    else:
        across, along, step = rest or case["grid"]
        flow = Flow(case, int(across), int(along), float(step))
        header, result = {"solve": ("t,fx,fy", flow.forces), "heat": ("t,heat", flow.heat),
                          "wall": ("x,y,vorticity,pressure", flow.wall)}[verb]
        table = result()
    np.savetxt(sys.stdout, table, fmt="%.9g", delimiter=",", header=header, comments="")


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[1] not in ("solve", "wall", "heat", "outline", "error"):
        sys.exit(__doc__)
    main(*sys.argv[1:])
