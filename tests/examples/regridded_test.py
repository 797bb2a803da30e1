"""simulate --scheme regridded against the spectral solver, with its defaults."""
import math

import numpy as np
from programs import ProgramTest, case_named, main, spectral

REGRIDDED = ("--scheme", "regridded")


class Regridded(ProgramTest):
    def test_it_converges_at_fourth_order(self):
        for name, spacings in (("merger", (0.05, 0.025)), ("dipole", (0.05, 0.025)),
                               ("viscous", (0.08, 0.04))):
            coarse, fine = (self.reference_error(name, h, *REGRIDDED) for h in spacings)
            self.assertGreaterEqual(math.log2(coarse / fine), 4)
            self.assertLess(fine, 5e-6)
            self.assertLess(self.unsmoothed, 5e-5)

    def test_filaments(self):
        self.assertLess(self.reference_error("filaments", 0.025, *REGRIDDED), 5e-5)

    def test_the_periodic_flow_wherever_the_seam_is(self):
        for shift in (0, 0), (0.7, -1.13):
            self.assertLess(self.reference_error("periodic", 0.04, *REGRIDDED, shift=shift), 1e-4)

    def test_imex_has_second_order_through_regridding(self):
        coarse, fine = (self.reference_error("dipole", 0.05, *REGRIDDED, "--integrator", "imex",
                                             "--time-step", step) for step in (0.08, 0.04))
        self.assertGreater(math.log2(coarse / fine), 1.8)

    def test_input_of_another_spacing_is_regridded_first(self):
        arguments = self.flow_arguments("dipole", 0.05)
        arguments[2] = 0.035
        for given in 0.05, 0.01:
            self.flow_arguments("dipole", given)
            arguments[-1] = 0
            done = self.execute(*self.simulate_command, *arguments, "--input-spacing", given,
                                "--output", "out.csv")
            self.assertEqual(done.stderr, "")
            x, y, gamma = spectral.read(self.folder / "out.csv").T
            exact = spectral.vorticity(case_named("dipole"), x, y)
            self.assertLess(np.abs(gamma / 0.035**2 - exact).max(), 0.005 * exact.max())

    def test_other_schemes_warn_of_a_high_cell_reynolds_number(self):
        def complaint(viscosity, *more):
            arguments = self.flow_arguments("merger", 0.05)
            arguments[4], arguments[-1] = viscosity, 0.5
            return self.execute(*self.simulate_command, *arguments, *more).stderr

        for viscosity in 1e-4, 0:
            self.assertEqual(complaint(viscosity).count("Use --scheme regridded"), 1)
            self.assertNotIn("warning", complaint(viscosity, *REGRIDDED))
        self.assertNotIn("warning", complaint(0.002))

    def test_the_blob_radius_can_be_set(self):
        self.reference_error("dipole", 0.05, "--scheme", "accurate")
        usual = (self.folder / "out.csv").read_text()
        self.reference_error("dipole", 0.05, "--scheme", "accurate", "--blob-radius", 2)
        self.assertEqual((self.folder / "out.csv").read_text(), usual)
        wide = self.reference_error("dipole", 0.05, "--scheme", "accurate", "--blob-radius", 6)
        self.assertGreater(wide, 0.02)


main()
