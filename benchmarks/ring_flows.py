#!/usr/bin/python3
"""A vortex ring, and two that collide, against the spectral solver."""
import argparse
from pathlib import Path

import studies

import rings
import spectral

SPACINGS = {"ring": (0.2, 0.14, 0.1), "collision": (0.14,)}


def measure(build: Path, name: str, spacing: float) -> None:
    case, end = spectral.case_named(name), build / "figures/end.csv"
    cost = studies.run(build / "examples/vortex_rings",
                       *rings.arguments(case, spacing, build / "figures/start.csv"),
                       "--output", end)
    cloud = rings.read(end)
    error = rings.error(case, rings.read(studies.REFERENCE / f"{name}.csv"), cloud)
    print(f"{name}, h = {spacing}, N = {len(cloud)}, {cost.seconds:.0f} s: {error:.2e}", flush=True)


if __name__ == "__main__":
    options = studies.parse(argparse.ArgumentParser(description=__doc__), SPACINGS)
    for chosen in options.names:
        for each in SPACINGS[chosen]:
            measure(options.build, chosen, each)
