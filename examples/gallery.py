#!/usr/bin/python3
"""Runs flows of the gallery with simulate, and draws each beside its reference."""
import argparse
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import plot
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from PIL import Image
from scipy.ndimage import gaussian_filter
from scipy.interpolate import interpn

EXAMPLES = Path(__file__).resolve().parent
REFERENCE = EXAMPLES.parent / "tests/reference"
sys.path.insert(0, str(REFERENCE))
import channels  # noqa: E402
import ellipse  # noqa: E402
import heat  # noqa: E402
import rings  # noqa: E402
import shedding  # noqa: E402
import spectral  # noqa: E402
import wall_dipole  # noqa: E402

Box = tuple[float, float, float, float]
KNOWN = {"color": "black", "marker": "o", "markersize": 4, "fillstyle": "none", "linestyle": ""}


def legend_above(axes: Any) -> None:
    axes.legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False,
                handlelength=1.2, columnspacing=0.8)


@dataclass
class Page:
    """One flow: its files, and a picture with a field beside a curve."""

    simulate: Path
    folder: Path
    runs: bool

    def run(self, box: Box, *options: object, particles: plot.Array | None = None) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        if particles is not None:
            spectral.write_particles(self.folder / "start.csv", particles)
            options = ("start.csv", *options)
        command = [str(word) for word in (
            self.simulate, *options, "--scheme", "regridded", "--grid", "end.vti",
            "--grid-box", ",".join(map(str, box)), "--grid-spacing", (box[2] - box[0]) / 500)]
        if self.runs:
            print(shlex.join(["cd", str(self.folder)]), "&&", shlex.join(command), flush=True)
            subprocess.run(command, cwd=self.folder, check=True)
        self.grid = plot.read_snapshot(self.folder / "end.vti")

    def table(self, name: str) -> Any:
        return np.genfromtxt(self.folder / name, delimiter=",", names=True)

    def draw(self, title: str, peak: float, name: str = "vorticity",
             low: float | None = None) -> Any:
        """Draws a field, and returns the axes for the curve."""
        self.figure: Any = Figure(figsize=(10, 3.3), layout="compressed")
        aspect = np.ptp(self.grid["x"]) / np.ptp(self.grid["y"])
        field, curve = self.figure.subplots(1, 2, width_ratios=(aspect, 1.5))
        plot.draw_grid(field, self.grid, name, {"cmap": plot.COLOURS[name], "vmax": peak,
                                                "vmin": -peak if low is None else low})
        field.set(title=title, aspect="equal", xlabel="x", ylabel="y")
        self.figure.colorbar(field.collections[0], label=name, aspect=25, pad=0.02)
        curve.grid(alpha=0.3)
        return curve

    def draw_section(self, axes: Any, known: plot.Array, source: str) -> None:
        """`known` has x, y and, last, v along a line of constant y."""
        x, y = self.grid["x"], self.grid["y"]
        v = self.grid["velocity"][:, 1].reshape(len(y), len(x))
        axes.plot(x, interpn((y, x), v, (known[0, 1], x)), label="vortlet")
        axes.plot(known[:, 0], known[:, -1], label=source, **KNOWN)
        axes.set(xlabel="x", ylabel=f"v at y = {known[0, 1]:.3g}")
        axes.legend()

    def draw_forces(self, axes: Any, limits: tuple[float, float], published: str = "") -> None:
        forces = self.table("forces.csv")
        axes.plot(forces["time"], 2 * forces["fx"], label="drag")
        axes.plot(forces["time"], 2 * forces["fy"], label="lift", linewidth=1)
        if published:
            known = shedding.PUBLISHED[published]
            swing = known.get("lift amplitude")
            levels = [known["drag"], *([-swing, swing] if swing else [known["lift"]])]
            axes.hlines(levels, 0, forces["time"][-1], "black", "dashed", linewidth=1,
                        label="published")
            found = shedding.coefficients(forces)
            for name, value in known.items():
                print(f"{name} {found[name]:.4g}, published {value}")
        axes.set(xlabel="time", ylabel="coefficient", ylim=limits)
        legend_above(axes)

    def save(self) -> Path:
        """With a palette, which takes a third of the bytes."""
        path = self.folder.with_suffix(".png")
        self.figure.savefig(path, dpi=95, bbox_inches="tight")
        picture: Any = Image.open(path).convert("RGB")
        picture.quantize(192, Image.Quantize.MAXCOVERAGE, kmeans=3).save(path, optimize=True)
        return path


