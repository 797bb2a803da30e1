"""simulate with walls, against a solver in conformal coordinates. Finer runs are in the study."""
import numpy as np
import vtk
from programs import PLOT, REFERENCE, ProgramTest, ellipse, main

SMALL = ("--spacing", 0.1, "--viscosity", 0.01, "--end-time", 0.2)


class Bodies(ProgramTest):
    def test_insertion_at_a_sharp_tip_does_not_shake_the_force(self):
        self.simulate("--body", "ellipse:1,0.1", "--stream", "0.966,0.259",
                      "--viscosity", 0.01, "--spacing", 0.02, "--scheme", "regridded",
                      "--end-time", 0.8, "--forces", "forces.csv")
        self.assertLess(ellipse.scatter(ellipse.read(self.folder / "forces.csv")), 1e-3)

    def test_forces_and_wall_values_with_regridding(self):
        for name, bound in ("thin", 1.2e-3), ("ellipse", 4e-3), ("cylinder", 1.5e-3):
            error = self.force_error(name, 0.03, "--scheme", "regridded", "--wall", "wall.csv")
            self.assertLess(error, bound)
            self.assertLess(ellipse.scatter(ellipse.read(self.folder / "forces.csv")), 1e-3)
        errors = ellipse.wall_errors(REFERENCE / "cylinder_wall.csv", self.folder / "wall.csv")
        self.assertLess(max(errors), 0.02)

    def test_forces_with_the_other_schemes_and_integrators(self):
        for name in "cylinder", "ellipse":
            self.assertLess(self.force_error(name, 0.03, "--scheme", "positive"), 2e-2)
        for integrator in "rk4", "ssprk2", "euler":
            error = self.force_error("cylinder", 0.06, "--scheme", "accurate",
                                     "--integrator", integrator)
            self.assertLess(error, 5e-2)

    def test_the_force_has_second_order(self):
        coarse, fine = (self.force_error("cylinder", h, "--coarsen", 0.05) for h in (0.06, 0.03))
        self.assertGreater(np.log2(coarse / fine), 1.9)

    def test_the_default_scheme_is_regridded_unless_the_options_need_positive(self):
        for options, scheme in (((), "regridded"), (("--order", 2), "regridded"),
                                (("--time-step", 0.02), "regridded"), (("--order", 1), "positive"),
                                (("--time-step", 0.135), "positive")):
            run = self.simulate("--body", "circle:1", "--stream", "0.1,0", *SMALL, *options)
            self.assertEqual(run["scheme"], scheme)

    def test_the_gauge_pressure_of_two_bodies_is_that_of_the_probes(self):
        self.simulate("--body", "circle:0.5", "--body", "circle:0.5 at=1.6,0", "--stream", "1,0",
                      "--spacing", 0.05, "--viscosity", 0.01, "--end-time", 1, "--wall", "wall.csv",
                      "--probes", "p.csv", "--probe", "-0.5,0", "--probe", "1.1,0")
        wall, probes = self.table("wall.csv"), self.table("p.csv")[-1]
        for body in 0, 1:
            own = wall[wall["body"] == body]
            self.assertAlmostEqual(own["pressure"].mean(), 0, delta=1e-3)
            print(own["gauge_pressure"][own["x"].argmin()], probes[f"pressure_{body}"])
            self.assertAlmostEqual(own["gauge_pressure"][own["x"].argmin()],
                                   probes[f"pressure_{body}"], delta=0.02)

    def test_a_body_from_a_file_is_scaled_turned_and_moved(self):
        (self.folder / "my shape.csv").write_text("x,y\n0,0\n1,0\n1,0.5\n0,0.5\n")
        self.simulate("--body", "my shape.csv at=5,1 scale=2 angle=90", "--body", "circle:0.5",
                      "--stream", "-1,0", *SMALL, "--wall", "wall.csv", "--forces", "f.csv")
        wall, forces = self.table("wall.csv"), self.table("f.csv")
        first = wall[wall["body"] == 0]
        np.testing.assert_allclose([first["x"].min(), first["x"].max(), first["y"].min(),
                                    first["y"].max()], [4, 5, 1, 3], atol=1e-5)
        self.assertTrue((forces["fx_1"] < 0).all())
        np.testing.assert_allclose(forces["fx"], forces["fx_0"] + forces["fx_1"])
        np.testing.assert_allclose(forces["fy"], forces["pressure_fy"] + forces["friction_fy"])

    def test_a_file_gives_a_curve_with_a_warning_or_a_polygon(self):
        angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
        np.savetxt(self.folder / "twelve.dat", np.c_[np.cos(angles), np.sin(angles)])
        for keys, inner_radius in ("", 1), (" corners=all", np.cos(np.pi / 12)):
            done = self.execute(*self.simulate_command, "--body", "twelve.dat" + keys, *SMALL,
                                "--stream", "1,0", "--wall", "wall.csv")
            self.assertEqual("corners=all" in done.stderr, not keys)
            wall = self.table("wall.csv")
            self.assertAlmostEqual(np.hypot(wall["x"], wall["y"]).min(), inner_radius, delta=2e-3)

    def test_the_elements_of_a_file_are_placed_together(self):
        (self.folder / "two.dat").write_text(
            "Two squares\n0 0\n1 0\n1 1\n0 1\n999.0 999.0\n2 0\n3 0\n3 1\n2 1\n")
        self.simulate("--body", "two.dat angle=90 scale=2 at=5,0", "--stream", "1,0", *SMALL,
                      "--wall", "wall.csv")
        wall = self.table("wall.csv")
        for body, low in enumerate((0, 4)):
            own = wall[wall["body"] == body]
            np.testing.assert_allclose([own["x"].min(), own["x"].max(), own["y"].min(),
                                        own["y"].max()], [3, 5, low, low + 2], atol=1e-5)
        for keys, cause in ("spin=1", "needs a pivot"), ("density=2", "cannot be a free body"):
            refused = self.execute(*self.simulate_command, "--body", f"two.dat {keys}", *SMALL,
                                   status=2)
            self.assertIn(cause, refused.stderr)

    def test_a_run_from_a_configuration_resumes_with_the_same_forces(self):
        (self.folder / "run.toml").write_text(
            'body = ["ellipse:1,0.5 angle=20", "naca:0030 at=0,2"]  # two\nstream = [1, 0]\n'
            'spacing = 0.1\nviscosity = 0.01\nend-time = 0.4\nscheme = "regridded"\n')
        run = ("--config", "run.toml", "--time-step", 0.0125)
        self.simulate(*run, "--forces", "whole.csv")
        self.simulate(*run, "--end-time", 0.2, "--forces", "parts.csv", "--checkpoint", "saved")
        self.simulate(*run, "--resume", "saved", "--forces", "parts.csv")
        np.testing.assert_allclose(*(ellipse.read(self.folder / name)
                                     for name in ("parts.csv", "whole.csv")), rtol=1e-6)

    def test_snapshots_and_plots_show_the_walls(self):
        start = self.write_particles([[0, 0, 0.1]])
        self.simulate(start, "--container", "circle:1", *SMALL, "--output", "out.vtp",
                      "--forces", "f.csv")
        reader = vtk.vtkXMLPolyDataReader()
        reader.SetFileName(str(self.folder / "out.vtp"))
        reader.Update()
        data = reader.GetOutput()
        cells = range(data.GetNumberOfVerts(), data.GetNumberOfCells())
        length = sum(data.GetCell(k).GetLength2() ** 0.5 for k in cells)
        self.assertAlmostEqual(length, 2 * np.pi, delta=0.01)
        for name in "out.vtp", "f.csv":
            self.execute(PLOT, name)
            self.assertTrue((self.folder / name).with_suffix(".png").exists())

    def test_the_two_rows_on_a_thin_body_are_not_taken_for_a_wrong_spacing(self):
        done = self.execute(*self.simulate_command, "--body", "naca:0012 scale=5", *SMALL,
                            "--stream", "1,0")
        self.assertNotIn("warning", done.stderr)

    def test_refusals_name_their_cause(self):
        (self.folder / "typo.toml").write_text("spaceing = 0.1\n")
        start = self.write_particles([[0, 0, 1]])
        self.simulate("--body", "circle:1", *SMALL, "--checkpoint", "saved")
        disc = ("--body", "circle:1")
        for arguments, cause in (
            ([*disc, "--scheme", "paper"], "--scheme paper does not work with walls"),
            ([*disc, "--periodic", 9], "--periodic does not work with walls"),
            ([*disc, start], "particle 0 at (0, 0) is inside a body"),
            ([*disc, "--config", "typo.toml"], "spaceing"),
            ([start, "--forces", "f.csv"], "--forces needs"),
            (["--body", "circle:1,2"], "circle:R"), (["--body", "ellipse:1,"], "ellipse:A,B"),
            (["--body", "blob:1"], "is no file"), (["--body", "circle:1 size=2"], "'size'"),
            (["--body", "circle:2", "--resume", "saved"], "bodies differ"),
        ):
            refused = self.execute(*self.simulate_command, *arguments, *SMALL, status=2)
            self.assertIn(cause, refused.stderr)


main()
