"""The grids, probes, tracers and energies of simulate, on flows with closed forms."""
import numpy as np
import vtk
from programs import PLOT, ProgramTest, main
from vtk.util.numpy_support import vtk_to_numpy

VISCOSITY = 0.05


class Fields(ProgramTest):
    def taylor_green(self, *arguments):
        """In a box of 4π by 2π."""
        x, y = (values.ravel() for values in np.meshgrid(*(
            (np.arange(count) + 0.5) * np.pi / 24 for count in (96, 48))))
        start = self.write_particles(np.c_[x, y, 2 * np.cos(x) * np.cos(y) * (np.pi / 24)**2])
        self.simulate("--periodic", f"{4 * np.pi},{2 * np.pi}", start, "--spacing", 0.13,
                      "--viscosity", VISCOSITY, "--scheme", "regridded", *arguments)

    def test_history_probes_and_grid(self):
        self.taylor_green("--end-time", 0.5, "--history", "h.csv", "--grid", "g.vti", "--probe",
                          "1,2", "--probe", "0,0,1,-1,3", "--probes", "p.csv")
        history, probes = self.table("h.csv"), self.table("p.csv")
        energy = 2 * np.pi**2 * np.exp(-4 * VISCOSITY * history["time"])
        np.testing.assert_allclose(history["energy"], energy, rtol=1e-3)
        np.testing.assert_allclose(history["enstrophy"], 2 * energy, rtol=1e-3)
        decay = np.exp(-2 * VISCOSITY * probes["time"])
        np.testing.assert_allclose(probes["u_0"], -np.cos(1) * np.sin(2) * decay, atol=1e-3)
        np.testing.assert_allclose(probes["pressure_2"], -np.cos(1) / 2 * decay**2, atol=1e-3)

        reader = vtk.vtkXMLImageDataReader()
        reader.SetFileName(str(self.folder / "g.vti"))
        reader.Update()
        image = reader.GetOutput()
        self.assertEqual(image.GetDimensions(), (301, 151, 1))
        x, y, _ = np.array([image.GetPoint(k) for k in range(image.GetNumberOfPoints())]).T
        for name, exact in (("vorticity", 2 * np.cos(x) * np.cos(y) * decay[-1]),
                            ("pressure", -(np.cos(2 * x) + np.cos(2 * y)) / 4 * decay[-1]**2)):
            np.testing.assert_allclose(vtk_to_numpy(image.GetPointData().GetArray(name)), exact,
                                       atol=2e-3)
        self.assertNotIn("Warning", self.execute(PLOT, "g.vti").stderr)

    def test_a_streakline_in_a_gust_goes_on_after_resuming(self):
        run = ("--tracer", "0,0", "--release-every", 0.25, "--tracers", "t.csv")
        self.simulate(self.write_particles([[0, 9, 0]]), "--periodic-x", 8, "--spacing", 0.1,
                      "--viscosity", 0, "--stream", "1,0", "--gust", "0,0.5,0.25", *run,
                      "--snapshot-every", 0.25, "--end-time", 1, "--checkpoint", "saved")
        self.simulate("--resume", "saved", "--end-time", 2, "--tracers", "t.csv")
        tracers = self.table("t.csv")
        self.assertEqual(len(tracers), 45)
        last = tracers[tracers["time"] == 2]
        np.testing.assert_allclose(last["x"], 2 - 0.25 * last["tracer"], atol=1e-9)
        np.testing.assert_allclose(last["y"], (np.cos(np.pi / 8 * last["tracer"]) + 1) / np.pi,
                                   atol=1e-5)

    def test_a_history_with_the_columns_of_an_earlier_release_keeps_them(self):
        self.taylor_green("--end-time", 0.1, "--history", "h.csv", "--checkpoint", "saved")
        rows = (self.folder / "h.csv").read_text().splitlines()
        (self.folder / "h.csv").write_text("".join(row.rsplit(",", 2)[0] + "\n" for row in rows))
        self.simulate("--resume", "saved", "--end-time", 0.3, "--history", "h.csv")
        history = self.table("h.csv")
        self.assertEqual((len(history.dtype.names), history["time"][-1]), (7, 0.3))

    def test_other_probes_do_not_go_into_an_earlier_file(self):
        self.taylor_green("--end-time", 0.1, "--probe", "0,0", "--probes", "p.csv",
                          "--checkpoint", "saved")
        resume = ("--resume", "saved", "--end-time", 0.2, "--probes", "p.csv")
        refused = self.execute(*self.simulate_command, *resume, "--probe", "1,1", status=2)
        self.assertIn("other probes", refused.stderr)
        self.simulate(*resume)
        self.assertEqual(self.table("p.csv")["time"][-1], 0.2)

    def test_refusals_name_their_cause(self):
        disc = ("--body", "circle:1", "--spacing", 0.1, "--viscosity", 0.01, "--end-time", 1)
        for arguments, cause in (
            (["--grid", "g.png"], ".vti or .pvd"), (["--probe", "1,2"], "--probes"),
            (["--grid", "g.vti", "--grid-box", "1,0,0,1"], "width"),
            (["--tracer", "0,0", "--tracers", "t.csv"], "inside a body"),
            (["--probe", "1,2,3", "--probes", "p.csv"], "X0,Y0,X1,Y1,N"),
            (["--gravity", "0,-1"], "density"), (["--coarsen", 0.5], "from 0 to 0.2"),
        ):
            refused = self.execute(*self.simulate_command, *disc, *arguments, status=2)
            self.assertIn(cause, refused.stderr)


main()
