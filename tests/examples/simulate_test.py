"""The files, signals and refusals of simulate."""
import re
import signal
import subprocess
import time

import numpy as np
from programs import ProgramTest, main


class Simulate(ProgramTest):
    def setUp(self):
        super().setUp()
        self.start = [self.write_particles([[0.2, 0, 1], [-0.2, 0, 0.5]]),
                      "--spacing", 0.05, "--viscosity", 0.01]

    def text(self, name):
        return (self.folder / name).read_text()

    def test_snapshots_and_history(self):
        run = self.simulate(*self.start, "--end-time", 0.35, "--snapshots", "run.pvd",
                            "--snapshot-every", 0.1, "--history", "history.csv")
        entries = re.findall(r'timestep="(.*?)" file="(.*?)"', self.text("run.pvd"))
        np.testing.assert_allclose([float(t) for t, _ in entries], [0, 0.1, 0.2, 0.3, 0.35])
        self.assertTrue(all((self.folder / name).exists() for _, name in entries))
        history = np.genfromtxt(self.folder / "history.csv", delimiter=",", names=True)
        np.testing.assert_array_equal(history["step"], range(run["steps"] + 1))
        np.testing.assert_allclose(history["circulation"], 1.5, rtol=1e-14)
        np.testing.assert_allclose(history["angular_momentum"], 0.06 * (1 + history["time"]), 1e-3)

    def test_a_fixed_step_run_in_two_parts_has_the_same_bits(self):
        for integrator in "rk4", "imex":
            settings = [*self.start, "--time-step", 0.01, "--integrator", integrator]
            self.simulate(*settings, "--end-time", 0.3, "--output", "whole.csv")
            self.simulate(*settings, "--end-time", 0.1, "--checkpoint", "saved")
            self.simulate("--resume", "saved", "--end-time", 0.3, "--output", "parts.csv")
            self.assertEqual(self.text("parts.csv"), self.text("whole.csv"))

    def test_a_stopped_or_killed_run_resumes_with_the_same_bits(self):
        settings = [*self.start, "--end-time", 1.5, "--scheme", "paper"]
        self.simulate(*settings, "--output", "whole.csv", "--history", "whole_history.csv")
        for stop, status in (signal.SIGINT, 0), (signal.SIGTERM, 0), (signal.SIGKILL, -9):
            saved = self.folder / stop.name
            command = [*self.simulate_command, *settings, "--checkpoint", saved,
                       "--checkpoint-every", 5, "--history", "history.csv"]
            with subprocess.Popen(map(str, command), cwd=self.folder, stdout=subprocess.PIPE,
                                  stderr=subprocess.PIPE) as process:
                while not saved.exists() and process.poll() is None:
                    time.sleep(0.005)
                process.send_signal(stop)
                process.communicate()
            self.assertEqual(process.returncode, status)
            resumed = self.simulate("--resume", saved, "--output", "parts.csv",
                                    "--history", "history.csv")
            self.assertGreater(resumed["inserted"], 0)
            self.assertEqual(self.text("parts.csv"), self.text("whole.csv"))
            self.assertEqual(self.text("history.csv"), self.text("whole_history.csv"))

    def test_a_failed_run_exits_with_one_and_can_go_on(self):
        failed = self.execute(*self.simulate_command, *self.start, "--end-time", 0.5,
                              "--max-particles", 200, "--checkpoint", "saved", status=1)
        self.assertIn("max_particles = 200", failed.stderr)
        self.assertTrue(self.simulate("--resume", "saved", "--max-particles", 9999)["finished"])

    def test_bad_input_exits_with_two_before_the_run(self):
        (self.folder / "bad.csv").write_text("x,y,gamma\n0,0,1\n1,abc,1\n")
        (self.folder / "earlier.csv").write_text("whole")
        run = [*self.start, "--end-time", 0.1]
        self.simulate(*run, "--checkpoint", "saved")
        (self.folder / "cut").write_bytes((self.folder / "saved").read_bytes()[:-99])
        for arguments, cause in (
            (["bad.csv", *run[1:]], "bad.csv, line 3, column 2"),
            (["missing.csv", *run[1:]], "missing.csv"),
            (self.start, "--end-time is required"),
            ([*run, "--time-step", 1], "stability bound"),
            ([*run, "--periodic", 0.1], "period is 0.1"),
            ([*run, "--checkpoint", "no/folder"], "no/folder"),
            ([*run, "--snapshots", "run.txt"], ".pvd"),
            ([*run, "--history", "./in.csv"], "named for two files"),
            ([*run, "--checkpoint", "earlier.csv"], "named for two files"),
            (["--resume", "cut"], "truncated"),
            (["--resume", "saved", "--spacing", 0.1], "--spacing differs"),
            (["--resume", "saved", "--end-time", 0.05], "at least 0.1"),
        ):
            refused = self.execute(*self.simulate_command, *arguments, "--output", "earlier.csv",
                                   status=2)
            self.assertIn(cause, refused.stderr)
        self.assertEqual(self.text("earlier.csv"), "whole")


main()
