#!/usr/bin/python3
"""Forces on started bodies against another solver, and a dipole that hits a wall."""
import argparse
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT / "tests/reference"), str(ROOT / "examples")]
import ellipse  # noqa: E402
import plot  # noqa: E402
import spectral  # noqa: E402
import wall_dipole  # noqa: E402

SPACINGS = {"regridded": (0.06, 0.04, 0.03, 0.02), "accurate": (0.03,), "positive": (0.03,)}


def simulate(build: Path, *arguments: object) -> None:
    subprocess.run([str(word) for word in (build / "examples/simulate", *arguments)],
                   cwd=build / "figures", check=True, capture_output=True)


def started_body(build: Path, scheme: str, name: str, spacing: float) -> None:
    reference = ROOT / "tests/reference" / name
    case = spectral.case_named(name)
    simulate(build, *ellipse.arguments(case), "--scheme", scheme, "--spacing", spacing,
             "--forces", "forces.csv", "--wall", "wall.csv")
    forces = ellipse.read(build / "figures/forces.csv")
    error = ellipse.error(ellipse.read(reference.with_suffix(".csv")), forces)
    wall = ""
    if name == "cylinder":
        errors = ellipse.wall_errors(f"{reference}_wall.csv", build / "figures/wall.csv")
        wall = ", wall vorticity {:.1e}, pressure {:.1e}".format(*errors)
    print(f"{scheme:9} {name:8} h = {spacing:<5} force {error:.1e}, "
          f"scatter {ellipse.scatter(forces):.1e}{wall}", flush=True)


def airfoil(build: Path) -> None:
    simulate(build, "--body", "naca:0012 angle=-10", "--stream", "1,0", "--viscosity", 1e-3,
             "--spacing", 0.01, "--end-time", 1.5, "--scheme", "regridded",
             "--forces", "airfoil.csv", "--output", "airfoil.vtp")
    print(f"NACA 0012: scatter {ellipse.scatter(ellipse.read(build / 'figures/airfoil.csv')):.1e}")


def dipole(build: Path, spacing: float) -> None:
    folder = build / "figures"
    spectral.write_particles(folder / "dipole.csv", wall_dipole.particles(spacing))
    simulate(build, "dipole.csv", *wall_dipole.ARGUMENTS,
             "--spacing", spacing, "--scheme", "regridded", "--end-time", 0.36,
             "--checkpoint", "dipole.checkpoint")
    simulate(build, "--resume", "dipole.checkpoint", "--end-time", 0.38,
             "--snapshots", "dipole.pvd", "--snapshot-every", 0.002)
    frames = ((time, plot.read_snapshot(file))
              for time, file in plot.read_series(folder / "dipole.pvd") if time > 0.36)
    peak, time = max((s["circulation"] @ s["vorticity"] / 2, time) for time, s in frames)
    print(f"dipole h = {spacing}: enstrophy peaks at {peak:.1f} at t = {time:.3f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build directory")
    build = parser.parse_args().build.resolve()
    (build / "figures").mkdir(exist_ok=True)
    for scheme, spacings in SPACINGS.items():
        for name in "cylinder", "ellipse", "thin":
            for spacing in spacings:
                started_body(build, scheme, name, spacing)
    airfoil(build)
    for spacing in 0.01, 0.004:
        dipole(build, spacing)


if __name__ == "__main__":
    main()
