"""The paper's experiment, through the example programs."""
import math
import os

import numpy as np
from programs import BUILD, ProgramTest, main

HEAT = BUILD / "examples/lamb_oseen_heat"
NAVIER_STOKES = BUILD / "examples/lamb_oseen_navier_stokes"


def smoothing_error(spacing):
    """e_u of the exact vortex, once smoothed with a radius of three spacings."""
    axis = (np.arange(600) + 0.5) / 200 - 1.5
    r2 = axis[:, None] ** 2 + axis[None, :] ** 2
    exact, smoothed = (-np.expm1(-r2 / age) / np.sqrt(r2) for age in (0.08, 0.08 + 9 * spacing**2))
    return np.linalg.norm(exact - smoothed) / np.linalg.norm(exact)


class LambOseen(ProgramTest):
    def paper_run(self, program, spacing, *arguments):
        run = self.summary(program, "--paper", "--spacing", spacing, *arguments)
        self.assertAlmostEqual(run["e_u"] / smoothing_error(spacing), 1, delta=0.15)
        self.assertLess(run["operator_error"], {0.08: 1e-2, 0.04: 5e-3, 0.02: 2e-3}[spacing])
        self.assertLess(run["circulation_error"], 1e-13)
        self.assertLess(run["linear_momentum_error"], 1e-13 if program == HEAT else 1e-6)
        self.assertLess(run["angular_momentum_error"], 2 * spacing**3)
        self.assertEqual(run["steps"], round(0.64 / (spacing / 2) ** 2))
        if program == HEAT:
            self.assertGreaterEqual(run["least_circulation"], 0)
        return run

    def test_the_papers_settings_converge_at_second_order(self):
        heat = [self.paper_run(HEAT, h)["particles"] for h in (0.08, 0.04, 0.02)]
        convected = [self.paper_run(NAVIER_STOKES, h)["particles"] for h in (0.08, 0.04)]
        for coarse, fine in zip(heat, heat[1:]):
            self.assertAlmostEqual(math.log2(fine / coarse), 2.1, delta=0.2)
        for without, with_convection in zip(heat, convected):
            self.assertAlmostEqual(with_convection / without, 1.55, delta=0.25)

    def test_second_order_stencils_skip_no_particle(self):
        # A skipped particle would leave its share of the growth of I2 undone.
        for program, spacing in (HEAT, 0.08), (HEAT, 0.04), (NAVIER_STOKES, 0.08):
            run = self.paper_run(program, spacing, "--order", 2)
            self.assertLess(run["angular_momentum_error"], 2 * spacing**4)

    def test_the_default_run_writes_its_particles_and_a_table(self):
        done = self.execute(NAVIER_STOKES, "--output", "out.csv")
        table = dict(line.split(None, 1) for line in done.stdout.splitlines())
        self.assertLess(float(table["operator_error"]), 5e-3)
        rows = (self.folder / "out.csv").read_text().splitlines()
        self.assertEqual((rows[0], len(rows) - 1), ("x,y,gamma", int(table["particles"])))
        self.assertIn("s left", done.stderr)

    def test_the_output_is_the_same_on_any_number_of_threads(self):
        for threads in "1", "3":
            self.execute(NAVIER_STOKES, "--spacing", 0.03, "--output", f"{threads}.csv",
                         env=os.environ | {"OMP_NUM_THREADS": threads})
        self.assertEqual((self.folder / "1.csv").read_text(), (self.folder / "3.csv").read_text())

    def test_bad_arguments_exit_with_two(self):
        for arguments, cause in (
            (["--spacing", "0"], "spacing is 0"), (["--viscosity", "-1"], "viscosity is -1"),
            (["--order", "3"], "--order"), (["--end-time", "nan"], "--end-time"),
            (["--output", "no/such/out.csv"], "no/such/out.csv"), (["--what"], "--what"),
        ):
            self.assertIn(cause, self.execute(HEAT, *arguments, status=2).stderr)
        self.assertIn("--paper", self.execute(HEAT, "--help").stdout)


main()
