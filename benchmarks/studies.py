"""What the studies that run simulate have in common."""
import argparse
import os
import subprocess
import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

REFERENCE = Path(__file__).resolve().parents[1] / "tests/reference"
sys.path.insert(0, str(REFERENCE))


@dataclass
class Cost:
    seconds: float
    megabytes: float


def run(*command: object, threads: int = 1) -> Cost:
    words = [str(word) for word in command]
    start = time.perf_counter()
    child = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                             env={**os.environ, "OMP_NUM_THREADS": str(threads)})
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"this failed: {' '.join(words)}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1000)


def table(path: Path) -> Any:
    return np.genfromtxt(path, delimiter=",", names=True, ndmin=1)


def parse(parser: argparse.ArgumentParser, names: Iterable[str]) -> argparse.Namespace:
    """Adds the `build` directory, and the `names` of the studies to run. It makes build/figures."""
    parser.add_argument("build", type=Path, help="the build directory")
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(names)}; by default all")
    options = parser.parse_intermixed_args()
    if unknown := set(options.names) - set(names):
        parser.error(f"no study is called {unknown.pop()}")
    options.names = options.names or list(names)
    (options.build / "figures").mkdir(exist_ok=True)
    return options
