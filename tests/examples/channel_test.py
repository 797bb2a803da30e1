"""simulate with channels, lids and jets: short versions of benchmarks/channel_flows.py."""
import sys

import numpy as np
from programs import PLOT, ProgramTest, channels, main

sys.path.insert(0, str(PLOT.parent))
import plot  # noqa: E402

SMALL = ("--spacing", 0.08, "--viscosity", 0.02)


class Channel(ProgramTest):
    def test_the_steady_cylinder_of_schaefer_and_turek(self):
        self.simulate(*channels.arguments("2D-1")[:-1], 2, "--spacing", 0.01, "--forces", "f.csv",
                      "--wall", "wall.csv")
        found = channels.coefficients("2D-1", self.table("f.csv"), self.table("wall.csv"))
        print(channels.compared("2D-1", found))
        for name in "drag", "pressure difference":
            self.assertAlmostEqual(found[name] / channels.PUBLISHED["2D-1"][name], 1, delta=0.02)

    def test_a_lid_slides_along_its_own_side_and_does_not_leak(self):
        def probes(keys, turn):
            places = [turn * z for z in (0.5j, -0.5j, 0.2 + 0.3j)]
            self.simulate("--container", f"rectangle:1,1 {keys}", *SMALL, "--end-time", 0.3,
                          *(f"--probe={z.real},{z.imag}" for z in places), "--probes", "p.csv",
                          "--grid", "end.vti", "--grid-box=-0.5,-0.5,0.5,0.5",
                          "--grid-spacing", 0.5)
            last = self.table("p.csv")[-1]
            return np.array([last[f"u_{k}"] + 1j * last[f"v_{k}"] for k in range(3)]) / turn

        turned = probes("lid=2 angle=90", 1j)
        upright = probes("lid=2", 1 + 0j)
        np.testing.assert_allclose(upright[:2], [2, 0], atol=1e-6)
        np.testing.assert_allclose(turned, upright, atol=5e-3)
        psi = plot.read_snapshot(self.folder / "end.vti")["stream_function"].reshape(3, 3)
        self.assertLess(abs(psi[2, 1] - psi[0, 1]), 2e-3)

    def test_jets_have_their_flux_and_move_with_their_body(self):
        ring = 2 * np.exp(2j * np.pi * np.arange(24) / 24)
        self.simulate("--body", "ellipse:0.25,0.04 scale=2 spin=1 jet=0,1,0.2,1 "
                      "jet=0,-1,0.15,-0.5,0,1", *SMALL, "--end-time", 0.25, "--probes", "p.csv",
                      *(f"--probe={z.real},{z.imag}" for z in ring))
        last = self.table("p.csv")[-1]
        velocity = np.array([last[f"u_{k}"] + 1j * last[f"v_{k}"] for k in range(24)])
        flux = 2 * np.pi * (velocity * ring.conj()).real.mean()
        self.assertAlmostEqual(flux, 0.4 - 0.15, delta=1e-3)

    def test_a_channel_resumes_from_the_checkpoint_alone_and_lists_no_tracer_that_left(self):
        run = ("--channel", "1.5,1", "--inflow", "uniform:1,1,45", "--body",
               "circle:0.2 at=0.6,0.5 jet=0,1,0.3,0.5,-30", *SMALL, "--time-step", 1 / 128,
               "--tracer", "1.45,0.5", "--tracer", "0.2,0.2", "--tracers", "t.csv")
        self.simulate(*run, "--end-time", 0.125, "--forces", "whole.csv")
        np.testing.assert_array_equal(self.table("t.csv")["tracer"], [0, 1, 1])
        self.simulate(*run, "--end-time", 0.0625, "--forces", "parts.csv", "--checkpoint", "saved")
        done = self.execute(*self.simulate_command, "--resume", "saved", "--end-time", 0.125,
                            "--forces", "parts.csv")
        np.testing.assert_array_equal(self.table("parts.csv"), self.table("whole.csv"))
        self.assertIn("tracers have left", done.stderr)

    def test_refusals_name_their_cause(self):
        for arguments, cause in (
            (("--channel", "2,1"), "need each other"),
            (("--channel", "2,1", "--inflow", "cubic:1"), "parabolic:U"),
            (("--channel", "2,1", "--inflow", "uniform:1", "--stream", "1,0"), "a stream"),
            (("--body", "circle:1 lid=1"), "lid needs a rectangle"),
            (("--body", "circle:1 jet=0,1,0,1"), "width of a jet"),
            (("--body", "circle:1 jet=0,1,0.01,1"), "at least the spacing"),
            (("--container", "circle:1 jet=0,1,0.5,2"), "inflow of 1 and the outflow of 0"),
        ):
            refused = self.execute(*self.simulate_command, *arguments, *SMALL, "--end-time", 1,
                                   status=2)
            self.assertIn(cause, refused.stderr)


main()
