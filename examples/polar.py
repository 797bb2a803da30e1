#!/usr/bin/env python3
"""Runs simulate at each angle of attack, and writes a table and a plot of the coefficients.

  polar.py --angles 0:10:2 --body naca:0012 --reynolds 1000

All other options go to simulate. After an interruption, the same command goes on where it stopped.
"""

from __future__ import annotations

import argparse
import csv
import hashlib
import json
import math
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

try:
    from matplotlib.figure import Figure
except ImportError as missing:
    # A distribution's packages serve only its own interpreter, which may not be first on the path.
    system = "/usr/bin/python3"
    if __name__ == "__main__" and sys.executable != system and os.path.exists(system):
        os.execv(system, [system, *sys.argv])
    sys.exit(f"polar.py needs Matplotlib: {missing}")

PARTS = "drag", "lift", "moment"
COLUMNS = ("angle", *(f"{part}_coefficient" for part in PARTS), "strouhal",
           *(f"{part}_amplitude" for part in PARTS), "flow", "time")
ERRORS = tuple(f"{name}_error" for name in (*PARTS, "strouhal"))
OWN_OPTIONS = "--angle-of-attack", "--checkpoint", "--resume", "--forces", "--json", "--version"
OUTPUTS = "--output", "--grid", "--wall", "--history", "--snapshots", "--probes", "--tracers"


class Stop(Exception):
    """Its arguments are a message and the exit status."""


def angles_in(text: str) -> list[float]:
    """Numbers, and ranges FIRST:LAST:STEP, between commas."""
    angles: list[float] = []
    for part in text.split(","):
        try:
            numbers = [float(word) for word in part.split(":")]
            first, last, step = numbers if len(numbers) > 1 else (*numbers, *numbers, 1)
        except ValueError:
            first = last = step = math.nan
        if not (math.isfinite(step) and step != 0 and 0 <= (last - first) / step <= 1000):
            raise argparse.ArgumentTypeError(
                f"'{part}' is neither a number nor FIRST:LAST:STEP with up to 1000 steps")
        angles += [first + k * step for k in range(int((last - first) / step + 1e-9) + 1)]
    return sorted({round(angle, 9) + 0.0 for angle in angles})


def find_simulate() -> str:
    here = Path(__file__).resolve().parent
    build = Path(os.environ.get("VORTLET_BUILD_DIR", here.parent / "build"))
    for program in f"{here}/vortlet-simulate", f"{build}/examples/simulate", "vortlet-simulate":
        if shutil.which(program):
            return program
    raise Stop("simulate is not built: run examples/run.sh, or name it with --simulate", 2)


def replace_file(path: Path, text: str) -> None:
    """An interruption leaves the old file or the new one."""
    partial = path.with_name(path.name + ".partial")
    partial.write_text(text)
    partial.replace(path)


def values_in_config(options: list[str]) -> list[tuple[str, str]]:
    """The quoted values in the file of --config, each with its key as an option."""
    if "--config" not in options[:-1]:
        return []
    data = Path(options[options.index("--config") + 1]).read_bytes()
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8", "replace")
    key, values = "", []
    for new_key, double, single in re.findall(r"#.*|([\w-]+)\s*=|\"(.*?)\"|'(.*?)'", text):
        key = new_key or key
        if double or single:
            values.append((f"--{key}", double or single))
    return values


def with_own_outputs(options: list[str], stem: str) -> list[str]:
    """Each angle writes its files into the folder, under names that start with the stem."""
    def renamed(path: str) -> str:
        return f"{stem}_{Path(path).name}"

    words = [renamed(word) if before in OUTPUTS else word
             for before, word in zip(["", *options], options)]
    for key, value in values_in_config(options):
        if key in OUTPUTS and key not in words:
            words += [key, renamed(value)]
    return words


def require_same_flow(folder: Path, options: list[str]) -> None:
    """The results in the folder must be of these options, and of the files that they name."""
    # The name of a shape may be followed by keys.
    names = [re.sub(r"(\s+\w+=\S*)+\s*$", "", value)
             for key, value in [*zip(["", *options], options), *values_in_config(options)]
             if key not in (*OUTPUTS, *OWN_OPTIONS)]
    contents = {name: hashlib.sha256(Path(name).read_bytes()).hexdigest()
                for name in sorted(set(names)) if os.path.isfile(name)}
    record, flow = folder / "flow.json", {"options": options, "files": contents}
    has_results = any(folder.glob("angle_*.json")) or any(folder.glob("angle_*.checkpoint"))
    if has_results and (not record.exists() or json.loads(record.read_text()) != flow):
        raise Stop(f"'{folder}' holds the results of other options or of another shape: "
                   "remove it, or give another --folder", 2)
    replace_file(record, json.dumps(flow))


