"""simulate_mpi against the spectral solver, and its files."""
import numpy as np
import vtk
from programs import BUILD, ProgramTest, main, spectral


class SimulateMpi(ProgramTest):
    def on_ranks(self, ranks):
        self.simulate_command = (["mpirun", "-n", ranks, BUILD / "examples/simulate_mpi"] if ranks
                                 else ProgramTest.simulate_command)

    def particles(self, name):
        table = spectral.read(self.folder / name)
        return table[np.lexsort(table.T)]

    def test_the_references_are_met_as_by_the_serial_program(self):
        errors = []
        for ranks in 1, 2, 3, 4:
            self.on_ranks(ranks)
            errors.append([self.reference_error("merger", 0.05) / 3e-3,
                           self.reference_error("merger", 0.05, "--scheme", "accurate") / 6e-4,
                           self.reference_error("periodic", 0.04) / 5e-3])
        # Any other order of insertion moves one run's error by a fifth.
        np.testing.assert_array_less(np.mean(errors, axis=0), 1)
        np.testing.assert_array_less(errors, 1.4)

    def test_regridded_runs_are_as_accurate_as_on_one_rank(self):
        self.on_ranks(3)
        self.assertLess(self.reference_error("merger", 0.05, "--scheme", "regridded"), 4e-5)
        self.assertLess(self.reference_error("periodic", 0.04, "--scheme", "regridded"), 1e-4)

    def test_a_body_feels_the_same_force_on_several_ranks(self):
        def run(ranks, scheme):
            self.on_ranks(ranks)
            return self.force_error("ellipse", 0.06, "--scheme", scheme, "--wall", f"{ranks}.csv",
                                    "--checkpoint", "saved", "--output", "out.pvtp")

        self.assertLess(run(2, "positive"), 2 * run(0, "positive"))
        self.assertAlmostEqual(run(0, "regridded"), run(3, "regridded"), delta=3e-3)
        serial, spread = (spectral.read(self.folder / f"{ranks}.csv") for ranks in (0, 3))
        self.assertLess(np.linalg.norm(serial - spread), 0.02 * np.linalg.norm(serial))
        self.on_ranks(2)
        self.simulate("--resume", "saved", "--wall", "2.csv")
        resumed = spectral.read(self.folder / "2.csv")
        np.testing.assert_allclose(resumed[:, :-1], spread[:, :-1], rtol=0, atol=1e-12)
        # The gauge pressure comes from the FMM, whose rounding depends on the ranks' shares.
        np.testing.assert_allclose(resumed[:, -1], spread[:, -1], rtol=0, atol=1e-7)

    def test_ranks_perturb_a_steady_flow_once_and_end_together(self):
        runs = []
        for ranks in 0, 2:
            self.on_ranks(ranks)
            runs.append(self.simulate("--body", "ellipse:0.5,0.15", "--reynolds", 100,
                                      "--spacing", 0.1, "--coarsen", 0.2))
        self.assertEqual(runs[1]["flow"], "steady")
        self.assertAlmostEqual(runs[1]["drag_coefficient"], runs[0]["drag_coefficient"], delta=1e-3)

    def test_edges_that_ranks_share_give_the_serial_force(self):
        def run(ranks):
            self.on_ranks(ranks)
            self.simulate("--body", "rectangle:1,0.01 angle=60 pitch=20,0.5", "--stream", "1,0",
                          "--viscosity", 0.01, "--spacing", 0.06, "--end-time", 0.5,
                          "--forces", "f.csv")
            return [self.table("f.csv")[-1][name] for name in ("fx", "fy", "torque")]

        serial = run(0)
        for ranks in 2, 3:
            np.testing.assert_allclose(run(ranks), serial, atol=2e-3 * np.linalg.norm(serial))

    def test_a_free_body_and_its_coarsened_wake_are_the_same_on_several_ranks(self):
        def run(ranks, scheme):
            self.on_ranks(ranks)
            self.simulate("--body", "ellipse:0.5,0.3 angle=30 density=2 free=y,angle", "--stream",
                          "2,0", "--viscosity", 0.02, "--spacing", 0.07, "--coarsen", 0.15,
                          "--wake-cutoff", 4, "--end-time", 2.5, "--scheme", scheme, "--forces",
                          "f.csv", "--history", "h.csv", "--probe", "1,0.5", "--probes", "p.csv")
            f, h, p = (self.table(f"{name}.csv")[-1] for name in "fhp")
            self.assertAlmostEqual(h["circulation"], 0, 11)
            # The pressure counts against the dynamic pressure, which is 2.
            return (f["y_0"], f["angle_0"], h["momentum_y"], h["energy"], 2 + p["pressure_0"],
                    h["step"])

        for scheme, tolerance in ("regridded", 0.01), ("positive", 0.1):
            serial = run(0, scheme)
            for ranks in 2, 3:
                *found, steps = run(ranks, scheme)
                np.testing.assert_allclose(found, serial[:-1], rtol=tolerance)
                self.assertAlmostEqual(steps / serial[-1], 1, delta=0.05)

    def test_ranks_share_the_wall_solve_of_many_bodies_and_a_long_wall(self):
        def run(ranks):
            self.on_ranks(ranks)
            discs = [word for k in range(5) for word in (
                "--body", f"circle:0.4 at={1.2 * k},{0.3 * (k % 2)} density=2 spin={k}")]
            self.simulate(*discs, "--body", "ellipse:52,1 at=0,-1.9", "--gravity", "0,-1",
                          "--viscosity", 0.01, "--spacing", 0.1, "--end-time", 0.1,
                          "--no-refine-edges", "--forces", "f.csv")
            last = self.table("f.csv")[-1]
            return np.array([last[f"{name}_{k}"] for name in ("fx", "fy") for k in range(6)])

        serial = run(0)
        np.testing.assert_allclose(run(3), serial, atol=5e-5 * np.abs(serial).max())

    def test_a_channel_with_a_jet_has_the_serial_forces_and_fields(self):
        def run(ranks):
            self.on_ranks(ranks)
            done = self.execute(*self.simulate_command, "--channel", "3,1", "--inflow",
                                "parabolic:1", "--body", "circle:0.15 at=0.5,0.45 jet=0,1,0.2,1",
                                "--viscosity", 0.01, "--spacing", 0.04, "--coarsen", 0.2,
                                "--end-time", 0.1, "--forces", "f.csv", "--probe", "2.9,0.3",
                                "--probes", "p.csv", "--tracer", "2.95,0.5", "--tracers",
                                "t.csv", "--history", "h.csv")
            self.assertIn("tracers have left", done.stderr)
            forces, probe = self.table("f.csv")[-1], self.table("p.csv")[-1]
            return [forces["fx_0"], forces["fy_0"], forces["fx_1"], probe["u_0"],
                    probe["pressure_0"], self.table("h.csv")[-1]["energy"]]

        np.testing.assert_allclose(run(3), run(0), atol=3e-5)

    def test_heat_is_that_of_a_serial_run(self):
        def run(ranks):
            self.on_ranks(ranks)
            (self.folder / "p.csv").unlink(missing_ok=True)
            self.simulate("--channel", "2,1 left=0.5 top=-1", "--inflow", "parabolic:1", "--body",
                          "rectangle:0.3,0.3 at=0.7,0.5 temperature=1", "--viscosity", 0.02,
                          "--diffusivity", 0.03, "--buoyancy", "1,2", "--spacing", 0.06,
                          "--end-time", 0.03, "--checkpoint", "saved")
            self.simulate("--resume", "saved", "--end-time", 0.06, "--forces", "f.csv", "--probe",
                          "0.9,0.6", "--probes", "p.csv", "--output", "out.csv")
            last = self.table("f.csv")[-1]
            self.assertAlmostEqual(self.table("out.csv")["heat"].sum(),
                                   last["heat_given_0"] + last["heat_given_1"], 13)
            return [last["heat_0"], last["heat_1"], self.table("p.csv")[-1]["temperature_0"]]

        np.testing.assert_allclose(run(3), run(0), atol=3e-4)

    def test_a_checkpoint_resumes_on_any_number_of_ranks(self):
        self.on_ranks(3)
        # More particles on a rank than one piece of the funnel holds.
        arguments = self.flow_arguments("merger", 0.014)
        arguments[-1] = 0.05
        self.simulate(*arguments, "--checkpoint", "saved", "--output", "three.csv")
        for ranks in 0, 2, 4:
            self.on_ranks(ranks)
            self.simulate("--resume", "saved", "--output", "again.csv", "--checkpoint", "saved")
            np.testing.assert_array_equal(self.particles("again.csv"), self.particles("three.csv"))
        run = self.simulate("--resume", "saved", "--end-time", 0.1)
        self.assertAlmostEqual(run["circulation"], self.particles("in.csv")[:, 2].sum(), 13)

    def test_vtk_reads_the_parallel_snapshot(self):
        self.on_ranks(3)
        run = self.simulate(self.write_particles([[0, 0, 1]]), "--spacing", 0.05, "--viscosity",
                            0.02, "--end-time", 0.5, "--output", "out.pvtp", "--snapshots", "a.pvd")
        reader = vtk.vtkXMLPPolyDataReader()
        reader.SetFileName(str(self.folder / "out.pvtp"))
        reader.Update()
        self.assertEqual(reader.GetOutput().GetNumberOfPoints(), run["particles"])
        peak = reader.GetOutput().GetPointData().GetArray("vorticity").GetRange()[1]
        self.assertAlmostEqual(peak * np.pi * 0.04, 1, delta=0.15)
        self.assertIn(".pvtp", (self.folder / "a.pvd").read_text())

    def test_refusals_are_said_once(self):
        self.on_ranks(2)
        start = self.flow_arguments("merger", 0.1)
        for arguments, cause in (([*start, "--integrator", "imex"], "not supported under MPI"),
                                 (["missing.csv", *start[1:]], "missing.csv")):
            refused = self.execute(*self.simulate_command, *arguments, status=2)
            self.assertEqual(refused.stderr.count(cause), 1)


main()
