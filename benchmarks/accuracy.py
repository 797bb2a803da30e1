#!/usr/bin/python3
"""Plots the error against the CPU time of the schemes on the reference flows."""
import argparse
import os
import resource
import subprocess
import sys
from pathlib import Path

import matplotlib.pyplot as plt

REFERENCE = Path(__file__).resolve().parents[1] / "tests/reference"
sys.path.insert(0, str(REFERENCE))
import spectral  # noqa: E402

FLOWS = {"merger": "merger, Re 500", "dipole": "unequal dipole, Re 1000",
         "viscous": "mixed signs, Re 50", "filaments": "filaments, Re 10,000"}
SPACINGS = {"paper": (0.1, 0.07, 0.05), "positive": (0.1, 0.07, 0.05, 0.035, 0.025),
            "accurate": (0.1, 0.07, 0.05, 0.035, 0.025),
            "regridded": (0.1, 0.07, 0.05, 0.035, 0.025)}
# The radius of each scheme's blobs in spacings, and their order.
BLOBS = {"paper": (3, 2), "positive": (2, 6), "accurate": (2, 6), "regridded": (1.4, 6)}


def cpu_seconds(command: list[object]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([str(word) for word in command], check=True, capture_output=True,
                   env=os.environ | {"OMP_NUM_THREADS": "1"})
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure(build: Path, flow: str, scheme: str, spacing: float) -> tuple[float, float, float]:
    case = spectral.case_named(flow)
    start, end = build / "figures/start.csv", build / "figures/end.csv"
    spectral.write_particles(start, spectral.particles(case, spacing))
    seconds = cpu_seconds([build / "examples/simulate", start, "--scheme", scheme, "--spacing",
                           spacing, "--viscosity", case["viscosity"], "--end-time",
                           case["end_time"], "--output", end])
    known = case, spectral.read(REFERENCE / f"{flow}.csv"), spectral.read(end)
    radius, order = BLOBS[scheme]
    error, raw = spectral.error(*known), spectral.unsmoothed_error(*known, radius * spacing, order)
    return seconds, error, raw


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build directory")
    build = parser.parse_args().build
    (build / "figures").mkdir(exist_ok=True)
    figure, axes = plt.subplots(2, len(FLOWS), figsize=(13, 6.4), sharex="col", sharey=True,
                                layout="constrained")
    for column, (flow, title) in zip(axes.T, FLOWS.items()):
        for scheme, spacings in SPACINGS.items():
            seconds, *errors = zip(*(measure(build, flow, scheme, h) for h in spacings))
            for h, time, smoothed, raw in zip(spacings, seconds, *errors):
                print(f"{flow:10} {scheme:9} h = {h:<6} {time:7.2f} s  error {smoothed:.1e}, "
                      f"unsmoothed {raw:.1e}", flush=True)
            for axis, error in zip(column, errors):
                axis.loglog(seconds, error, "o-", label=scheme)
                axis.grid(True, alpha=0.3)
        column[0].set_title(title)
        column[1].set_xlabel("CPU seconds")
    axes[0, 0].set_ylabel("velocity error, smoothed")
    axes[1, 0].set_ylabel("velocity error, unsmoothed")
    axes[0, 0].legend()
    figure.savefig(build / "figures/accuracy.png", dpi=90)
    print("Wrote", build / "figures/accuracy.png")


if __name__ == "__main__":
    main()
