#!/usr/bin/env python3
"""Draws a snapshot (.vtp, .pvtp or .csv), a grid (.vti), a series (.pvd), forces or walls."""

from __future__ import annotations

import argparse
import os
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Callable, Dict
from xml.etree import ElementTree

try:
    import numpy as np
    from matplotlib import colormaps
    from matplotlib.animation import PillowWriter
    from matplotlib.cm import ScalarMappable
    from matplotlib.collections import LineCollection
    from matplotlib.colors import Normalize
    from matplotlib.figure import Figure
    from numpy.typing import NDArray
except ImportError as missing:
    # A distribution's packages serve only its own interpreter, which may not be first on the path.
    system = "/usr/bin/python3"
    if __name__ == "__main__" and sys.executable != system and os.path.exists(system):
        os.execv(system, [system, *sys.argv])
    sys.exit(f"plot.py needs NumPy and Matplotlib 3.6: {missing}")

Array = NDArray[np.float64]
# Particles have a position and a circulation, and from VTK also vorticity, velocity and walls.
# With heat, particles and grids also have a temperature.
# A grid has a position, vorticity, velocity, pressure, stream_function and fluid, row by row.
Snapshot = Dict[str, Array]

PANEL_INCHES = 4.0
ARROWS_ACROSS = 22
PARTICLE_FIELDS = ("circulation", "vorticity", "velocity", "temperature")
COLOURS = {"circulation": "coolwarm", "vorticity": "RdBu_r", "velocity": "viridis",
           "pressure": "PuOr_r", "temperature": "inferno"}
TITLES = {"circulation": "particles: circulation Γ", "vorticity": "vorticity ω",
          "velocity": "velocity: |u|", "pressure": "pressure p", "temperature": "temperature T"}


def read_vtk(path: Path) -> tuple[ElementTree.Element, Snapshot]:
    """The XML, and the arrays by name. Those of lines come last, so they take the names."""
    structure, found, appended = path.read_bytes().partition(b'<AppendedData encoding="raw">')
    if not found:
        raise ValueError(f"it is not a {path.suffix} file as vortlet writes them")
    data = appended[appended.index(b"_") + 1:]
    root = ElementTree.fromstring(structure + b"</VTKFile>")

    def array(tag: ElementTree.Element) -> Array:
        kind = np.dtype({"Float32": "<f4", "Float64": "<f8", "Int64": "<i8"}[tag.attrib["type"]])
        offset = int(tag.attrib["offset"])
        count = int.from_bytes(data[offset:offset + 8], "little") // kind.itemsize
        values = np.frombuffer(data, kind, count, offset + 8).astype(np.float64)
        return values.reshape(-1, 3)[:, :2] if tag.attrib["NumberOfComponents"] == "3" else values

    return root, {tag.attrib["Name"]: array(tag) for tag in root.iter("DataArray")}


def read_vtp(path: Path) -> Snapshot:
    root, arrays = read_vtk(path)
    ends = np.empty(0) if root.find(".//Lines") is None else arrays["connectivity"]
    snapshot = {name: arrays[name] for name in ("position", *PARTICLE_FIELDS) if name in arrays}
    return snapshot | {"walls": snapshot["position"][ends.astype(int)].reshape(-1, 2, 2)}


def read_vti(path: Path) -> Snapshot:
    root, arrays = read_vtk(path)
    extent, origin, spacing = (np.array(root[0].attrib[name].split(), float)
                               for name in ("WholeExtent", "Origin", "Spacing"))
    if min(extent[1], extent[3]) < 1:
        raise ValueError("its grid is a line")
    x, y = (origin[k] + spacing[k] * np.arange(extent[2 * k + 1] + 1) for k in (0, 1))
    return arrays | {"x": x, "y": y, "position": np.stack(np.meshgrid(x, y), -1).reshape(-1, 2)}


