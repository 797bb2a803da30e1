#!/usr/bin/python3
"""Forces on bodies with sharp edges, against another solver and under refinement."""
import argparse
from pathlib import Path

import studies

import ellipse  # These two are found through studies.
import spectral

PLATES = {"plate": (0.09, 0.064, 0.045, 0.032, 0.0225), "inclined": (0.035, 0.0245, 0.0173, 0.012)}
HOVERING = "ellipse:0.5,0.06 angle=90 surge=1.4,0.25,90 pitch=45,0.25,180"


def simulate(build: Path, spacing: float, *arguments: object) -> tuple[Path, str]:
    """Returns the file of forces, and the cost on one thread."""
    forces = build / "figures/edges.csv"
    seconds = studies.run(build / "examples/simulate", *arguments, "--spacing", spacing,
                          "--coarsen", 0.05, "--forces", forces).seconds
    return forces, f"h = {spacing:<6} {len(ellipse.read(forces)):4} steps {seconds:5.1f} s"


def plates(build: Path) -> None:
    for name, spacings in PLATES.items():
        exact = ellipse.read(studies.REFERENCE / f"{name}.csv")
        flow = ellipse.arguments(spectral.case_named(name))
        runs: list[tuple[float, list[str]]] = [(spacing, []) for spacing in spacings]
        runs.append((spacings[2], ["--no-refine-edges"]))
        for spacing, options in runs:
            file, cost = simulate(build, spacing, *flow, *options)
            forces = ellipse.read(file)
            print(f"{name:8} {cost}: error {ellipse.error(exact, forces):.1e}, "
                  f"roughness {ellipse.roughness(forces):.1e}", *options, flush=True)


def coefficients(build: Path, body: str, viscosity: float, spacing: float, end: float) -> None:
    file, cost = simulate(build, spacing, "--body", body, "--stream", "1,0",
                          "--viscosity", viscosity, "--end-time", end, "--keep-symmetry")
    last = studies.table(file)[-1]
    print(f"{body:34} {cost}: drag {2 * last['fx']:.5f}, lift {2 * last['fy']:.5f}, "
          f"friction drag {2 * last['friction_fx']:.5f}", flush=True)


def square(build: Path) -> None:
    for spacing in 0.09, 0.064, 0.045, 0.032, 0.0225:
        coefficients(build, "rectangle:1,1", 0.01, spacing, 2)
    coefficients(build, "rectangle:1,1 at=0.011,0.017", 0.01, 0.045, 2)


def airfoil(build: Path) -> None:
    coefficients(build, "naca:2412 angle=-4 at=0.003,0.009", 1e-3, 0.02, 10)
    for spacing in 0.02, 0.014, 0.01:
        coefficients(build, "naca:2412 angle=-4", 1e-3, spacing, 10)


def hovering(build: Path) -> None:
    choices: list[list[str]] = [[], ["--no-refine-edges"]]
    for options in choices:
        file, cost = simulate(build, 0.04, "--body", HOVERING, "--viscosity", 0.0293215,
                              "--end-time", 4, *options)
        print(f"hovering {cost}: roughness {ellipse.roughness(ellipse.read(file)):.1e}", *options,
              flush=True)


def main() -> None:
    named = {study.__name__: study for study in (plates, square, hovering, airfoil)}
    options = studies.parse(argparse.ArgumentParser(description=__doc__), named)
    for name in options.names:
        named[name](options.build)


if __name__ == "__main__":
    main()