def row_of(solution: plot.Array, y: float) -> plot.Array:
    return np.asarray(solution[np.isclose(solution[:, 1], y)])


def lamb_oseen(page: Page) -> None:
    page.run((-1, -1, 1, 1), "--spacing", 0.02, "--viscosity", 0.02, "--end-time", 1,
             particles=np.array([[0, 0, 2 * np.pi]]))
    x = np.linspace(-0.975, 0.975, 26)
    page.draw_section(page.draw("Lamb-Oseen vortex, t = 1", 25),
                      np.c_[x, np.zeros_like(x), -np.expm1(-x**2 / 0.08) / x], "closed form")


def merger(page: Page) -> None:
    case = spectral.case_named("merger")
    page.run((-1.5, -1.5, 1.5, 1.5), "--spacing", 0.035, "--viscosity", case["viscosity"],
             "--end-time", case["end_time"], particles=spectral.particles(case, 0.035))
    page.draw_section(page.draw("merger at Re 500, t = 10", 2.5),
                      row_of(spectral.read(REFERENCE / "merger.csv"), 0.075), "spectral solver")


def shear_layers(page: Page) -> None:
    def layers(_: object, x: plot.Array, y: plot.Array) -> plot.Array:
        sheets = 30 * np.sign(y) / np.cosh(30 * (np.abs(y) - 0.25))**2
        return np.asarray(sheets + 0.1 * np.pi * np.cos(2 * np.pi * x))

    case = {"periodic": True, "box": 1, "probe_box": 1, "smoothing": 0.15, "viscosity": 2e-4,
            "end_time": 1.1}
    page.run((-0.5, -0.5, 0.5, 0.5), "--periodic", 1, "--spacing", 1 / 128,
             "--viscosity", case["viscosity"], "--end-time", case["end_time"],
             particles=spectral.particles(case, 1 / 128, layers))
    page.draw_section(page.draw("shear layers at Re 5000, t = 1.1", 25),
                      row_of(spectral.solve(case, 160, layers), 0.225), "spectral solver")


def cylinder(page: Page) -> None:
    page.run((-1.5, -1.5, 2.7, 1.5), *ellipse.arguments(spectral.case_named("cylinder")),
             "--spacing", 0.03, "--forces", "forces.csv")
    axes, forces = page.draw("started cylinder at Re 550, t = 3", 12), page.table("forces.csv")
    known = spectral.read(REFERENCE / "cylinder.csv")[4::5]
    axes.plot(forces["time"], forces["fx"], label="vortlet")
    axes.plot(known[:, 0], known[:, 1], label="conformal solver", **KNOWN)
    axes.set(xlabel="time", ylabel="drag coefficient", ylim=(0.5, 1.5))
    axes.legend(loc="upper center")


def wake(page: Page) -> None:
    page.run((-1.5, -3, 14.5, 3), *shedding.arguments("re100"), "--forces", "forces.csv")
    page.draw_forces(page.draw("cylinder at Re 100, t = 150", 2), (-0.5, 1.6), "re100")


def airfoil(page: Page) -> None:
    page.run((-0.4, -0.9, 4.1, 0.7), *shedding.arguments("naca10"), "--forces", "forces.csv")
    page.draw_forces(page.draw("NACA 0012 at 10° and Re 1000, t = 40", 10), (0, 0.8), "naca10")