def read_csv(path: Path) -> Snapshot:
    header, _, body = path.read_text(encoding="utf-8-sig").partition("\n")
    names = header.replace(" ", "").lower()
    if names not in ("x,y,gamma", "x,y,gamma,temperature", "x,y,gamma,temperature,heat"):
        raise ValueError("its first line must be x,y,gamma, or that of --forces or --wall")
    fields = ("circulation", "temperature")[:names.count(",") - 1]
    rows = np.empty((0, 4))
    if body.strip():
        rows = np.loadtxt(body.splitlines(), delimiter=",", usecols=range(2 + len(fields)), ndmin=2)
    return {"position": rows[:, :2], **dict(zip(fields, rows.T[2:]))}


def read_snapshot(path: Path) -> Snapshot:
    kind = path.suffix.lower()
    if kind == ".pvtp":
        tags = ElementTree.parse(path).iter("Piece")
        pieces = [read_vtp(path.parent / tag.attrib["Source"]) for tag in tags]
        return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
    readers = {".vtp": read_vtp, ".vti": read_vti, ".csv": read_csv}
    if kind not in readers:
        raise ValueError("its name must end in .vtp, .pvtp, .vti, .pvd or .csv")
    return readers[kind](path)


def read_series(path: Path) -> list[tuple[float, Path]]:
    frames = [(float(tag.attrib["timestep"]), path.parent / tag.attrib["file"])
              for tag in ElementTree.parse(path).iter("DataSet")]
    if not frames:
        raise ValueError("it lists no snapshots")
    return frames


@dataclass
class View:
    """The rectangle, the colour ranges and the tracers that all frames share."""

    low: Array
    high: Array
    peaks: dict[str, float]
    tracers: Array  # Rows of time, number, x and y.
    coldest: float = 0  # The peak of the temperature is its upper end.

    def limits(self, name: str) -> tuple[float, float]:
        low = {"velocity": 0, "temperature": self.coldest}.get(name, -self.peaks[name])
        return low, self.peaks[name]

    @property
    def sides(self) -> Array:
        return self.high - self.low

    @property
    def extent(self) -> Array:
        return np.stack([self.low, self.high], 1).ravel()

    @property
    def inches(self) -> Array:
        """Of a panel. Wide ones lie above each other."""
        return self.sides / self.sides.max() * PANEL_INCHES * (2 if self.is_wide else 1)

    @property
    def is_wide(self) -> bool:
        return bool(self.sides[0] > 1.5 * self.sides[1])

    def cells(self, along_longer: int) -> NDArray[np.int64]:
        return np.asarray(np.ceil(self.sides / self.sides.max() * along_longer), dtype=np.int64)

    def cell_of(self, position: Array, cells: NDArray[np.int64]) -> NDArray[np.int64]:
        """The number of each particle's cell, row by row."""
        place = np.minimum((position - self.low) / self.sides * cells, cells - 1)
        return np.asarray(place, dtype=np.int64) @ (1, cells[0])


def magnitude(values: Array) -> Array:
    return np.abs(values) if values.ndim == 1 else np.hypot(values[:, 0], values[:, 1])


def common_peak(peaks: list[float]) -> float:
    """Lets a few frames saturate: a point vortex at the start would bleach all the others."""
    return min(max(peaks), 2 * float(np.median(peaks))) or max(peaks) or 1.0


def peak_of(snapshot: Snapshot, name: str) -> float:
    """The peak at a sharp edge would bleach the wake."""
    values = magnitude(snapshot[name])
    if "fluid" in snapshot and not snapshot["fluid"].all():
        return float(np.percentile(values, 99))
    walled = len(snapshot.get("walls", [])) > 0
    return float(np.percentile(values, 90 if name == "vorticity" else 98) if walled
                 else values.max(initial=0))


def temperature_range(snapshot: Snapshot) -> Array:
    """Of the fluid, without the few values that overshoot."""
    values = snapshot["temperature"][snapshot["fluid"] > 0 if "fluid" in snapshot else ...]
    return np.asarray(np.percentile(values, (0.1, 99.9)) if len(values) else np.zeros(2))


