#!/usr/bin/python3
"""Heated cylinders, a plate and a cavity against their references, and the cost of heat."""
import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import studies

import ellipse
import heat
import spectral


def simulate(build: Path, *arguments: object) -> tuple[Any, Any]:
    """The tables of --forces and --wall."""
    forces, wall = build / "figures/forces.csv", build / "figures/wall.csv"
    studies.run(build / "examples/simulate", *arguments, "--forces", forces, "--wall", wall)
    return studies.table(forces), studies.table(wall)


def started(build: Path) -> None:
    for spacing in 0.06, 0.03, 0.015:
        forces, _ = simulate(build, *heat.started_arguments(spectral.case_named("heated")),
                             "--spacing", spacing, "--coarsen", 0.05)
        print(f"started cylinder, h = {spacing}: {heat.started_error(forces):.1e}", flush=True)


def others(build: Path) -> None:
    """The conformal solver gives their references, to t = 1."""
    cylinder = spectral.case_named("heated") | {"end_time": 1}
    plate = cylinder | {"semi_axes": [0.5, 0.002], "angle": 20, "reach": 4.5}
    for name, case, spacings in (("Pr 0.1", cylinder | {"diffusivity": 0.1}, (0.06,)),
                                 ("Pr 10", cylinder | {"diffusivity": 0.001}, (0.02, 0.015)),
                                 ("plate", plate, (0.045, 0.03))):
        known = ellipse.Flow(case, 112, 256, 0.001).heat()
        for spacing in spacings:
            forces, _ = simulate(build, *heat.started_arguments(case), "--spacing", spacing,
                                 "--coarsen", 0.05)
            print(f"{name}, h = {spacing}: {heat.started_error(forces, known):.1e}", flush=True)


def steady(build: Path) -> None:
    forces, _ = simulate(build, *heat.CYLINDER_ARGUMENTS, "--spacing", 0.07)
    nusselt = forces["heat_0"][-1] / (np.pi * heat.CYLINDER_DIFFUSIVITY)
    print(f"cylinder at Re 40: Nu = {nusselt:.4f} ({nusselt / heat.CYLINDER_NUSSELT - 1:+.2%})")


def cavity(build: Path) -> None:
    for rayleigh, known in heat.CAVITY_NUSSELT.items():
        hot, cold = heat.cavity_nusselt(
            simulate(build, *heat.cavity_arguments(rayleigh), "--spacing", 0.025)[1])
        print(f"cavity at Ra {rayleigh:.0e}: Nu = {hot:.5f} ({hot / known - 1:+.2%}), "
              f"and {cold:.5f} on the cold side", flush=True)


def cost(build: Path) -> None:
    """With Pr 1 and little buoyancy, both runs have the same steps and nearly the same cloud."""
    start = build / "figures/start.csv"
    merger = spectral.particles(spectral.case_named("merger"), 0.025)
    np.savetxt(start, merger[:, [0, 1, 2, 2]], delimiter=",", header="x,y,gamma,heat", comments="")
    flows: dict[str, Callable[[str], list[object]]] = {
        "cylinder": lambda keys: ["--body", f"circle:1{keys}", "--stream", "1,0", "--spacing", 0.04,
                                  "--end-time", 3],
        "merger": lambda _: [start, "--spacing", 0.025, "--end-time", 1, "--scheme", "regridded"],
        "merger, positive": lambda _: [start, "--spacing", 0.025, "--end-time", 1, "--scheme",
                                       "positive"]}
    for name, flow in flows.items():
        command = build / "examples/simulate", "--viscosity", 0.014
        seconds = np.array([(studies.run(*command, *flow("")).seconds,
                             studies.run(*command, *flow(" temperature=1"), "--diffusivity", 0.014,
                                         "--buoyancy", "0,1e-6").seconds) for _ in range(5)])
        without, heated = seconds.min(axis=0)
        print(f"{name}: {heated:.2f} s with heat, {heated / without:.2f} times that without")


STUDIES = {study.__name__: study for study in (started, others, steady, cavity, cost)}

if __name__ == "__main__":
    options = studies.parse(argparse.ArgumentParser(description=__doc__), STUDIES)
    for chosen in options.names:
        STUDIES[chosen](options.build)
