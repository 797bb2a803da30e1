"""simulate --reynolds, and the coefficients in a summary. benchmarks/settled_flows.py has more."""
import json
import math

from programs import ProgramTest, main, shedding

COEFFICIENTS = "drag_coefficient", "lift_coefficient", "moment_coefficient"
CYLINDER = "--body", "circle:0.5"


class Reynolds(ProgramTest):
    def test_a_cylinder_runs_until_it_sheds_regularly(self):
        done = self.execute(*self.simulate_command, *CYLINDER, "--reynolds", 100, "--spacing",
                            0.065, "--coarsen", 0.1, "--forces", "f.csv", "--json",
                            "--estimate-error")
        self.assertIn("is nudged", done.stderr)
        run = json.loads(done.stdout)
        self.assertEqual((run["flow"], run["finished"]), ("periodic", True))
        self.assertLess(run["time"], 100)
        by_hand, known = shedding.coefficients(self.table("f.csv")), shedding.PUBLISHED["re100"]
        for key, error, name, delta in (
                ("drag_coefficient", "drag_error", "drag", 0.015),
                ("strouhal", "strouhal_error", "frequency", 0.01),
                ("lift_amplitude", "lift_amplitude_error", "lift amplitude", 0.06)):
            self.assertAlmostEqual(run[key] / by_hand[name], 1, delta=0.003)
            self.assertAlmostEqual(run[key] / known[name], 1, delta=delta)
            self.assertLess(abs(run[key] - known[name]), 2 * run[error])
            self.assertLess(run[error], 4 * delta * known[name])

    def test_a_steady_flow_is_perturbed_first_and_a_resumed_run_ends_alike(self):
        wing = "--body", "ellipse:0.5,0.15", "--reynolds", 100, "--spacing", 0.1, "--coarsen", 0.2
        done = self.execute(*self.simulate_command, *wing, "--json", "--checkpoint", "end")
        whole = json.loads(done.stdout)
        self.assertRegex(done.stderr, "(?s)viscosity 0.01,.*t = 500.*is perturbed.*is steady")
        self.assertEqual((whole["flow"], whole["strouhal"]), ("steady", 0))
        again = self.simulate("--resume", "end")
        for key in (*COEFFICIENTS, "steps", "flow"):
            self.assertEqual(again[key], whole[key])
        later = self.simulate("--resume", "end", "--end-time", whole["time"] + 0.5)
        self.assertGreater(later["steps"], whole["steps"])

    def test_coefficients_depend_on_no_unit_and_no_place(self):
        def run(keys, unit_of_time, *more):
            return self.simulate("--body", f"naca:2412 {keys}", "--reynolds", 200, *more,
                                 "--end-time", 0.3 * unit_of_time, "--forces", "f.csv")

        plain = run("angle=-8", 1)
        last = self.table("f.csv")[-1]
        x, y = 0.25 * math.cos(math.radians(8)), -0.25 * math.sin(math.radians(8))
        self.assertEqual(plain["drag_coefficient"], 2 * last["fx"])
        self.assertAlmostEqual(plain["moment_coefficient"],
                               2 * (x * last["fy"] - y * last["fx"] - last["torque"]), delta=5e-4)
        for other in (run("angle=-8 scale=0.002 at=3,-5", 0.002),
                      run("angle=-8 scale=300 at=1e4,0", 300 / 60, "--viscosity", 90),
                      run("", 1, "--angle-of-attack", 8),
                      run("angle=82", 0.5, "--stream", "0,2")):
            for key in COEFFICIENTS:
                self.assertAlmostEqual(other[key], plain[key], delta=1e-3, msg=key)

    def test_the_length_is_that_of_the_shape_however_it_lies(self):
        for body, length in (("rectangle:2,2 angle=31", 2), ("ellipse:1,3 angle=10", 6),
                             ("naca:4412 angle=-20 scale=5", 5), ("rectangle:0.1,4", 4)):
            done = self.execute(*self.simulate_command, "--body", body, "--reynolds", 50,
                                "--end-time", 0)
            found = float(done.stderr.split("length ")[1].split(",")[0])
            self.assertAlmostEqual(found / length, 1, delta=1e-3, msg=body)

    def test_a_wedge_is_no_airfoil_and_a_towed_body_gets_no_stream(self):
        (self.folder / "wedge.csv").write_text("x,y\n0,0\n1,0.15\n1,-0.15\n")
        fixed, towed = (self.simulate("--body", f"wedge.csv corners=all {keys}", "--reynolds", 100,
                                      "--end-time", 0.3) for keys in ("", "velocity=-1,0"))
        self.assertAlmostEqual(fixed["moment_centre"]["x"], 2 / 3)
        self.assertAlmostEqual(fixed["moment_coefficient"], 0, delta=1e-3)
        self.assertAlmostEqual(towed["drag_coefficient"] / fixed["drag_coefficient"], 1, delta=0.01)

    def test_the_spacing_fits_a_gap_also_in_the_coarser_run(self):
        pair = *CYLINDER, "--body", "circle:0.5 at=0,1.1", "--reynolds", 40, "--estimate-error"
        self.assertIn("drag_error", self.simulate(*pair, "--end-time", 0.002))
        done = self.execute(*self.simulate_command, *pair, "--spacing", 0.04, status=2)
        self.assertIn("1.5 times the spacing", done.stderr)

    def test_a_summary_leads_with_the_coefficients_of_each_body(self):
        flow = (*CYLINDER, "--body", "circle:0.25 at=0,2", "--stream", "2,0", "--viscosity", 0.05,
                "--spacing", 0.08, "--end-time", 0.1, "--forces", "f.csv")
        self.assertTrue(self.execute(*self.simulate_command, *flow).stdout.startswith("drag_coeff"))
        run, last = self.simulate(*flow, "--reference-length", 4), self.table("f.csv")[-1]
        for own, column in (run, "fx"), (run["body_0"], "fx_0"), (run["body_1"], "fx_1"):
            self.assertAlmostEqual(own["drag_coefficient"], last[column] / 8, 12)
        self.assertAlmostEqual(run["body_1"]["moment_coefficient"], -last["pivot_torque_1"] / 32)
        channel = self.simulate("--body", "circle:0.5 at=2,1.5", "--channel", "5,3", "--inflow",
                                "parabolic:2", "--reynolds", 20, "--end-time", 0.02,
                                "--forces", "f.csv")
        self.assertEqual(channel["viscosity"], 0.1)
        self.assertAlmostEqual(channel["drag_coefficient"], self.table("f.csv")["fx_0"][-1] / 2, 12)

    def test_a_resumed_run_estimates_the_same_error(self):
        run = self.simulate("--body", "circle:0.5 spin=1", "--reynolds", 50, "--end-time", 0.3,
                            "--estimate-error", "--checkpoint", "end")
        self.assertEqual(self.simulate("--resume", "end")["lift_error"], run["lift_error"])

    def test_a_high_reynolds_number_gets_its_cost_before_anything_else(self):
        done = self.execute(*self.simulate_command, *CYLINDER, "--reynolds", 1e12, status=2)
        self.assertRegex(done.stderr, r"(?s)warning: .*far beyond.* \d+ days.*error: ")

    def test_mistakes_are_refused(self):
        particles = self.write_particles([[2, 0, 1]])
        for arguments, words in (
                ((particles, "--reynolds", 100), "needs a --body"),
                ((*CYLINDER, "--reynolds", 0), "--reynolds is 0"),
                ((*CYLINDER, "--reynolds", "nan"), "--reynolds"),
                ((*CYLINDER, "--reynolds", 9, "--stream", "0,0"), "in a stream"),
                ((*CYLINDER, "--reynolds", 9, "--container", "circle:3"), "in a stream"),
                ((*CYLINDER, "--reynolds", 9, "--stream", "1,0", "--viscosity", 0.1), "the 10 "),
                ((*CYLINDER, "--reynolds", 9, particles, "--estimate-error"), "input file")):
            self.assertIn(words, self.execute(*self.simulate_command, *arguments, status=2).stderr)


main()
