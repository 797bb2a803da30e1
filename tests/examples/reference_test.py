"""Whole runs of simulate against a spectral solver that shares nothing with particles."""
import math

from programs import ProgramTest, main

ACCURATE = ("--scheme", "accurate")


class Reference(ProgramTest):
    def test_the_merger_with_each_scheme(self):
        self.assertLess(self.reference_error("merger", 0.05), 3e-3)
        self.assertLess(self.reference_error("merger", 0.05, *ACCURATE), 6e-4)
        self.assertLess(self.reference_error("merger", 0.05, "--scheme", "paper"), 4e-3)

    def test_the_merger_with_each_integrator(self):
        for integrator in "ssprk2", "ssprk3", "rk4", "imex":
            self.assertLess(self.reference_error("merger", 0.05, "--integrator", integrator), 4e-3)

    def test_accurate_converges_at_third_order(self):
        coarse, fine = (self.reference_error("merger", h, *ACCURATE) for h in (0.07, 0.02))
        self.assertLess(fine, 5e-5)
        self.assertGreater(math.log(coarse / fine) / math.log(3.5), 3)

    def test_the_same_defaults_hold_on_other_flows(self):
        for name, positive, accurate in (
            ("dipole", 2.5e-3, 5e-4), ("viscous", 1.5e-3, 2e-4), ("filaments", 6e-3, 4e-3)
        ):
            self.assertLess(self.reference_error(name, 0.035), positive)
            self.assertLess(self.reference_error(name, 0.035, *ACCURATE), accurate)

    def test_the_periodic_flow_converges_wherever_the_seam_is(self):
        coarse, fine = (self.reference_error("periodic", h) for h in (0.04, 0.02))
        self.assertLess(coarse, 5e-3)
        self.assertLess(fine, coarse / 3)
        shifted = self.reference_error("periodic", 0.04, shift=(0.7, -1.13))
        self.assertAlmostEqual(shifted / coarse, 1, delta=0.2)
        self.assertLess(self.reference_error("periodic", 0.04, "--integrator", "imex"), 5e-3)


main()
