#!/usr/bin/python3
"""Schäfer and Turek's channel and the lid-driven cavity, against their published figures."""
import argparse
import sys
from pathlib import Path

import studies

sys.path.insert(0, str(studies.REFERENCE.parents[1] / "examples"))
import channels  # noqa: E402
import plot  # noqa: E402

SPACINGS = {"2D-1": (0.005, 0.0035), "2D-2": (0.007, 0.005, 0.0035), "2D-3": (0.0035,),
            "cavity": (0.0167,)}


def measure(build: Path, name: str, spacing: float) -> None:
    forces, wall, grid = (build / "figures" / file for file in ("forces.csv", "wall.csv", "f.vti"))
    cost = studies.run(build / "examples/simulate", *channels.arguments(name), "--spacing", spacing,
                       "--forces", forces, "--wall", wall, "--grid", grid, "--grid-box", "0,0,1,1",
                       "--grid-spacing", 0.002)
    found = (channels.main_vortex(plot.read_snapshot(grid)) if name == "cavity"
             else channels.coefficients(name, studies.table(forces), studies.table(wall)))
    print(f"{name}, h = {spacing}, {cost.seconds:.0f} s: {channels.compared(name, found)}",
          flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spacing", type=float, help="one spacing, in place of the study's")
    options = studies.parse(parser, SPACINGS)
    for name in options.names:
        for spacing in [options.spacing] if options.spacing else SPACINGS[name]:
            measure(options.build, name, spacing)


if __name__ == "__main__":
    main()
