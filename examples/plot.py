#!/usr/bin/python3
"""Draws a snapshot (.vtp, .pvtp or .csv), a series (.pvd) or forces (.csv) from vortlet."""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from matplotlib import colormaps
from matplotlib.animation import PillowWriter
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from numpy.typing import NDArray

Array = NDArray[np.float64]
Snapshot = dict[str, Array]  # position and circulation; from VTK also vorticity, velocity, walls

PANEL_INCHES = 4.0
ARROWS_ACROSS = 22
COLOURS = {"circulation": "coolwarm", "vorticity": "RdBu_r", "velocity": "viridis"}
TITLES = {"circulation": "particles: circulation Γ", "vorticity": "vorticity ω",
          "velocity": "velocity: |u|"}


def read_vtp(path: Path) -> Snapshot:
    structure, found, appended = path.read_bytes().partition(b'<AppendedData encoding="raw">')
    if not found:
        raise ValueError("it is not a .vtp file as vortlet writes them")
    data = appended[appended.index(b"_") + 1:]
    root = ElementTree.fromstring(structure + b"</VTKFile>")

    def array(tag: ElementTree.Element) -> Array:
        kind = np.dtype({"Float32": "<f4", "Float64": "<f8", "Int64": "<i8"}[tag.attrib["type"]])
        offset = int(tag.attrib["offset"])
        count = int.from_bytes(data[offset:offset + 8], "little") // kind.itemsize
        values = np.frombuffer(data, kind, count, offset + 8).astype(np.float64)
        return values.reshape(-1, 3)[:, :2] if tag.attrib["NumberOfComponents"] == "3" else values

    tags = {tag.attrib["Name"]: tag for tag in root.iter("DataArray")}
    snapshot = {name: array(tags[name]) for name in ("position", *COLOURS)}
    lines = root.find(".//Lines/DataArray")
    ends = np.empty(0) if lines is None else array(lines)
    return snapshot | {"walls": snapshot["position"][ends.astype(int)].reshape(-1, 2, 2)}


def read_csv(path: Path) -> Snapshot:
    header, _, body = path.read_text(encoding="utf-8-sig").partition("\n")
    if header.replace(" ", "").lower() != "x,y,gamma":
        raise ValueError("its first line must be x,y,gamma")
    rows = np.empty((0, 3))
    if body.strip():
        rows = np.loadtxt(body.splitlines(), delimiter=",", usecols=(0, 1, 2), ndmin=2)
    return {"position": rows[:, :2], "circulation": rows[:, 2]}


def read_snapshot(path: Path) -> Snapshot:
    kind = path.suffix.lower()
    if kind == ".pvtp":
        tags = ElementTree.parse(path).iter("Piece")
        pieces = [read_vtp(path.parent / tag.attrib["Source"]) for tag in tags]
        return {name: np.concatenate([piece[name] for piece in pieces])
                for name in ("position", "walls", *COLOURS)}
    if kind not in (".vtp", ".csv"):
        raise ValueError("its name must end in .vtp, .pvtp, .pvd or .csv")
    return read_vtp(path) if kind == ".vtp" else read_csv(path)


def read_series(path: Path) -> list[tuple[float, Path]]:
    frames = [(float(tag.attrib["timestep"]), path.parent / tag.attrib["file"])
              for tag in ElementTree.parse(path).iter("DataSet")]
    if not frames:
        raise ValueError("it lists no snapshots")
    return frames


@dataclass
class View:
    """The square and the colour ranges that all frames share."""

    centre: Array
    side: float
    peaks: dict[str, float]


def magnitude(values: Array) -> Array:
    return np.abs(values) if values.ndim == 1 else np.hypot(values[:, 0], values[:, 1])


def common_peak(peaks: list[float]) -> float:
    """Lets a few frames saturate: a point vortex at the start would bleach all the others."""
    return min(max(peaks), 2 * float(np.median(peaks))) or max(peaks) or 1.0


def find_view(paths: list[Path]) -> View:
    corners = []
    peaks: dict[str, list[float]] = {}
    for snapshot in map(read_snapshot, paths):
        if len(snapshot["position"]):
            corners += [snapshot["position"].min(axis=0), snapshot["position"].max(axis=0)]
        for name in (name for name in COLOURS if name in snapshot):
            values = magnitude(snapshot[name])
            # The peak at a sharp edge would bleach the wake.
            walled = len(snapshot.get("walls", [])) > 0
            peak = np.percentile(values, 98) if walled else values.max(initial=0)
            peaks.setdefault(name, []).append(float(peak))
    box = np.array(corners or [(0.0, 0.0)])
    return View((box.min(axis=0) + box.max(axis=0)) / 2, 1.1 * np.ptp(box, axis=0).max() or 1.0,
                {name: common_peak(values) for name, values in peaks.items()})


