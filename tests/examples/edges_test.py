"""Forces on bodies with sharp edges, against a solver in conformal coordinates and symmetry."""
import numpy as np

from programs import ProgramTest, ellipse, main

COARSEN = ("--coarsen", 0.05)


class Edges(ProgramTest):
    def forces(self):
        return ellipse.read(self.folder / "forces.csv")

    def test_plates_have_the_right_force_and_a_smooth_one(self):
        for name, spacing, bound in ("plate", 0.045, 4e-3), ("inclined", 0.03, 8e-3):
            self.assertLess(self.force_error(name, spacing, *COARSEN), bound)
            self.assertLess(ellipse.roughness(self.forces()), 1e-3)

    def test_without_refinement_the_force_is_far_off_and_a_warning_says_so(self):
        self.assertGreater(self.force_error("plate", 0.06, "--no-refine-edges"), 0.05)
        done = self.execute(*self.simulate_command, "--body", "rectangle:1,1", "--stream", "1,0",
                            "--viscosity", 0.1, "--spacing", 0.1, "--end-time", 0.01,
                            "--scheme", "positive")
        self.assertRegex(done.stderr, r"sharp edge near \(-?0.5, -?0.5\).*this body: 3")

    def test_a_square_has_no_lift(self):
        self.simulate("--body", "rectangle:1,1 at=0.011,0.017", "--stream", "1,0", "--viscosity",
                      0.01, "--spacing", 0.045, "--end-time", 1, *COARSEN, "--forces", "forces.csv")
        self.assertLess(2 * np.abs(self.forces()[10:, 2]).max(), 2e-3)

    def test_a_hovering_wing_has_a_smooth_force(self):
        self.simulate("--body", "ellipse:0.5,0.06 angle=90 surge=1.4,0.25,90 pitch=45,0.25,180",
                      "--viscosity", 0.0293215, "--spacing", 0.06, "--end-time", 1.5, *COARSEN,
                      "--forces", "forces.csv")
        self.assertLess(ellipse.roughness(self.forces()), 1e-3)

    def test_imex_gives_the_force_on_a_plate(self):
        self.assertLess(self.force_error("plate", 0.06, *COARSEN, "--integrator", "imex"), 6e-3)


main()
