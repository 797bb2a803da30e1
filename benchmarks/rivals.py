#!/usr/bin/python3
"""Error against CPU time for the rival schemes and for ours, and what splitting costs."""
import argparse
import math
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import accuracy
import numpy as np
from matplotlib.figure import Figure

sys.path.insert(0, str(accuracy.REFERENCE))
import spectral  # noqa: E402

Curve = list[tuple[float, float]]

OURS = ("positive", "accurate", "regridded")
# Each rival's programs, with the longest νΔt/h² that each can take.
RIVALS = {"split redistribution": {"vrm": 0.2}, "the same by least squares": {"nnls": 0.2},
          "strength exchange": {"pse": 0.4},
          "corrected exchange": {"dc_pse2": 0.4, "dc_pse4": 0.3},
          "core spreading": {"narrow_cores": 0.3, "wide_cores": 0.3},
          "random walk": {"random_walk": math.inf}}
SPACINGS = [0.1 / 2**(k / 2) for k in range(7)]
MOST_SECONDS = 1.0  # A run that takes longer is the last of its series.


@dataclass
class Flow:
    title: str
    case: dict[str, Any]
    exact: spectral.Array
    speed: float


def flows() -> list[Flow]:
    """The vortex is the paper's, but starts with a core: strength exchange needs a field."""
    merger = spectral.case_named("merger")
    solution = spectral.read(accuracy.REFERENCE / "merger.csv")
    vortex: dict[str, Any] = merger | {"vortices": [[0, 0, 2 * np.pi, 0.2]], "viscosity": 0.02,
                                       "end_time": 1}
    width = np.sqrt(0.2**2 + 4 * 0.02 + vortex["smoothing"]**2)
    probes = solution[:, :2]
    closed_form = spectral.blob_velocity(vortex, np.array(vortex["vortices"]), probes, width)
    return [Flow("Lamb-Oseen, Re 314", vortex, np.hstack([probes, closed_form]), 3.2),
            Flow("merger, Re 500", merger, solution, 0.65)]


def measure(build: Path, flow: Flow, method: str, spacing: float,
            step: float | None = None) -> tuple[float, float]:
    """The CPU seconds, as the better of two runs, and the error."""
    start, end = build / "figures/start.csv", build / "figures/end.csv"
    spectral.write_particles(start, spectral.particles(flow.case, spacing))
    viscosity, end_time = flow.case["viscosity"], flow.case["end_time"]
    steps = math.ceil(end_time / step) if step else None
    if method in OURS:
        command = [build / "examples/simulate", start, "--scheme", method, "--spacing", spacing,
                   "--viscosity", viscosity, "--end-time", end_time, "--output", end,
                   *(["--time-step", end_time / steps] if steps else [])]
    else:
        command = [build / "benchmarks/rivals_study", method, start, end, spacing, viscosity,
                   end_time, steps]
    seconds = min(accuracy.cpu_seconds(command) for _ in range(2))
    error = spectral.error(flow.case, flow.exact, spectral.read(end))
    print(f"{flow.title:18} {method:14} h = {spacing:.4f}, {steps or 'its own':>7} steps: "
          f"{seconds:5.2f} s, {error:.1e}", flush=True)
    return seconds, error


def step_for(flow: Flow, spacing: float, viscous: float, courant: float) -> float:
    return float(min(viscous * spacing**2 / flow.case["viscosity"], courant * spacing / flow.speed))


def refine(build: Path, flow: Flow, method: str, viscous: float = 0, courant: float = 0) -> Curve:
    points: Curve = []
    for spacing in SPACINGS:
        try:
            points.append(measure(build, flow, method, spacing,
                                  step_for(flow, spacing, viscous, courant)))
        except subprocess.CalledProcessError as failure:
            print(f"{flow.title:18} {method:14} h = {spacing:.4f} failed: {failure.stderr!r}")
        if points and points[-1][0] > MOST_SECONDS:
            break
    return points


def best_of(points: Curve) -> Curve:
    """Those that no quicker run beats."""
    front: Curve = []
    for seconds, error in sorted(points):
        if error < (front[-1][1] if front else 1):
            front.append((seconds, error))
    return front


def draw_race(axes: Any, build: Path, flow: Flow) -> None:
    for name, programs in RIVALS.items():
        points = [point for method, viscous in programs.items() for courant in (0.7, 1.4, 2.8)
                  for point in refine(build, flow, method, viscous, courant)]
        axes.loglog(*zip(*best_of(points)), ".-", label=name)
    for scheme, style in zip(OURS, ("o:", "s--", "D-")):
        axes.loglog(*zip(*best_of(refine(build, flow, scheme))), style, color="black",
                    markersize=4, label=f"vortlet: {scheme}")
    axes.set(title=flow.title, xlabel="CPU seconds")


def draw_splitting(axes: Any, build: Path, flow: Flow) -> None:
    steps, spacing = (0.08, 0.04, 0.02), 0.035
    for method, name, style in (("lie", "regridded, split by Lie", "C8v-"),
                                ("strang", "regridded, split by Strang", "C9^-"),
                                ("regridded", None, "kD-")):
        axes.loglog(steps, [measure(build, flow, method, spacing, step)[1] for step in steps],
                    style, markersize=4, label=name)
    axes.set(title=f"merger at h = {spacing}", xlabel="step")
    axes.set_xticks(steps, map(str, steps))
    axes.set_xticks([], minor=True)


def check(build: Path) -> None:
    """Each rival must solve the closed form, and do better with a finer spacing."""
    vortex = flows()[0]
    for programs in *RIVALS.values(), {"lie": 0.1, "strang": 0.1}:
        for method, viscous in programs.items():
            coarse, fine = (measure(build, vortex, method, h, step_for(vortex, h, viscous, 1.4))[1]
                            for h in (0.1, 0.05))
            bound = 0.1 if method == "random_walk" else 0.01
            # Narrow cores start at the error of their sampling, which does not depend on h.
            if not (fine < bound and (fine < 0.8 * coarse or method == "narrow_cores")):
                sys.exit(f"{method} does not converge")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build directory")
    parser.add_argument("--check", action="store_true", help=check.__doc__)
    arguments = parser.parse_args()
    build = arguments.build
    (build / "figures").mkdir(exist_ok=True)
    if arguments.check:
        return check(build)
    figure: Any = Figure(figsize=(13, 4.4), layout="constrained")
    panels = figure.subplots(1, 3, sharey=True, width_ratios=(3, 3, 2))
    for axes, flow in zip(panels, flows()):
        draw_race(axes, build, flow)
    draw_splitting(panels[2], build, flows()[1])
    for axes in panels:
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("velocity error, smoothed")
    lines = [line for axes in panels[1:] for line in axes.lines if line.get_label()[0] != "_"]
    panels[2].legend(handles=lines, loc="upper left", bbox_to_anchor=(1.02, 1))
    figure.savefig(build / "figures/rivals.png", dpi=90)
    print("Wrote", build / "figures/rivals.png")


if __name__ == "__main__":
    main()