def extent_of(view: View) -> Array:
    return np.add.outer(view.centre, (-view.side / 2, view.side / 2)).ravel()


def cell_of(position: Array, view: View, cells: int) -> NDArray[np.int64]:
    """Each particle's column and row in a grid of cells by cells over the view."""
    return np.asarray(((position - view.centre) / view.side + 0.5) * cells, dtype=np.int64)


def find_spacing(position: Array, view: View) -> float:
    """The distance between particles, from the area of the cells that they occupy."""
    cells = max(1, int(np.sqrt(len(position)) / 2))
    occupied = len(np.unique(cell_of(position, view, cells) @ (1, cells)))
    return float(view.side / cells * np.sqrt(max(occupied, 1) / max(len(position), 1)))


def draw_particles(axes: Any, snapshot: Snapshot, view: View, style: dict[str, Any]) -> None:
    position, circulation = snapshot["position"], snapshot["circulation"]
    spacing_in_points = find_spacing(position, view) / view.side * PANEL_INCHES * 72
    order = np.argsort(np.abs(circulation))  # The strongest go on top.
    axes.scatter(*position[order].T, c=circulation[order], linewidths=0, rasterized=True,
                 s=np.clip(0.7 * spacing_in_points, 0.7, 8) ** 2, **style)


def draw_vorticity(axes: Any, snapshot: Snapshot, view: View, style: dict[str, Any]) -> None:
    """A Gaussian-weighted mean on a grid. Unlike triangles, it spans no gaps between clouds."""
    position = snapshot["position"]
    cells = 400
    width = min(0.55 * find_spacing(position, view) / view.side, 0.02) * cells
    blur = np.exp(-0.5 * (np.subtract.outer(np.arange(cells), np.arange(cells)) / width) ** 2)
    index = cell_of(position, view, cells) @ (1, cells)
    total, weight = (blur @ np.bincount(index, values, cells**2).reshape(cells, cells) @ blur
                     for values in (snapshot["vorticity"], None))
    axes.imshow(total / np.maximum(weight, 0.05), origin="lower", extent=extent_of(view), **style)


def draw_velocity(axes: Any, snapshot: Snapshot, view: View, style: dict[str, Any]) -> None:
    """One arrow for each occupied cell, on the particle that is nearest to its centre."""
    position, velocity = snapshot["position"], snapshot["velocity"]
    cell = cell_of(position, view, ARROWS_ACROSS)
    centre = view.centre + ((cell + 0.5) / ARROWS_ACROSS - 0.5) * view.side
    order = np.argsort(magnitude(position - centre))
    shown = order[np.unique(cell[order] @ (1, ARROWS_ACROSS), return_index=True)[1]]
    speed = magnitude(velocity[shown])
    arrows = velocity[shown].T / np.maximum(speed, view.peaks["velocity"])
    if len(shown):
        axes.quiver(*position[shown].T, *arrows, speed, scale=0.7 * ARROWS_ACROSS, width=0.005,
                    pivot="middle", **style)


def draw_walls(axes: Any, walls: Array, view: View) -> None:
    """Solids lie to the left of the lines. Several ranks leave gaps, and then nothing is filled."""
    axes.add_collection(LineCollection(walls, colors="black", linewidths=1, zorder=4))
    if not np.array_equal(*(np.unique(walls[:, end], axis=0) for end in (0, 1))):
        return
    cells = 600
    winding = np.zeros((cells, cells))
    for (x0, y0), (x1, y1) in ((walls - view.centre) / view.side + 0.5) * cells - 0.5:
        for row in range(int(np.ceil(min(y0, y1))), int(np.ceil(max(y0, y1)))):
            winding[row, int(np.ceil(x0 + (x1 - x0) * (row - y0) / (y1 - y0))):] += np.sign(y0 - y1)
    solid = np.where(winding > winding.min(), 0.75, np.nan)
    axes.imshow(solid, origin="lower", extent=extent_of(view), cmap="gray", vmin=0, vmax=1,
                zorder=3)


DRAW = {"circulation": draw_particles, "vorticity": draw_vorticity, "velocity": draw_velocity}