def dipole(page: Page) -> None:
    page.run((0.4, -0.4, 0.999, 0.4), *wall_dipole.ARGUMENTS, "--spacing", 0.004,
             "--end-time", 0.42, "--history", "history.csv", particles=wall_dipole.particles(0.004))
    axes, history = page.draw("dipole at a wall, t = 0.42", 200), page.table("history.csv")
    axes.plot(history["time"], history["enstrophy"], label="vortlet")
    axes.plot(wall_dipole.PEAK_TIME, wall_dipole.PEAK, label="Clercx and Bruneau", **KNOWN)
    axes.set(xlabel="time", ylabel="enstrophy")
    axes.legend()


def flapping(page: Page) -> None:
    page.run((-0.6, -1.8, 7.4, 1.8), "--config", EXAMPLES / "flapping.toml")
    page.draw_forces(page.draw("flapping NACA 0015 at Re 500, t = 8.6", 8), (-3, 3))


def settling(page: Page) -> None:
    places = [(3 * column + 1.5 * (row % 2), 3 * row) for row in range(4) for column in range(6)]
    discs = [word for x, y in places for word in ("--body", f"circle:0.5 at={x},{y} density=2")]
    page.run((-4, -9, 20.5, 11), *discs, "--gravity", "0,-1", "--viscosity", 0.05,
             "--spacing", 0.09, "--coarsen", 0.1, "--end-time", 10, "--forces", "forces.csv")
    axes, table = page.draw("24 cylinders that settle, t = 10", 1.5), page.table("forces.csv")
    for k in range(len(places)):
        axes.plot(table[f"x_{k}"], table[f"y_{k}"], color="C0", linewidth=1)
        axes.add_patch(Circle((table[f"x_{k}"][-1], table[f"y_{k}"][-1]), 0.5, color="grey"))
    axes.set(title="their paths", xlabel="x", ylabel="y", aspect="equal")


def channel(page: Page) -> None:
    page.run((0, 0, 2.2, 0.41), *channels.arguments("2D-2"), "--spacing", 0.0035,
             "--forces", "forces.csv")
    axes, forces = page.draw("cylinder in a channel at Re 100, t = 8", 40), page.table("forces.csv")
    axes.plot(forces["time"], 20 * forces["fx_0"], label="drag")
    axes.plot(forces["time"], 20 * forces["fy_0"], label="lift", linewidth=1)
    known = channels.PUBLISHED["2D-2"]
    axes.hlines([known["peak drag"], known["peak lift"]], 0, 8, "black", "dashed", linewidth=1,
                label="published")
    axes.set(xlabel="time", ylabel="coefficient", ylim=(-1.3, 3.6))
    legend_above(axes)


def cavity(page: Page) -> None:
    page.run((0, 0, 1, 1), *channels.arguments("cavity"), "--spacing", 0.0167)
    page.draw_section(page.draw("lid-driven cavity at Re 1000, t = 70", 6),
                      np.insert(channels.CAVITY_SECTION, 1, 0.5, axis=1), "Botella and Peyret")


def plume(page: Page) -> None:
    page.run((-2.5, -1, 2.5, 7), "--body", "circle:0.5 temperature=1", "--viscosity", 0.01,
             "--diffusivity", 0.014, "--buoyancy", "0,1", "--spacing", 0.05, "--coarsen", 0.02,
             "--end-time", 13, "--forces", "forces.csv", "--history", "history.csv")
    axes = page.draw("plume, t = 13", 1, "temperature", 0)
    forces, history = page.table("forces.csv"), page.table("history.csv")[::15]
    axes.plot(forces["time"], forces["heat_given_0"], label="given by the cylinder")
    axes.plot(history["time"], history["heat"], label="held by the fluid", **KNOWN)
    axes.set(xlabel="time", ylabel="heat")
    axes.legend()


