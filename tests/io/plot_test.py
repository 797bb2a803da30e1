"""Runs examples/plot.py on the library's files. The argument is the build directory."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from matplotlib.image import imread

PLOT = Path(__file__).resolve().parents[2] / "examples/plot.py"


class PlotTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        subprocess.run([Path(sys.argv[1]) / "tests/snapshots_tool", self.folder], check=True)

    def plot(self, *arguments: str, status: int = 0) -> str:
        result = subprocess.run([sys.executable, str(PLOT), *arguments], cwd=self.folder,
                                capture_output=True, text=True)
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stderr

    def check_red_above_blue(self, picture: str, panel: int, panels: int) -> None:
        pixels = imread(self.folder / picture)
        above_colour_bars = pixels[:len(pixels) * 3 // 4]
        part = np.array_split(above_colour_bars, panels, axis=1)[panel]
        redness = part[..., 0] - part[..., 2]
        red_rows, blue_rows = np.nonzero(redness > 0.25)[0], np.nonzero(redness < -0.25)[0]
        self.assertGreater(min(len(red_rows), len(blue_rows)), 500)
        self.assertLess(red_rows.max(), blue_rows.min())

    def test_snapshot(self) -> None:
        self.plot("dipole0.vtp")
        self.check_red_above_blue("dipole0.png", 0, 3)
        self.check_red_above_blue("dipole0.png", 1, 3)

    def test_csv(self) -> None:
        self.plot("dipole0.csv", "--output", "particles.png")
        self.check_red_above_blue("particles.png", 0, 1)

    def test_series(self) -> None:
        self.plot("dipole.pvd")
        frame_start = b"\x00\x21\xf9\x04"
        self.assertEqual((self.folder / "dipole.gif").read_bytes().count(frame_start), 3)

    def test_degenerate_clouds(self) -> None:
        for name in ("empty.vtp", "one.vtp", "joined.pvtp"):
            self.assertNotIn("Warning", self.plot(name))
            self.assertTrue((self.folder / name).with_suffix(".png").exists())

    def test_tables_of_forces_and_walls(self) -> None:
        for name, text in (("f", "time,fx,fy,torque\n0,1,2,3\n1,2,3,4\n"),
                           ("w", "x,y,vorticity,pressure,body\n0,0,1,2,0\n1,0,2,1,0\n")):
            (self.folder / f"{name}.csv").write_text(text)
            self.plot(f"{name}.csv")
            pixels = imread(self.folder / f"{name}.png")
            self.assertGreater((pixels[..., 2] - pixels[..., 0] > 0.25).sum(), 500)

    def test_truncated_file(self) -> None:
        (self.folder / "cut.vtp").write_bytes((self.folder / "double.vtp").read_bytes()[:5000])
        self.assertIn("cannot plot cut.vtp", self.plot("cut.vtp", status=2))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
