#!/usr/bin/python3
"""Long wakes against published figures. Lengths are in diameters or chords, and the stream is 1."""
import argparse
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT / "tests/reference"), str(ROOT / "examples")]
import plot  # noqa: E402
import shedding  # noqa: E402


def table(path: Path) -> Any:
    return np.genfromtxt(path, delimiter=",", names=True)


def steady_wake(folder: Path) -> dict[str, float]:
    grid, wall = plot.read_snapshot(folder / "grid.vti"), table(folder / "wall.csv")
    axis = (np.abs(grid["position"][:, 1]) < 1e-9) & (grid["position"][:, 0] > 0.6)
    end = shedding.rising_zeros(grid["position"][axis, 0], grid["velocity"][axis, 0])[-1]
    upper = wall[wall["y"] > 0.1][::-1]
    separation = shedding.rising_zeros(np.degrees(np.arctan2(upper["y"], -upper["x"])),
                                       upper["vorticity"])[0]
    return {"wake length": end - 0.5, "separation": separation}


def draw_started_drag(folder: Path, curve: Path | None) -> None:
    forces = table(folder / "forces.csv")
    figure: Any = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(2 * forces["time"], 2 * forces["fx"], label="vortlet")
    if curve:
        axes.plot(*np.loadtxt(curve).T, "k.", markersize=3, label=curve.name)
    axes.set(xlabel="Ut/R", ylabel="drag coefficient", ylim=(0, 2), title="cylinder, Re 3000")
    axes.legend()
    figure.savefig(folder / "drag.png", dpi=100)
    print(folder / "drag.png")


def run(build: Path, name: str, curve: Path | None) -> None:
    folder = build / "figures" / name
    folder.mkdir(parents=True, exist_ok=True)
    started = time.monotonic()
    subprocess.run([str(word) for word in (
        build / "examples/simulate", *shedding.arguments(name), "--forces", "forces.csv",
        "--wall", "wall.csv", "--output", "end.csv", "--grid", "grid.vti",
        "--grid-box", "-1,-1.5,6,1.5", "--grid-spacing", 0.0125)],
        cwd=folder, check=True, stdout=subprocess.DEVNULL)
    print(f"{name}: {time.monotonic() - started:.0f} s, "
          f"{len(table(folder / 'end.csv'))} particles at the end")
    found = shedding.coefficients(table(folder / "forces.csv"))
    found |= steady_wake(folder) if name == "re40" else {}
    for quantity, value in shedding.PUBLISHED[name].items():
        print(f"  {quantity} {found[quantity]:.4g}, published {value}: "
              f"{found[quantity] / value - 1:+.1%}", flush=True)
    if name == "re3000":
        draw_started_drag(folder, curve)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build directory")
    parser.add_argument("names", nargs="*", metavar="NAME",
                        help=f"of {', '.join(shedding.RUNS)} [all]")
    parser.add_argument("--curve", type=Path, help="Ut/R and the drag at Re 3000, to draw beside")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.names) - set(shedding.RUNS):
        parser.error(f"there is no run {unknown.pop()}")
    for name in arguments.names or shedding.RUNS:
        run(arguments.build.resolve(), name, arguments.curve)


if __name__ == "__main__":
    main()
