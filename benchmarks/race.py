#!/usr/bin/python3
"""The least CPU time to a given error, for `regridded` and for the spectral solver."""
import argparse
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import accuracy
import numpy as np

sys.path.insert(0, str(accuracy.REFERENCE))
import ellipse  # noqa: E402
import spectral  # noqa: E402

Run = Callable[[float], tuple[float, float]]
GRIDS = (32, 40, 48, 54, 60, 64, 72, 80, 96, 108, 120, 128, 144, 160)
SPACINGS = [round(0.1 * 0.96**k, 4) for k in range(45)]


def on_a_grid(flow: str, points: float) -> tuple[float, float]:
    """Without the start of Python."""
    case = spectral.case_named(flow)
    started = time.process_time()
    found = spectral.solve(case, int(points))
    seconds = time.process_time() - started
    exact = spectral.read(accuracy.REFERENCE / f"{flow}.csv")
    return seconds, spectral.relative(found[:, 2:4], exact[:, 2:4])


def as_a_command(flow: str, points: float) -> tuple[float, float]:
    seconds = accuracy.cpu_seconds([accuracy.REFERENCE / "spectral.py", "solve",
                                    accuracy.REFERENCE / f"{flow}.json", points])
    return seconds, on_a_grid(flow, points)[1]


def with_particles(build: Path, flow: str, spacing: float) -> tuple[float, float]:
    return accuracy.measure(build, flow, "regridded", spacing)[:2]


def past_the_cylinder(build: Path, spacing: float) -> tuple[float, float]:
    case = spectral.case_named("cylinder")
    forces = build / "figures/forces.csv"
    seconds = accuracy.cpu_seconds([build / "examples/simulate", *ellipse.arguments(case),
                                    "--scheme", "regridded", "--spacing", spacing,
                                    "--forces", forces])
    exact = ellipse.read(accuracy.REFERENCE / "cylinder.csv")
    return seconds, ellipse.error(exact, ellipse.read(forces))


def race(name: str, run: Run, resolutions: Iterable[float], goals: Iterable[float]) -> None:
    """The coarsest resolution that meets each goal, with the median of three times."""
    untried = iter(resolutions)
    error = np.inf
    for goal in goals:
        while error > goal:
            resolution = next(untried)
            seconds, error = run(resolution)
        times = sorted([seconds, run(resolution)[0], run(resolution)[0]])
        print(f"{name:22} to {goal:.1e}: {times[1]:6.2f} s at {resolution}, with {error:.1e}",
              flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build directory")
    build = parser.parse_args().build
    (build / "figures").mkdir(exist_ok=True)
    for flow, goals in ("merger", (1e-4, 1e-5)), ("filaments", (1e-4,)):
        race(f"{flow}, spectral", partial(on_a_grid, flow), GRIDS, goals)
        race(f"{flow}, spectral.py", partial(as_a_command, flow), GRIDS, goals)
        race(f"{flow}, regridded", partial(with_particles, build, flow), SPACINGS, goals)
    race("cylinder, regridded", partial(past_the_cylinder, build),
         (0.05, 0.045, 0.042, 0.04, 0.038, 0.035, 0.03, 0.027, 0.024, 0.022, 0.02, 0.018),
         (5e-3, 1.2e-3))


if __name__ == "__main__":
    main()
