#!/usr/bin/python3
"""simulate --reynolds with its defaults, against published or refined coefficients."""
import argparse
import json
import subprocess
from pathlib import Path

import studies

import shedding

# The shape, the Reynolds number and the angle of attack.
FLOWS = {"re20": ("circle:0.5", 20, 0), "re40": ("circle:0.5", 40, 0),
         "re100": ("circle:0.5", 100, 0), "re200": ("circle:0.5", 200, 0),
         "naca0": ("naca:0012", 1000, 0), "naca10": ("naca:0012", 1000, 10),
         "square": ("rectangle:1,1", 100, 0)}
# The keys of each figure in the summary, and of its error.
KEYS = {"drag": ("drag_coefficient", "drag_error"), "lift": ("lift_coefficient", "lift_error"),
        "frequency": ("strouhal", "strouhal_error"),
        "lift amplitude": ("lift_amplitude", "lift_amplitude_error")}


def summary(build: Path, name: str, *more: object) -> dict[str, float]:
    shape, reynolds, angle = FLOWS[name]
    command = (build / "examples/simulate", "--body", shape, "--reynolds", reynolds,
               "--angle-of-attack", angle, "--json", *more)
    found: dict[str, float] = json.loads(subprocess.run(
        [str(word) for word in command], check=True, capture_output=True).stdout)
    return found


def measure(build: Path, name: str, refine: bool) -> None:
    run = summary(build, name, "--estimate-error")
    print(f"{name}: h = {run['spacing']:.3g}, {run['flow']} by t = {run['time']:.0f}")
    references = {"published": shedding.PUBLISHED.get(name, {})}
    if refine or not references["published"]:
        fine = summary(build, name, "--spacing", run["spacing"] / 1.8, "--coarsen", 0.035)
        references["refined"] = {figure: fine[key] for figure, (key, _) in KEYS.items()
                                 if abs(fine[key]) > 0.01}
    for source, known in references.items():
        for figure in sorted(known.keys() & KEYS.keys()):
            value, error = (run[key] for key in KEYS[figure])
            print(f"  {figure} {value:.4f} ± {error:.4f}, {source} {known[figure]:.4f}: "
                  f"{value / known[figure] - 1:+.1%}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--refine", action="store_true", help="also where figures are published")
    options = studies.parse(parser, FLOWS)
    for chosen in options.names:
        measure(options.build, chosen, options.refine)
