#!/usr/bin/python3
"""Prints how long three programs take to compile, as multiples of the time of a yardstick."""
import argparse
import os
import resource
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
YARDSTICK = ROOT / "benchmarks/compile/yardstick.cpp"
PROGRAMS = [ROOT / "benchmarks/compile/laplacian.cpp", ROOT / "examples/first_simulation.cpp",
            ROOT / "examples/cylinder.cpp"]
WAYS = {"header-only": ["-O2"],
        "-march=native": ["-O2", "-march=native"],
        "compiled": ["-O2", "-DVORTLET_COMPILED"],
        "compiled, Debug": ["-g", "-DVORTLET_COMPILED"]}


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def seconds_to_compile(source: Path, flags: list[str]) -> float:
    """The CPU time of the compiler."""
    before = children_seconds()
    subprocess.run([os.environ.get("CXX", "g++"), "-std=c++20", "-fopenmp", *flags, "-c",
                    str(source), "-o", os.devnull], check=True)
    return children_seconds() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="each time is the least of these")
    parser.add_argument("--include", default=str(ROOT / "include"), help="the headers to time")
    options = parser.parse_args()
    eigen = subprocess.check_output(["pkg-config", "--cflags", "eigen3"], text=True).split()
    paths = ["-I", options.include, *eigen]

    # The programs take turns, so that a slow minute of the machine does not fall on one of them.
    unit: list[float] = []
    times: dict[tuple[Path, str], list[float]] = {(p, way): [] for p in PROGRAMS for way in WAYS}
    for _ in range(options.rounds):
        for program in PROGRAMS:
            unit.append(seconds_to_compile(YARDSTICK, ["-O2", *paths]))
            for way, flags in WAYS.items():
                times[program, way].append(seconds_to_compile(program, flags + paths))

    print(f"The yardstick takes {min(unit):.2f} s.\n")
    print("| program |", " | ".join(WAYS), "|\n" + "|---" * (1 + len(WAYS)) + "|")
    for program in PROGRAMS:
        ratios = [f"{min(times[program, way]) / min(unit):.1f}" for way in WAYS]
        print(f"| {program.relative_to(ROOT)} |", " | ".join(ratios), "|")


if __name__ == "__main__":
    main()
