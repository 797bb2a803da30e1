"""simulate with bodies that move, against the conformal solver and Stokes's closed form."""
import numpy as np
from programs import REFERENCE, ProgramTest, main
from scipy.optimize import curve_fit
from scipy.special import kve

RADIUS, VISCOSITY, RATE = 0.5, 0.02, 2 * np.pi
DISPLACED = np.pi * RADIUS**2
STILL = ("--viscosity", VISCOSITY, "--spacing", 0.04, "--coarsen", 0.2, "--scheme", "regridded",
         "--forces", "f.csv")
SMALL = ("--spacing", 0.1, "--viscosity", 0.01, "--scheme", "regridded")


def stokes(growth, viscosity=VISCOSITY):
    """The force that holds back a motion exp(growth t), over that on the displaced fluid."""
    z = RADIUS * np.sqrt(growth / viscosity)
    return 1 + 4 * kve(1, z) / (z * kve(0, z))


def inverse_laplace(transform, *arguments, nodes=24):
    """At t = 1, by the midpoint rule on a parabola about the cut (Weideman and Trefethen)."""
    angle = np.pi * (2 * (np.arange(nodes) + 0.5) / nodes - 1)
    growth = nodes * (0.1309 - 0.1194 * angle**2 + 0.25j * angle)
    slope = -0.2388 * angle + 0.25j
    return np.sum(np.exp(growth) * transform(growth, *arguments) * slope).imag


class Moving(ProgramTest):
    def test_a_spinning_cylinder(self):
        error = self.force_error("spinning", 0.03, "--scheme", "regridded", "--coarsen", 0.1)
        self.assertLess(error, 8e-4)

    def test_a_driven_cylinder_has_stokes_added_mass_and_damping(self):
        self.simulate("--body", f"circle:{RADIUS} heave=0.005,1,90", *STILL, "--end-time", 3)
        late = self.table("f.csv")[-100:]
        time = late["time"]
        np.testing.assert_allclose(late["y_0"], 0.005 * np.cos(RATE * time), atol=1e-9)
        np.testing.assert_allclose(late["power_0"], late["fy"] * late["v_0"], atol=1e-12)
        waves = np.c_[np.cos(RATE * time), np.sin(RATE * time), time, np.ones_like(time)]
        fit = np.linalg.lstsq(waves, late["fy"] / (0.005 * RATE**2 * DISPLACED), rcond=None)[0]
        errors = fit[0] / stokes(1j * RATE).real - 1, -fit[1] / stokes(1j * RATE).imag - 1
        print("driven: added mass {:+.2%}, damping {:+.2%}".format(*errors))
        np.testing.assert_array_less(np.abs(errors), [0.01, 0.001])

    def test_so_has_a_light_one_on_a_spring(self):
        density = 0.1
        stiffness = (density + 1.3) * DISPLACED * RATE**2
        self.simulate("--body", f"circle:{RADIUS} density={density} spring={stiffness},0 "
                      "velocity=0.01,0", *STILL, "--end-time", 4)
        exact = 1j * RATE
        for _ in range(50):
            exact = 1j * np.sqrt(stiffness / DISPLACED / (density + stokes(exact)))

        def swing(time, a, b, decay, rate, tail):
            return (np.exp(decay * time) * (a * np.cos(rate * time) + b * np.sin(rate * time))
                    + tail * time**-2.5)

        late = self.table("f.csv")[-200:]
        fit = curve_fit(swing, late["time"], late["u_0"], [0.01, 0, -1, 6, 0])[0]
        # The added mass and damping that a body must have to swing so.
        found = -stiffness / DISPLACED / (fit[2] + 1j * fit[3])**2 - density
        errors = found.real / stokes(exact).real - 1, found.imag / stokes(exact).imag - 1
        print("on a spring: added mass {:+.2%}, damping {:+.2%}".format(*errors))
        np.testing.assert_array_less(np.abs(errors), [0.015, 0.01])

    def test_a_free_cylinder_keeps_the_right_share_of_an_impulsive_start(self):
        def spin(growth, density):
            z = RADIUS * np.sqrt(growth / 0.01)
            return density / (density + 4 * kve(2, z) / (z * kve(1, z))) / growth

        def speed(growth, density):
            return (density + 1) / (density + stokes(growth, 0.01)) / growth

        def last(keys, *more):
            self.simulate("--body", f"circle:{RADIUS} {keys}", *more, *STILL[2:], "--viscosity",
                          0.01, "--end-time", 1)
            return self.table("f.csv")[-1]

        for density in 0.01, 0.1, 1, 10:
            turning, moving = (inverse_laplace(law, density) for law in (spin, speed))
            errors = [last(f"density={density} spin=1")["spin_0"] / turning - 1,
                      last(f"density={density} velocity=0.02,0")["u_0"] / 0.02 / moving - 1,
                      (1 - last(f"density={density}", "--stream", "0,0.02")["v_0"] / 0.02)
                      / moving - 1]
            print(density, turning, moving, errors)
            self.assertLess(np.abs(errors).max(), 0.015)

    def test_an_airfoil_pitches_about_its_pivot(self):
        self.simulate("--body", "naca:0030 scale=2 angle=10 at=1,1 pivot=0.25,0 pitch=20,0.5,90 "
                      "velocity=-1,0", *SMALL, "--end-time", 0.5, "--wall", "wall.csv")
        wall = self.table("wall.csv")
        way = np.exp(1j * np.radians(10))
        tail = 0.5 + 1j + 2 * way
        self.assertLess(np.abs(wall["x"] + 1j * wall["y"] - tail).min(), 1e-4)

    def test_motions_and_gusts_resume_from_the_checkpoint_alone(self):
        (self.folder / "shape.csv").write_text("x,y\n0,0\n1,0\n1,0.5\n0,0.5\n")
        run = ("--body", "shape.csv heave=0.1,1 density=2 free=x,angle centre=0.2,0.2", "--body",
               "circle:0.3 at=3,0", "--gravity", "1,-1", "--gust", "0.5,0,1", *SMALL,
               "--time-step", 1 / 64)
        self.simulate(*run, "--end-time", 0.25, "--forces", "whole.csv")
        self.simulate(*run, "--end-time", 0.125, "--forces", "parts.csv", "--checkpoint", "saved")
        (self.folder / "shape.csv").unlink()
        self.simulate("--resume", "saved", "--end-time", 0.25, "--forces", "parts.csv")
        whole, parts = self.table("whole.csv"), self.table("parts.csv")
        for name in "fx", "torque_1", "x_0", "y_0", "angle_0":
            self.assertGreater(np.ptp(whole[name]), 1e-3)
            np.testing.assert_array_equal(parts[name], whole[name])

    def test_the_examples_start(self):
        for path in (REFERENCE.parents[1] / "examples").glob("*.toml"):
            run = self.simulate("--config", path, "--end-time", 0.01)
            self.assertGreater(run["particles"], 100)

    def test_refusals_name_their_cause(self):
        for keys, cause in (("spring=1,1", "need a density"), ("mass=1 density=1", "not both"),
                            ("density=1 heave=1,1", "heave drives y"), ("mass=-1", "mass is -1"),
                            ("mass=1 free=z", "'z'"), ("pitch=5", "DEGREES,F")):
            refused = self.execute(*self.simulate_command, "--body", f"circle:1 {keys}", *SMALL,
                                   "--end-time", 1, status=2)
            self.assertIn(cause, refused.stderr)


main()
