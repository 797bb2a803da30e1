"""A newcomer's mistakes get an error or a warning from simulate, and never a silent result."""
import resource

from programs import ProgramTest, main

FLOW = ("--spacing", 0.04, "--end-time", 0.5, "--scheme", "regridded", "--body", "circle:0.5")


class Mistakes(ProgramTest):
    def complaints(self, *arguments, status=0):
        return self.execute(*self.simulate_command, *FLOW, *arguments, status=status).stderr

    def test_a_boundary_layer_that_is_not_resolved(self):
        self.assertNotIn("warning", self.complaints("--stream", "1,0", "--viscosity", 0.005))
        text = self.complaints("--stream", "1,0", "--viscosity", 1e-4)
        self.assertEqual(text.count("body 0 is not resolved"), 1)

    def test_a_coarsening_that_ruins_the_near_wake(self):
        wake = ("--stream", "1,0", "--viscosity", 0.01, "--coarsen")
        self.assertNotIn("warning", self.complaints(*wake, 0.1))
        self.assertEqual(self.complaints(*wake, 0.2).count("near wake of body 0"), 1)

    def test_a_long_wall_needs_little_memory(self):
        self.execute(
            *self.simulate_command, "--body", "circle:1", "--spacing", 0.0006, "--viscosity", 1e-4,
            "--stream", "1,0", "--end-time", 1e-4, "--wall", "wall.csv",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)))
        self.assertGreater(len(self.table("wall.csv")), 10_000)

    def test_the_values_of_a_file_are_toml(self):
        start = 'viscosity = 1_0e-3\nstream = [+1, 0.0]\nmax-particles = 1_000_000\nbody = []\n'
        for ending, name, count, encoding in (
            ('probes = "caf\\u00e9 \\"#\\".csv"\nprobe = [1, 0]', 'café "#".csv', 1, "utf-8"),
            ("probes = 'a\\t.csv'\nprobe = [[1, 0], [2, 0, 3, 0, 2]]", "a\\t.csv", 3, "utf-16"),
            ('probes = """\nb\\\n  c.csv"""\nprobe = ["1,0", "2,0"]', "bc.csv", 2, "utf-8"),
            ("probes = bare.csv # no TOML\nprobe = '1,0'", "bare.csv", 1, "utf-8"),
        ):
            (self.folder / "a.toml").write_text(start + ending, encoding=encoding)
            self.assertNotIn("warning", self.complaints("--config", "a.toml"))
            self.assertEqual(len(self.table(name).dtype), 1 + 4 * count)

    def test_the_version_needs_no_other_argument(self):
        self.assertRegex(self.execute(*self.simulate_command, "--version").stdout,
                         r"^vortlet \d+\.\d+\.\d+\n$")

    def test_no_stream(self):
        self.assertIn("nothing moves", self.complaints("--viscosity", 0.01))
        self.assertNotIn("warning", self.complaints("--viscosity", 0.01, "--gust", "1,0,0.1"))

    def test_an_option_with_several_numbers_is_not_pieced_together_from_two(self):
        for name in "--periodic", "--stream":
            self.assertIn(f"{name} is given twice", self.complaints(name, 4, f"{name}=5", status=2))

    def test_keys_of_a_file(self):
        start = '\ufeffviscosity = 0.01\n# a = 1\nstream = [\n  1, # x\n  0,\n]\n'
        for ending, cause in (("viscosity = 0.02", "line 7: 'viscosity' is given twice"),
                              ("viscocity = 0.02", "line 7: 'viscocity' is no option"),
                              ("[flow]", "line 7: '[flow]' is no option"),
                              ("gust = [1, 0", "line 7: 'gust' lacks a ]"), ("", None)):
            (self.folder / "a.toml").write_text(start + ending, encoding="utf-8")
            text = self.complaints("--config", "a.toml", status=2 if cause else 0)
            self.assertIn(cause, text) if cause else self.assertNotIn("warning", text)

    def test_an_array_of_bodies_on_several_lines(self):
        (self.folder / "a.toml").write_text(
            'body = [\r\n  "circle:0.5 at=0,1",  # above\r\n  "circle:0.5 at=0,-1",\r\n]\r\n')
        self.simulate(*FLOW[:-2], "--config", "a.toml", "--viscosity", 0.01, "--stream", "1,0",
                      "--forces", "f.csv")
        last = self.table("f.csv")[-1]
        self.assertAlmostEqual(last["y_0"], 1)
        self.assertAlmostEqual(last["y_1"], -1)


main()