def heated_cavity(page: Page) -> None:
    page.run((-0.5, -0.5, 0.5, 0.5), *heat.cavity_arguments(1e5), "--spacing", 0.02,
             "--wall", "wall.csv")
    axes = page.draw("cavity at Ra 1e5", 0.5, "temperature")
    hot = heat.hot_side(page.table("wall.csv"))
    axes.plot(hot["y"], hot["heat_flux"], ".", label="along the hot side")
    axes.axhline(heat.cavity_nusselt(page.table("wall.csv"))[0], label="mean")
    axes.axhline(heat.CAVITY_NUSSELT[1e5], color="black", linestyle="dashed", linewidth=1,
                 label="published mean")
    axes.set(xlabel="y", ylabel="Nusselt number")
    axes.legend()


def vorticity_in_space(cloud: Any) -> tuple[Any, Any]:
    """The points of a grid, and the length of the smoothed vorticity there, up to a factor."""
    edges = np.linspace(-2, 2, 101)
    components = [gaussian_filter(np.histogramdd(cloud[:, :3], [edges] * 3, weights=own)[0], 3)
                  for own in cloud[:, 3:].T]
    centres = np.meshgrid(*[(edges[1:] + edges[:-1]) / 2] * 3, indexing="ij")
    return np.reshape(centres, (3, -1)).T, np.linalg.norm(components, axis=0).ravel()


def colliding_rings(page: Page) -> None:
    page.folder.mkdir(parents=True, exist_ok=True)
    case = spectral.case_named("collision")
    command = [page.simulate.with_name("vortex_rings"),
               *rings.arguments(case, 0.14, page.folder / "start.csv"),
               "--output", page.folder / "end.csv"]
    if page.runs:
        print(shlex.join(map(str, command)), flush=True)
        subprocess.run([str(word) for word in command], check=True)
    page.figure = Figure(figsize=(10, 3.3), layout="constrained")
    for place, name, title in (1, "start", "t = 0"), (2, "end", f"t = {case['end_time']}"):
        cloud = rings.read(page.folder / f"{name}.csv")
        points, length = vorticity_in_space(cloud)
        strong = length > 0.45 * length.max()
        axes = page.figure.add_subplot(1, 3, place, projection="3d")
        axes.scatter(*points[strong].T, c=points[strong, 2], s=6, linewidths=0, depthshade=False)
        axes.set(title=title, xlim=(-1.7, 1.7), ylim=(-1.2, 1.2), zlim=(-1, 1.2), xlabel="x",
                 ylabel="y", zlabel="z", box_aspect=(3.4, 2.4, 2.2))
        axes.locator_params(nbins=3)
    known = rings.read(REFERENCE / "collision.csv")
    row = known[np.isclose(known[:, 1], 0.225) & np.isclose(known[:, 2], 0.675)]
    line = np.linspace(row[0, :3], row[-1, :3], 80)
    axes = page.figure.add_subplot(1, 3, 3)
    axes.plot(line[:, 0], rings.smoothed_velocity(case["smoothing"], cloud, line)[:, 2],
              label="vortlet")
    axes.plot(row[:, 0], row[:, 5], label="spectral solver", **KNOWN)
    axes.set(xlabel="x", ylabel="w at y = 0.225, z = 0.675")
    axes.yaxis.set_label_position("right")
    axes.yaxis.tick_right()
    axes.grid(alpha=0.3)
    legend_above(axes)


FLOWS = {flow.__name__: flow for flow in (lamb_oseen, merger, shear_layers, cylinder, wake, airfoil,
                                          dipole, flapping, settling, channel, cavity, plume,
                                          heated_cavity, colliding_rings)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build directory")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(FLOWS)} [all]")
    parser.add_argument("--redraw", action="store_true", help="from the files of the last run")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.names) - set(FLOWS):
        parser.error(f"there is no flow {unknown.pop()}: choose from {', '.join(FLOWS)}")
    build = arguments.build.resolve()
    for name in arguments.names or FLOWS:
        page = Page(build / "examples/simulate", build / "gallery" / name, not arguments.redraw)
        FLOWS[name](page)
        print("Wrote", page.save(), flush=True)


if __name__ == "__main__":
    main()
