"""examples/polar.py, on short runs."""
import signal
import subprocess
import sys
import time

from programs import BUILD, PLOT, ProgramTest, main

FLOW = "--body", "ellipse:0.5,0.2", "--reynolds", 50, "--spacing", 0.1
POLAR = sys.executable, PLOT.with_name("polar.py"), "--simulate", BUILD / "examples/simulate"


class Polar(ProgramTest):
    def test_an_interrupted_polar_goes_on_to_the_results_of_single_runs(self):
        command = *POLAR, "--angles", "-10:10:20", *FLOW, "--end-time", 8
        forces = self.folder / "polar/angle_10.csv"
        with subprocess.Popen([str(word) for word in command], cwd=self.folder,
                              stderr=subprocess.DEVNULL) as first:
            while first.poll() is None and not (forces.exists() and forces.stat().st_size > 2000):
                time.sleep(0.002)
            first.send_signal(signal.SIGTERM)
        self.assertEqual(first.returncode, 130)
        self.assertEqual(self.table("polar/polar.csv")["angle"], -10)
        self.assertNotIn("angle -10", self.execute(*command).stderr)
        table = self.table("polar/polar.csv")
        single = self.simulate(*FLOW, "--end-time", 8, "--angle-of-attack", 10)
        self.assertEqual(table["lift_coefficient"][1], single["lift_coefficient"])
        self.assertGreater(single["lift_coefficient"], 0.1)
        self.assertAlmostEqual(table["lift_coefficient"].sum(), 0, delta=0.01)
        self.assertEqual((self.folder / "polar/polar.png").read_bytes()[1:4], b"PNG")

    def test_results_of_another_flow_are_not_mixed_in(self):
        shape = self.folder / "my shape.dat"
        shape.write_text("0 0\n1 0\n1 1\n0 1\n")
        command = *POLAR, "--body", "my shape.dat corners=all", *FLOW[2:], "--end-time", 0.01
        self.execute(*command, "--angles", 0, "--no-such-option", status=2)
        self.execute(*command, "--angles", 0)
        self.assertEqual(len(self.execute(*command, "--angles", "5,0").stdout.splitlines()), 3)
        self.execute(*command, "--angles", 0, "--coarsen", 0.1, status=2)
        shape.write_text("0 0\n2 0\n2 1\n0 1\n")
        self.assertIn("another shape", self.execute(*command, "--angles", 0, status=2).stderr)
        for angles in "1:0:1", "0:1:0", "a", "nan", "0:1":
            self.assertIn("--angles", self.execute(*command, "--angles", angles, status=2).stderr)

    def test_a_config_file_may_name_the_shape_and_the_outputs(self):
        shape = self.folder / "shape.dat"
        shape.write_text("0 0\n1 0\n1 1\n0 1\n")
        (self.folder / "flow.toml").write_text('body = ["shape.dat corners=all"]\nwall = "w.csv"\n')
        command = (*POLAR, "--config=flow.toml", *FLOW[2:], "--end-time", 0.01, "--output", "p.csv",
                   "--angles")
        self.execute(*command, "1,2")
        for name in "1_w", "2_w", "1_p", "2_p":
            self.assertTrue((self.folder / f"polar/angle_{name}.csv").exists(), name)
        shape.write_text("0 0\n2 0\n2 1\n0 1\n")
        self.assertIn("another shape", self.execute(*command, 3, status=2).stderr)


main()
