#!/usr/bin/python3
"""Reruns the experiments of Kirchhart and Obi's paper and draws its five figures."""
import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "examples"))
import plot  # noqa: E402

EQUATIONS = {"heat": "heat", "navier_stokes": "Navier-Stokes"}
TIMED = {"laplacian/lapack_full": "complete neighbourhoods, LAPACK",
         "laplacian/cold_complete": "complete neighbourhoods",
         "laplacian/cold": "small neighbourhoods", "velocity/fmm_paper": "FMM, p = 16, θ = 0.8"}
Runs = dict[str, list[dict[str, Any]]]


def run_json(*command: object) -> Any:
    return json.loads(subprocess.run(list(map(str, command)), check=True,
                                     stdout=subprocess.PIPE).stdout)


def run_vortex(build: Path, equation: str, spacing: float) -> dict[str, Any]:
    run = run_json(build / f"examples/lamb_oseen_{equation}", "--paper", "--spacing", spacing,
                   "--json", "--output", build / f"figures/{equation}_{spacing}.vtp")
    print(equation, {key: value for key, value in run.items() if key != "scheme"}, flush=True)
    return dict(run)


def draw_against_spacing(axis: Any, runs: Runs, key: str, title: str, slope: int) -> None:
    for (equation, results), style in zip(runs.items(), ("o-", "x--")):
        spacings = np.array([run["spacing"] for run in results])
        values = np.array([run[key] for run in results])
        axis.loglog(spacings, values, style, label=EQUATIONS[equation])
    axis.loglog(spacings, 1.6 * values[-1] * (spacings / spacings[-1]) ** slope, "k:",
                label=f"$h^{{{slope}}}$")
    axis.set_xticks(spacings, [str(h) for h in spacings])
    axis.set_xticks([], minor=True)
    axis.set(title=title, xlabel="h")
    axis.legend()


def draw_velocity(axis: Any, path: Path) -> None:
    snapshot = plot.read_snapshot(path)
    (x, y), (u, v) = snapshot["position"].T, snapshot["velocity"].T
    arrows = axis.quiver(x, y, u, v, np.hypot(u, v), scale=55, width=0.003)
    axis.figure.colorbar(arrows, ax=axis, label="|u|")
    axis.set(title="velocity at the particles, h = 0.04", aspect="equal")


def draw_times(axis: Any, build: Path) -> None:
    results = run_json(build / "benchmarks/vortlet_benchmarks", "--benchmark_format=json",
                       f"--benchmark_filter=^({'|'.join(TIMED)})/")["benchmarks"]
    for family, label in TIMED.items():
        rows = [row for row in results if row["name"].startswith(family + "/")]
        sizes = np.array([int(row["name"].split("/")[-1]) for row in rows])
        axis.loglog(sizes, sizes * [1e-9 * row["ns_per_particle"] for row in rows], "o-",
                    label=label)
    axis.set(title="seconds for one evaluation", xlabel="N", ylim=(None, 50))
    axis.legend(loc="upper left")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build directory")
    parser.add_argument("--fine", action="store_true", help="go down to h = 0.01")
    options = parser.parse_args()
    build = options.build
    (build / "figures").mkdir(exist_ok=True)
    spacings = [0.08, 0.056, 0.04, 0.028, 0.02] + [0.01] * options.fine
    runs = {equation: [run_vortex(build, equation, h) for h in spacings] for equation in EQUATIONS}

    figure, grid = plt.subplots(2, 3, figsize=(13, 8), layout="constrained")
    axes = grid.ravel()
    draw_against_spacing(axes[0], runs, "e_u", "velocity error $e_u$", 2)
    draw_against_spacing(axes[1], runs, "particles", "particles at t = 1", -2)
    draw_against_spacing(axes[2], runs, "angular_momentum_error", "relative error of $I_2$", 3)
    draw_velocity(axes[3], build / "figures/navier_stokes_0.04.vtp")
    draw_times(axes[4], build)
    draw_against_spacing(axes[5], runs, "operator_error", "error without the smoothing", 2)
    figure.savefig(build / "figures/paper.png", dpi=90)
    print("Wrote", build / "figures/paper.png")


if __name__ == "__main__":
    main()