def run_to_its_end(command: list[str]) -> tuple[int, str]:
    """On a signal, simulate gets the time to write its checkpoint."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        before = {number: signal.signal(number, lambda *_: child.terminate())
                  for number in (signal.SIGINT, signal.SIGTERM)}
        output = child.communicate()[0]
        for number, handler in before.items():
            signal.signal(number, handler)
    return child.returncode, output


def result_at(angle: float, simulate: str, options: list[str], folder: Path) -> dict[str, Any]:
    """It is empty if the run has failed."""
    stem = f"{folder}/angle_{angle:.12g}"
    result, checkpoint = Path(stem + ".json"), Path(stem + ".checkpoint")
    if not result.exists():
        print(f"angle {angle:g}", file=sys.stderr, flush=True)
        status, output = run_to_its_end([
            simulate, *with_own_outputs(options, stem), f"--angle-of-attack={angle!r}", "--json",
            "--forces", stem + ".csv", "--checkpoint", str(checkpoint),
            *(() if "--checkpoint-every" in options else ("--checkpoint-every", "500")),
            *(("--resume", str(checkpoint)) if checkpoint.exists() else ())])
        if status == 1:
            return {}
        if status > 0:
            raise Stop("simulate has refused these options", status)
        if status < 0 or not json.loads(output)["finished"]:
            raise Stop("the polar was interrupted, and the same command goes on with it", 130)
        if "drag_coefficient" not in json.loads(output):
            raise Stop("there are no coefficients: give a --body and --reynolds", 2)
        replace_file(result, output)
    return {"angle": angle, **json.loads(result.read_text())}


def write_table(rows: list[dict[str, Any]], path: Path) -> None:
    with path.open("w", newline="") as file:
        table = csv.DictWriter(file, [name for name in COLUMNS + ERRORS if name in rows[0]],
                               extrasaction="ignore", lineterminator="\n")
        table.writeheader()
        table.writerows(rows)


def draw(rows: list[dict[str, Any]], path: Path) -> None:
    """Bands show the amplitudes, bars the errors, and crosses the flows that have not settled."""
    def column(name: str) -> list[float]:
        return [row[name] for row in rows]

    figure: Any = Figure(figsize=(12, 3), layout="constrained")
    panels = figure.subplots(1, 4)
    for axes, part in zip(panels, ("lift", "drag", "moment")):
        means, swings = column(f"{part}_coefficient"), column(f"{part}_amplitude")
        axes.errorbar(column("angle"), means, fmt="o-", capsize=3,
                      yerr=column(f"{part}_error") if f"{part}_error" in rows[0] else None)
        axes.fill_between(column("angle"), [a - b for a, b in zip(means, swings)],
                          [a + b for a, b in zip(means, swings)], alpha=0.2, linewidth=0)
        for row in rows:
            if row["flow"] == "unsettled":
                axes.plot(row["angle"], row[f"{part}_coefficient"], "rx", markersize=12)
        axes.set(xlabel="angle of attack in degrees", ylabel=f"{part} coefficient")
    panels[3].plot(column("drag_coefficient"), column("lift_coefficient"), "o-")
    panels[3].set(xlabel="drag coefficient", ylabel="lift coefficient")
    for axes in panels:
        axes.grid(alpha=0.3)
    figure.savefig(path, dpi=90)


def polar(arguments: argparse.Namespace, options: list[str]) -> None:
    options = [word for option in options
               for word in (option.split("=", 1) if option.startswith("--") else [option])]
    for option in options:
        if option in OWN_OPTIONS:
            raise Stop(f"a polar does not take {option}", 2)
    simulate, folder = arguments.simulate or find_simulate(), arguments.folder
    folder.mkdir(parents=True, exist_ok=True)
    require_same_flow(folder, options)
    rows, failed = [], []
    for angle in arguments.angles:
        if row := result_at(angle, simulate, options, folder):
            rows.append(row)
            write_table(rows, folder / "polar.csv")
            draw(rows, folder / "polar.png")
        else:
            failed.append(f"{angle:g}")
    print(*(f"{name:>9}" for name in ("angle", *PARTS, "strouhal")), " flow")
    for row in rows:
        numbers = (f"{row[name]:9.4f}" for name in COLUMNS[1:5])
        print(f"{row['angle']:9g}", *numbers, "", row["flow"])
    if failed:
        raise Stop(f"the table lacks the angles {', '.join(failed)}, whose runs have failed", 1)
    print(f"Wrote {folder / 'polar.csv'} and {folder / 'polar.png'}", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--angles", type=angles_in, required=True,
                        help="in degrees, as 0,4,8 or FIRST:LAST:STEP")
    parser.add_argument("--folder", type=Path, default=Path("polar"),
                        help="for polar.csv, polar.png and the files of each angle [polar]")
    parser.add_argument("--simulate", help="the program [the one that is built or installed]")
    words = sys.argv[1:]
    if "--angles" in words[:-1]:  # argparse would take a negative angle for an option.
        place = words.index("--angles")
        words[place:place + 2] = ["=".join(words[place:place + 2])]
    try:
        polar(*parser.parse_known_args(words))
    except Stop as stop:
        print(stop.args[0], file=sys.stderr)
        return int(stop.args[1])
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