def worth_showing(snapshot: Snapshot) -> Array:
    """A wake may be a hundred times as long as its bodies, and all but empty at its sides."""
    position, walls = snapshot["position"], snapshot.get("walls", np.empty(0)).reshape(-1, 2)
    if len(walls) == 0:
        return position
    size = np.ptp(walls, axis=0).max()
    close = magnitude(position - walls.mean(axis=0)) < 12 * size
    strong = np.abs(snapshot["vorticity"]) > 0.03 * peak_of(snapshot, "vorticity")
    if "temperature" in snapshot:
        strong |= np.abs(snapshot["temperature"]) > 0.03 * np.abs(temperature_range(snapshot)).max()
    return np.concatenate([position[close & strong], walls])


def find_view(paths: list[Path], window: list[float] | None, tracers: Array) -> View:
    corners, temperatures = [], []
    peaks: dict[str, list[float]] = {}
    for snapshot in map(read_snapshot, paths):
        shown = worth_showing(snapshot)
        corners += [shown.min(axis=0), shown.max(axis=0)] if len(shown) else []
        for name in (name for name in COLOURS if name in snapshot):
            peaks.setdefault(name, []).append(peak_of(snapshot, name))
        temperatures += [temperature_range(snapshot)] if "temperature" in snapshot else []
    box = np.array(corners or [(0.0, 0.0)])
    centre, sides = (box.min(axis=0) + box.max(axis=0)) / 2, np.ptp(box, axis=0)
    if "pressure" not in peaks:
        long = 1.1 * sides.max() or 1.0
        sides = np.array([long, max(1.2 * sides[1], long / 4) if sides[0] > 2 * sides[1] else long])
    low, high = np.reshape(window or (centre - sides / 2, centre + sides / 2), (2, 2))
    if not (low < high).all():
        raise ValueError("the window is empty")
    view = View(low, high, {name: common_peak(values) for name, values in peaks.items()}, tracers)
    if temperatures:
        view.coldest = float(np.min(temperatures))
        view.peaks["temperature"] = view.coldest + (float(np.ptp(temperatures)) or 1.0)
    return view


def local_spacing(position: Array, view: View) -> Array:
    """Around each particle, from the smallest cell that it shares with enough others."""
    spacing = np.full(len(position), view.sides.max() / 28)
    for across in 4 * 2 ** np.arange(9):
        cell = view.cell_of(position, view.cells(across))
        counts = np.unique(cell, return_inverse=True, return_counts=True)
        count = counts[2][counts[1]]
        spacing = np.where(count >= 12, view.sides.max() / across / np.sqrt(count), spacing)
    return spacing


def draw_particles(axes: Any, snapshot: Snapshot, view: View, style: dict[str, Any]) -> None:
    position, circulation = snapshot["position"], snapshot["circulation"]
    in_points = local_spacing(position, view) / view.sides[0] * view.inches[0] * 72
    order = np.argsort(np.abs(circulation))  # The strongest go on top.
    axes.scatter(*position[order].T, c=circulation[order], linewidths=0, rasterized=True,
                 s=np.clip(0.7 * in_points[order], 0.7, 8) ** 2, **style)


