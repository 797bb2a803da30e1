"""Runs the example programs for the tests, which get the build directory as their argument."""
import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

REFERENCE = Path(__file__).resolve().parents[1] / "reference"
sys.dont_write_bytecode = True
sys.path.insert(0, str(REFERENCE))
import channels  # noqa: E402,F401
import ellipse  # noqa: E402
import heat  # noqa: E402,F401
import rings  # noqa: E402,F401
import shedding  # noqa: E402,F401
import spectral  # noqa: E402

BUILD = Path(sys.argv[1]).resolve()
PLOT = REFERENCE.parents[1] / "examples/plot.py"
case_named = spectral.case_named


def spectral_blobs(arguments, spacing):
    """The radius and the order of the blobs of the scheme that the arguments name."""
    if "paper" in arguments:
        return 3 * spacing, 2
    return (1.4 if "regridded" in arguments else 2) * spacing, 6


class ProgramTest(unittest.TestCase):
    simulate_command = [BUILD / "examples/simulate"]

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def execute(self, *command, status=0, **options):
        done = subprocess.run([str(word) for word in command], cwd=self.folder, text=True,
                              capture_output=True, timeout=600, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def summary(self, *command, **options):
        return json.loads(self.execute(*command, "--json", **options).stdout)

    def simulate(self, *arguments, **options):
        return self.summary(*self.simulate_command, *arguments, **options)

    def table(self, name):
        return spectral.np.genfromtxt(self.folder / name, delimiter=",", names=True)

    def write_particles(self, table, name="in.csv"):
        spectral.write_particles(self.folder / name, table)
        return name

    def flow_arguments(self, name, spacing, shift=(0, 0)):
        """Writes the particles of a reference flow, and returns the arguments that run it."""
        case = case_named(name)
        start = self.write_particles(spectral.particles(case, spacing) + [*shift, 0])
        box = ["--periodic", case["box"]] if case.get("periodic") else []
        return [start, "--spacing", spacing, "--viscosity", case["viscosity"],
                "--end-time", case["end_time"], *box]

    def reference_error(self, name, spacing, *arguments, shift=(0, 0)):
        """The smoothed error of a run against the spectral solution. It also sets `unsmoothed`."""
        self.simulate(*self.flow_arguments(name, spacing, shift), *arguments, "--output", "out.csv")
        cloud = spectral.read(self.folder / "out.csv") - [*shift, 0]
        known = case_named(name), spectral.read(REFERENCE / f"{name}.csv"), cloud
        error = spectral.error(*known)
        self.unsmoothed = spectral.unsmoothed_error(*known, *spectral_blobs(arguments, spacing))
        print(name, spacing, *arguments, f"{error:.2e}, unsmoothed {self.unsmoothed:.2e}")
        return error

    def force_error(self, name, spacing, *arguments):
        """Of a run past a body, which leaves forces.csv, against the conformal solver."""
        self.simulate(*ellipse.arguments(case_named(name)), "--spacing", spacing, *arguments,
                      "--forces", "forces.csv")
        error = ellipse.error(ellipse.read(REFERENCE / f"{name}.csv"),
                              ellipse.read(self.folder / "forces.csv"))
        print(name, spacing, *arguments, f"{error:.2e}")
        return error


def main():
    unittest.main(argv=sys.argv[:1] + sys.argv[2:])
