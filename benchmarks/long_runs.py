#!/usr/bin/python3
"""The cost of whole runs: a shedding cylinder, many free bodies, and long walls."""
import argparse
from pathlib import Path

import numpy as np
import studies

import shedding  # It is found through studies.


def simulate(program: Path, folder: Path, *arguments: object, threads: int = 1) -> studies.Cost:
    return studies.run(program, *arguments, "--scheme", "regridded", "--coarsen", 0.1,
                       "--forces", folder / "forces.csv", threads=threads)


def race(programs: list[Path], folder: Path) -> None:
    """The programs take turns, so that a busy host slows them alike."""
    for spacing, threads in (0.08, 1), (0.07, 1), (0.06, 1), (0.06, 2):
        for program in programs:
            run = simulate(program, folder, "--body", "circle:0.5", "--stream", "1,0",
                           "--viscosity", 0.01, "--spacing", spacing, "--end-time", 80,
                           threads=threads)
            found = shedding.coefficients(studies.table(folder / "forces.csv"))
            errors = ", ".join(f"{name} {found[name] / value - 1:+.1%}"
                               for name, value in shedding.PUBLISHED["re100"].items())
            print(f"{program}: h = {spacing}, {threads} threads, {run.seconds:.1f} s, {errors}",
                  flush=True)


def bodies(programs: list[Path], folder: Path) -> None:
    for count in 2, 20, 200:
        side = int(np.ceil(np.sqrt(count)))
        places = [(2 * (k % side) + k // side % 2, 2 * (k // side)) for k in range(count)]
        discs = [word for x, y in places for word in ("--body", f"circle:0.5 density=2 at={x},{y}")]
        run = simulate(programs[0], folder, *discs, "--gravity", "0,-1", "--viscosity", 0.01,
                       "--spacing", 0.06, "--time-step", 0.01, "--end-time", 0.34)
        print(f"{count} free cylinders: {run.seconds:.2f} s, "
              f"{run.seconds / count:.3f} s a body", flush=True)


def walls(programs: list[Path], folder: Path) -> None:
    for count in 1000, 10_000, 100_000:
        run = simulate(programs[0], folder, "--body", f"circle:{count * 0.06 / (2 * np.pi)}",
                       "--stream", "1,0", "--viscosity", 0.01, "--spacing", 0.06,
                       "--time-step", 0.01, "--end-time", 0.01)
        print(f"{count} wall particles, the set-up and one step: {run.seconds:.1f} s, "
              f"{run.megabytes:.0f} MB", flush=True)


def main() -> None:
    named = {study.__name__: study for study in (race, bodies, walls)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="another build of simulate, for the race")
    options = studies.parse(parser, named)
    programs = [options.build / "examples/simulate", *filter(None, [options.against])]
    for name in options.names:
        named[name](programs, options.build / "figures")


if __name__ == "__main__":
    main()