def draw_scalar(axes: Any, snapshot: Snapshot, view: View, style: dict[str, Any],
                name: str = "vorticity") -> None:
    """A Gaussian-weighted mean on a grid. Unlike triangles, it spans no gaps between clouds."""
    cells = view.cells(int(100 * view.inches.max()))
    index = view.cell_of(snapshot["position"], cells)
    in_cells = local_spacing(snapshot["position"], view) / view.sides[0] * cells[0]
    widths = np.maximum(2 ** (np.round(2 * np.log2(0.55 * in_cells)) / 2), 1)
    padded = [(int(count) + 127) // 64 * 64 for count in cells[::-1]]
    waves = np.add.outer(np.fft.fftfreq(padded[0], 1)**2, np.fft.rfftfreq(padded[1], 1)**2)
    spectra = np.zeros((2, *waves.shape), complex)
    for width in np.unique(widths):
        own = widths == width
        sums = [np.bincount(index[own], values, cells.prod()).reshape(cells[::-1])
                for values in (snapshot[name][own], None)]
        blur = 2 * np.pi * width**2 * np.exp(-2 * (np.pi * width)**2 * waves)
        spectra += blur * np.fft.rfft2(sums, padded)
    total, weight = np.fft.irfft2(spectra, padded)[:, :cells[1], :cells[0]]
    axes.imshow(total / np.maximum(weight, 0.05), origin="lower", extent=view.extent, **style)


def draw_velocity(axes: Any, snapshot: Snapshot, view: View, style: dict[str, Any]) -> None:
    """One arrow for each occupied cell, on the particle that is nearest to its centre."""
    position, velocity = snapshot["position"], snapshot["velocity"]
    cells = view.cells(int(ARROWS_ACROSS * view.inches.max() / PANEL_INCHES))
    order = np.argsort(magnitude((position - view.low) / view.sides * cells % 1 - 0.5))
    shown = order[np.unique(view.cell_of(position[order], cells), return_index=True)[1]]
    speed = magnitude(velocity[shown])
    arrows = velocity[shown].T / np.maximum(speed, view.peaks["velocity"])
    if len(shown):
        axes.quiver(*position[shown].T, *arrows, speed, scale=0.7 * cells[0],
                    width=0.11 / cells[0], pivot="middle", **style)


def draw_walls(axes: Any, walls: Array, view: View) -> None:
    """Solids lie to the left of the lines. Several ranks leave gaps, and then nothing is filled."""
    axes.add_collection(LineCollection(walls, colors="black", linewidths=1, zorder=4))
    if not np.array_equal(*(np.unique(walls[:, end], axis=0) for end in (0, 1))):
        return
    cells = view.cells(int(150 * view.inches.max()))
    winding = np.zeros(cells[::-1])
    for (x0, y0), (x1, y1) in (walls - view.low) / view.sides * cells - 0.5:
        for row in range(*np.clip(np.ceil(sorted((y0, y1))), 0, cells[1]).astype(int)):
            column = max(int(np.ceil(x0 + (x1 - x0) * (row - y0) / (y1 - y0))), 0)
            winding[row, column:] += np.sign(y0 - y1)
    solid = np.where(winding > winding.min(), 0.75, np.nan)
    axes.imshow(solid, origin="lower", extent=view.extent, cmap="gray", vmin=0, vmax=1, zorder=3)


def draw_grid(axes: Any, grid: Snapshot, name: str, style: dict[str, Any]) -> None:
    """Streamlines are contours of the stream function, so they crowd where the flow is fast."""
    x, y = grid["x"], grid["y"]
    values = magnitude(grid[name]) if name == "velocity" else grid[name]
    field, fluid, stream = (array.reshape(len(y), len(x))
                            for array in (values, grid["fluid"], grid["stream_function"]))
    axes.pcolormesh(x, y, field, shading="nearest", rasterized=True, **style)
    if name == "velocity" and np.ptp(stream) > 0:
        axes.contour(x, y, np.ma.masked_where(fluid == 0, stream), np.linspace(
            stream.min(), stream.max(), 31), colors="white", linewidths=0.6, linestyles="solid")
    if not fluid.all():
        axes.contourf(x, y, fluid, (-1, 0.5), colors="0.75")
        axes.contour(x, y, fluid, (0.5,), colors="black", linewidths=1)


DRAW: dict[str, Callable[..., None]] = {
    "circulation": draw_particles, "vorticity": draw_scalar, "velocity": draw_velocity,
    "temperature": partial(draw_scalar, name="temperature")}


def new_figure(view: View) -> Any:
    (width, height), panels = view.inches, len(view.peaks)
    return Figure(figsize=(width + 1.8, (height + 0.85) * panels + 0.4) if view.is_wide
                  else ((width + 0.8) * panels + 0.2, height + 2))


def add_panel(figure: Any, view: View, panel: int) -> tuple[Any, Any]:
    """A panel and its colour bar. They are placed by inches, to stay still in an animation."""
    (width, height), inches = view.inches, np.tile(figure.get_size_inches(), 2)
    left = 0.75 + (0 if view.is_wide else panel * (width + 0.8))
    bottom = 0.5 + (len(view.peaks) - 1 - panel) * (height + 0.85) if view.is_wide else 1.25
    bar = (left + width + 0.15, bottom, 0.14, height) if view.is_wide else (left, 0.5, width, 0.14)
    return figure.add_axes((left, bottom, width, height) / inches), figure.add_axes(bar / inches)


def within(view: View, snapshot: Snapshot) -> Snapshot:
    inside = ((snapshot["position"] >= view.low) & (snapshot["position"] <= view.high)).all(axis=1)
    return {name: values if name == "walls" else values[inside]
            for name, values in snapshot.items()}


def draw(figure: Any, snapshot: Snapshot, view: View, title: str, time: float = np.inf) -> None:
    """A frame of an animation has a time. A GIF would merge smooth shades into uneven bands."""
    figure.clear()
    is_grid = "fluid" in snapshot
    figure.suptitle(title if is_grid else f"{title}, N = {len(snapshot['position']):,}")
    times = view.tracers[:, 0]
    tracers = view.tracers[times == times[times <= time].max(initial=-1), 2:]
    for panel, (name, peak) in enumerate(view.peaks.items()):
        axes, bar = add_panel(figure, view, panel)
        style = {"cmap": colormaps[COLOURS[name]].resampled(21 if time < np.inf else 255),
                 "norm": Normalize(*view.limits(name))}
        if is_grid:
            draw_grid(axes, snapshot, name, style)
        else:
            DRAW[name](axes, within(view, snapshot), view, style)
        if len(snapshot.get("walls", [])):
            draw_walls(axes, snapshot["walls"], view)
        if name == "vorticity":
            axes.scatter(*tracers.T, s=2, color="black", linewidths=0)
        axes.set(title=TITLES[name], xlabel="x", ylabel="y", xlim=view.extent[:2],
                 ylim=view.extent[2:])
        axes.locator_params(nbins=6)
        saturated = name != "temperature" and magnitude(snapshot[name]).max(initial=0) > peak
        figure.colorbar(ScalarMappable(**style), cax=bar, extend="both" if saturated else "neither",
                        orientation="vertical" if view.is_wide else "horizontal")
        bar.locator_params(nbins=5)


def plot_snapshot(path: Path, view: View, output: Path) -> None:
    figure = new_figure(view)
    draw(figure, read_snapshot(path), view, path.name)
    figure.savefig(output, dpi=130)


def has_columns(path: Path, names: bytes) -> bool:
    with path.open("rb") as file:
        return file.readline().startswith(names)


def plot_wall(path: Path, output: Path) -> None:
    table: Any = np.genfromtxt(path, delimiter=",", names=True, ndmin=1)
    names = [name for name in ("pressure", "vorticity", "temperature", "heat_flux")
             if name in table.dtype.names]
    figure: Any = Figure(figsize=(8, 3 * len(names)), layout="constrained")
    for axes, name in zip(figure.subplots(len(names), sharex=True), names):
        for body in np.unique(table["body"]):
            wall = table[table["body"] == body]
            gauge = name == "pressure" and "gauge_pressure" in table.dtype.names
            axes.plot(wall["x"], wall["gauge_pressure" if gauge else name], ".-",
                      label=f"body {body:.0f}")
        axes.set(xlabel="x", ylabel=name)
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(output, dpi=110)


def plot_forces(path: Path, output: Path) -> None:
    table: Any = np.genfromtxt(path, delimiter=",", names=True, ndmin=1)
    if len(table) == 0:
        raise ValueError("it has no rows")
    names = table.dtype.names
    motions = [name for name in names
               if name.rpartition("_")[0] in ("x", "y", "angle") and np.ptp(table[name]) > 0]
    loads = ["fx", "fy", "torque", *(["heat"] if "heat_0" in names else [])]
    count = len(loads) + bool(motions)
    figure: Any = Figure(figsize=(8, 1 + 2 * count), layout="constrained")
    panels = figure.subplots(count, sharex=True)
    for name in motions:
        panels[-1].plot(table["time"], table[name], label=name)
    for axes, name in zip(panels, loads):
        bodies = [other for other in names if other.rpartition("_")[0] == name]
        causes = [other for other in (f"pressure_{name}", f"friction_{name}") if other in names]
        columns = bodies if name == "heat" else [name, *(bodies if len(bodies) > 1 else causes)]
        for column in columns:
            axes.plot(table["time"], table[column], label=column, lw=2 if column == name else 1)
        # The force of an impulsive start is singular, and would flatten the rest.
        late = table[table["time"] >= table["time"][-1] / 20]
        values = np.concatenate([late[column] for column in columns])
        margin = 0.1 * np.ptp(values) or 1.0
        axes.set(ylabel=name, ylim=(values.min() - margin, values.max() + margin))
    for axes in panels:
        axes.grid(alpha=0.3)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    panels[-1].set_xlabel("time")
    figure.savefig(output, dpi=110)


def animate_series(frames: list[tuple[float, Path]], view: View, output: Path) -> None:
    if output.suffix.lower() != ".gif":
        raise ValueError("the picture of a series must be a .gif")
    figure = new_figure(view)
    writer = PillowWriter(fps=8)
    writer.setup(figure, output, dpi=80)
    for time, file in frames:
        draw(figure, read_snapshot(file), view, f"t = {time:.6g}", time)
        writer.grab_frame()
    writer.finish()


def plot(arguments: argparse.Namespace) -> Path:
    path = arguments.file
    is_series = path.suffix.lower() == ".pvd"
    output: Path = arguments.output or path.with_suffix(".gif" if is_series else ".png")
    for columns, plot_table in (b"time,fx,fy,torque", plot_forces), (b"x,y,vorticity,", plot_wall):
        if has_columns(path, columns):
            plot_table(path, output)
            return output
    tracers = np.empty((0, 4))
    if arguments.tracers:
        tracers = np.loadtxt(arguments.tracers, delimiter=",", skiprows=1, ndmin=2,
                             usecols=range(4))
    frames = read_series(path) if is_series else [(0.0, path)]
    view = find_view([file for _, file in frames], arguments.window, tracers)
    if arguments.only:
        if arguments.only not in view.peaks:
            raise ValueError(f"it has no {arguments.only}, only {', '.join(view.peaks)}")
        view.peaks = {arguments.only: view.peaks[arguments.only]}
    if is_series:
        animate_series(frames, view, output)
    else:
        plot_snapshot(path, view, output)
    return output


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--output", type=Path, metavar="PICTURE",
                        help="default: FILE, ending in .png, or in .gif for a series")
    parser.add_argument("--window", type=float, nargs=4, metavar=("X0", "Y0", "X1", "Y1"),
                        help="default: all of a cloud, or the near wake of bodies")
    parser.add_argument("--only", choices=COLOURS, help="one panel")
    parser.add_argument("--tracers", type=Path, metavar="CSV", help="as simulate writes them")
    arguments = parser.parse_args()
    try:
        print(plot(arguments))
    except (OSError, ValueError, KeyError, ElementTree.ParseError) as error:
        print(f"cannot plot {arguments.file}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
