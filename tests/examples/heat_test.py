"""simulate with heat: short versions of benchmarks/heat_transfer.py, its files and its mistakes."""
import sys

import numpy as np
from programs import PLOT, ProgramTest, case_named, heat, main, spectral

sys.path.insert(0, str(PLOT.parent))
import plot  # noqa: E402

SMALL = ("--spacing", 0.1, "--viscosity", 0.05, "--end-time", 0.1)


class Heat(ProgramTest):
    def test_the_started_cylinder_has_second_order(self):
        errors = []
        for spacing in 0.06, 0.03:
            self.simulate(*heat.started_arguments(case_named("heated") | {"end_time": 0.8}),
                          "--spacing", spacing, "--forces", "f.csv")
            errors.append(heat.started_error(self.table("f.csv")))
        print(errors)
        self.assertLess(errors[0], 5e-3)
        self.assertLess(errors[1], 1.4e-3)

    def test_the_cavity_has_the_published_nusselt_number_on_both_sides(self):
        self.simulate(*heat.cavity_arguments(1e4), "--spacing", 0.0625, "--wall", "wall.csv")
        hot, cold = heat.cavity_nusselt(self.table("wall.csv"))
        print(hot, cold)
        self.assertAlmostEqual(hot / heat.CAVITY_NUSSELT[1e4], 1, delta=0.02)
        self.assertAlmostEqual(hot / cold, 1, delta=1e-3)
        self.execute(PLOT, "wall.csv")

    def write_spot(self, header="x,y,gamma,Temperature [K]", spacing=0.1):
        x, y = (axis.ravel() for axis in np.mgrid[-1.5:1.5:spacing, -1.5:1.5:spacing])
        np.savetxt(self.folder / "in.csv", np.c_[x, y, 0 * x, np.exp(-(x * x + y * y) / 0.1)],
                   delimiter=",", header=header, comments="")

    def test_a_starting_temperature_spreads_as_a_gaussian_and_reaches_every_file(self):
        self.write_spot()
        run = self.simulate("in.csv", *SMALL, "--diffusivity", 0.25, "--probe", "0,0", "--probes",
                            "p.csv", "--output", "out.csv", "--snapshots", "s.pvd", "--history",
                            "h.csv", "--grid", "end.vti", "--grid-box=-1,-1,1,1")
        self.assertAlmostEqual(run["heat"], np.pi * 0.1, 9)
        self.assertAlmostEqual(self.table("h.csv")["heat"][-1], run["heat"], 12)
        self.assertAlmostEqual(self.table("p.csv")["temperature_0"][-1], 0.5, delta=1e-3)
        frames = sorted(self.folder.glob("*.vtp"))
        for path in self.folder / "end.vti", self.folder / "out.csv", frames[-1]:
            found = plot.read_snapshot(path)
            exact = 0.5 * np.exp(-(found["position"]**2).sum(axis=1) / 0.2)
            np.testing.assert_allclose(found["temperature"], exact, atol=1e-3)
            self.execute(PLOT, path, "--only", "temperature")
        again = self.simulate("out.csv", *SMALL, "--diffusivity", 0.25)
        self.assertAlmostEqual(again["heat"], run["heat"], 13)

    def test_the_column_may_be_chosen_and_have_another_spacing(self):
        self.write_spot("x,y,gamma,theta", 0.05)
        arguments = "in.csv", *SMALL, "--diffusivity", 0, "--input-spacing", 0.05
        self.assertEqual(self.simulate(*arguments)["heat"], 0)
        chosen = self.simulate(*arguments, "--columns", "x,y,gamma,theta")
        self.assertAlmostEqual(chosen["heat"], np.pi * 0.1, 7)

    def test_sides_turn_with_their_rectangle_and_a_resumed_run_keeps_them(self):
        arguments = ("--body", "rectangle:1,0.6 angle=90 left=2 top=-1 flux=0.1", "--diffusivity",
                     0.1, "--buoyancy", "0,1", "--no-refine-edges", "--snapshot-every", 0.1,
                     "--snapshots", "s.pvd", *SMALL[:-1])
        self.simulate(*arguments, 0.2, "--forces", "whole.csv", "--wall", "wall.csv")
        wall = self.table("wall.csv")
        below = wall[(wall["y"] < -0.49) & (wall["x"] > -0.29)]
        beside = wall[(wall["x"] > 0.29) & (wall["y"] > -0.49)]
        self.assertEqual(set(below["temperature"]), {2})
        np.testing.assert_allclose(beside["heat_flux"][[0, -1]], 0.1)
        self.simulate(*arguments, 0.1, "--forces", "f.csv", "--checkpoint", "saved")
        self.simulate("--resume", "saved", "--end-time", 0.2, "--forces", "f.csv")
        np.testing.assert_array_equal(*(spectral.read(self.folder / name)
                                        for name in ("f.csv", "whole.csv")))
        self.execute(PLOT, "f.csv")

    def test_the_flux_of_a_channel_leaves_out_its_ends(self):
        self.simulate("--channel", "2,1 flux=3", "--inflow", "parabolic:0", *SMALL, "--diffusivity",
                      0.05, "--forces", "f.csv")
        self.assertAlmostEqual(self.table("f.csv")["heat_0"][-1], 3 * 4, 10)

    def test_mistakes_are_refused(self):
        (self.folder / "bad.csv").write_text("x,y,gamma,temperature\n0,0,1,hot\n")
        body, heated = ("--body", "circle:1"), ("--diffusivity", 0.1)
        for arguments, text in (
                (("--body", "circle:1 temperature=1"), "needs --diffusivity"),
                (("--channel", "2,1 top=1", "--inflow", "uniform:1"), "needs --diffusivity"),
                ((*body, "--buoyancy", "0,1"), "needs --diffusivity"),
                ((*body, "--diffusivity", -1), "diffusivity is -1"),
                (("--body", "circle:1 temperature=1", "--diffusivity", 0), "greater than 0"),
                (("--body", "circle:1 left=1", *heated), "need a rectangle"),
                (("--body", "circle:1 temperature=1 flux=1", *heated), "not both"),
                (("--channel", "2,1 spin=1", "--inflow", "uniform:1", *heated), "only the keys"),
                ((*body, *heated, "--integrator", "imex"), "does not work with heat"),
                ((*body, *heated, "--scheme", "accurate"), "does not work with heat"),
                (("bad.csv", *heated), "line 2, column 4")):
            with self.subTest(arguments):
                done = self.execute(*self.simulate_command, *arguments, *SMALL, status=2)
                self.assertIn(text, done.stderr)


main()
