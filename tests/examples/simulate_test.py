"""The files, signals and refusals of simulate."""
import os
import re
import resource
import signal
import subprocess
import time

import numpy as np
from programs import BUILD, ProgramTest, main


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
        settings = [*self.start, "--end-time", 0.8, "--scheme", "paper"]
        self.simulate(*settings, "--output", "whole.csv", "--history", "whole_history.csv")
        for stop, status in ((signal.SIGINT, 0), (signal.SIGTERM, 0), (signal.SIGUSR1, 0),
                             (signal.SIGKILL, -9)):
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

    def test_columns_can_be_chosen_and_the_step_limited(self):
        (self.folder / "named.csv").write_text("w,a,b\n2,0.5,0.25\n")
        for columns in "a,b,w", "2,3,1":
            run = self.simulate("--columns", columns, "named.csv", "--spacing", 0.1, "--viscosity",
                                0, "--end-time", 1, "--max-time-step", 0.25)
            self.assertEqual([run[key] for key in ("circulation", "momentum_x", "steps")],
                             [2, 1, 4])

    def lattice(self, side, spacing):
        x, y = np.mgrid[:side, :side].reshape(2, -1) * spacing
        return self.write_particles(np.stack([x, y, 0 * x + spacing**2], 1))

    def test_a_spacing_that_does_not_fit_is_named(self):
        def complaint(particles, spacing, status=0):
            return self.execute(*self.simulate_command, particles, "--spacing", spacing,
                                "--viscosity", 0.01, "--end-time", 0, status=status).stderr

        for spacing in 0.025, 0.05, 0.3:
            self.assertRegex(complaint(self.lattice(20, 0.1), spacing), "warning.*about 0.1 apart")
        self.assertEqual(complaint(self.lattice(20, 0.1), 0.1), "")
        self.assertIn("about 0.005 apart", complaint(self.lattice(375, 0.005), 0.5, status=2))

    def test_a_checkpoint_of_other_code_resumes_with_a_warning(self):
        self.execute(BUILD / "examples/recipes")
        resume = [*self.simulate_command, "--resume", "recipes.checkpoint", "--end-time", 1]
        self.assertEqual(re.findall(r"warning.*: (\w+) was", self.execute(*resume).stderr),
                         ["external_velocity"])
        self.assertIn("stencils was", self.execute(*resume, "--scheme", "accurate").stderr)

    def test_running_out_of_memory_names_the_size_and_saves_the_run(self):
        def limit_memory():
            resource.setrlimit(resource.RLIMIT_AS, (120 << 20, 120 << 20))

        failed = self.execute(*self.simulate_command, self.lattice(600, 0.01), "--spacing", 0.01,
                              "--viscosity", 1e-3, "--end-time", 1, "--checkpoint", "saved",
                              status=1, preexec_fn=limit_memory,
                              env=os.environ | {"OMP_NUM_THREADS": "1"})
        self.assertRegex(failed.stderr, "out of memory with 360000 particles.*--spacing")
        self.assertEqual(self.simulate("--resume", "saved", "--end-time", 0)["particles"], 360000)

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
            ([*run, "--snapshots", "bell\a.pvd"], "XML"),
            ([*run, "--columns", "x,y"], "--columns"),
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
