#!/usr/bin/python3
"""Times runs with the default threads against one thread, on an idle machine and on a busy one."""
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CYLINDER = ["--scheme", "regridded", "--body", "circle:0.5", "--stream", "1,0", "--viscosity",
            "0.01", "--end-time", "2", "--spacing"]
VORTEX = ["--spacing", "0.01", "--viscosity", "0.02", "--end-time", "0.5", "--integrator", "imex"]
ROUNDS = 3


def seconds(command: list[str], threads: str | None) -> float:
    environment = {name: value for name, value in os.environ.items() if "OMP_" not in name}
    if threads:
        environment["OMP_NUM_THREADS"] = threads
    start = time.perf_counter()
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def ratio(command: list[str], rivals: int) -> float:
    """The time with the default threads over that on one, while other processes keep cores busy."""
    others = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(rivals)]
    try:
        pairs = [(seconds(command, None), seconds(command, "1")) for _ in range(ROUNDS)]
    finally:
        for other in others:
            other.kill()
            other.wait()
    return sum(pair[0] for pair in pairs) / sum(pair[1] for pair in pairs)


def main() -> None:
    simulate = str(Path(sys.argv[1]) / "examples/simulate")
    cores = os.cpu_count() or 1
    with tempfile.TemporaryDirectory() as folder:
        particle = Path(folder) / "particle.csv"
        particle.write_text("x,y,gamma\n0,0,1\n")
        runs = {"cylinder, h = 0.045": [*CYLINDER, "0.045"],
                "cylinder, h = 0.025": [*CYLINDER, "0.025"],
                "Lamb-Oseen, IMEX": [str(particle), *VORTEX]}
        print(f"Time with the default threads over time on one thread, on {cores} cores.\n")
        print("| run | idle | half of the cores busy | all busy |\n|---|---|---|---|")
        for name, arguments in runs.items():
            ratios = [ratio([simulate, *arguments], rivals) for rivals in (0, cores // 2, cores)]
            print(f"| {name} |", " | ".join(f"{value:.2f}" for value in ratios), "|", flush=True)


if __name__ == "__main__":
    main()