def new_figure(view: View) -> Any:
    return Figure(figsize=((PANEL_INCHES + 0.8) * len(view.peaks) + 0.2, PANEL_INCHES + 2))


def draw(figure: Any, snapshot: Snapshot, view: View, title: str, shades: int = 255) -> None:
    """Places the panels by inches, so that they stay still in an animation."""
    figure.clear()
    figure.suptitle(f"{title}, N = {len(snapshot['position']):,}")
    inches = np.tile(figure.get_size_inches(), 2)
    for panel, (name, peak) in enumerate(view.peaks.items()):
        left = 0.75 + panel * (PANEL_INCHES + 0.8)
        axes = figure.add_axes((left, 1.25, PANEL_INCHES, PANEL_INCHES) / inches)
        style = {"cmap": colormaps[COLOURS[name]].resampled(shades),
                 "norm": Normalize(0 if name == "velocity" else -peak, peak)}
        DRAW[name](axes, snapshot, view, style)
        if len(snapshot.get("walls", [])):
            draw_walls(axes, snapshot["walls"], view)
        low, high = view.centre - view.side / 2, view.centre + view.side / 2
        axes.set(title=TITLES[name], xlabel="x", ylabel="y", xlim=(low[0], high[0]),
                 ylim=(low[1], high[1]))
        axes.locator_params(nbins=6)
        bar = figure.add_axes((left, 0.5, PANEL_INCHES, 0.14) / inches)
        saturated = magnitude(snapshot[name]).max(initial=0) > peak
        figure.colorbar(ScalarMappable(**style), cax=bar, orientation="horizontal",
                        extend="both" if saturated else "neither")
        bar.locator_params(nbins=5)


def plot_snapshot(path: Path, output: Path) -> None:
    view = find_view([path])
    figure = new_figure(view)
    draw(figure, read_snapshot(path), view, path.name)
    figure.savefig(output, dpi=130)


def holds_forces(path: Path) -> bool:
    with path.open("rb") as file:
        return file.readline().startswith(b"time,fx,fy,torque")


def plot_forces(path: Path, output: Path) -> None:
    table: Any = np.genfromtxt(path, delimiter=",", names=True, ndmin=1)
    if len(table) == 0:
        raise ValueError("it has no rows")
    names = table.dtype.names
    figure: Any = Figure(figsize=(8, 7), layout="constrained")
    panels = figure.subplots(3, sharex=True)
    for axes, name in zip(panels, ("fx", "fy", "torque")):
        bodies = [other for other in names if other.startswith(name + "_")]
        causes = [other for other in names if other.endswith("_" + name)]
        parts = bodies if len(bodies) > 1 else causes
        for column in (name, *parts):
            axes.plot(table["time"], table[column], label=column, lw=2 if column == name else 1)
        # The force of an impulsive start is singular, and would flatten the rest.
        late = table[table["time"] >= table["time"][-1] / 20]
        values = np.concatenate([late[column] for column in (name, *parts)])
        margin = 0.1 * np.ptp(values) or 1.0
        axes.set(ylabel=name, ylim=(values.min() - margin, values.max() + margin))
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    panels[-1].set_xlabel("time")
    figure.savefig(output, dpi=110)


def animate_series(path: Path, output: Path) -> None:
    if output.suffix.lower() != ".gif":
        raise ValueError("the picture of a series must be a .gif")
    frames = read_series(path)
    view = find_view([file for _, file in frames])
    figure = new_figure(view)
    writer = PillowWriter(fps=8)
    writer.setup(figure, output, dpi=80)
    for time, file in frames:
        # A GIF has few colours, and would merge smooth shades into uneven bands.
        draw(figure, read_snapshot(file), view, f"t = {time:.6g}", shades=21)
        writer.grab_frame()
    writer.finish()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--output", type=Path, metavar="PICTURE",
                        help="default: FILE, ending in .png, or in .gif for a series")
    arguments = parser.parse_args()
    is_series = arguments.file.suffix.lower() == ".pvd"
    try:
        output = arguments.output or arguments.file.with_suffix(".gif" if is_series else ".png")
        still = plot_forces if holds_forces(arguments.file) else plot_snapshot
        (animate_series if is_series else still)(arguments.file, output)
    except (OSError, ValueError, KeyError, ElementTree.ParseError) as error:
        print(f"cannot plot {arguments.file}: {error}", file=sys.stderr)
        return 2
    print(output)
    return 0


if __name__ == "__main__":
    sys.exit(main())
