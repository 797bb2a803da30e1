"""pip installs the package with no index, and its example then damps a wake."""
import os
import sys

from programs import BUILD, PLOT, ProgramTest, main

SOURCE = PLOT.with_name("python")


class Pip(ProgramTest):
    def test_the_installed_package_runs_the_example(self):
        self.execute(sys.executable, "-m", "venv", "--system-site-packages", "environment")
        python = self.folder / "environment/bin/python"
        self.execute(sys.executable, "-m", "pip", "wheel", "--no-index", "--no-deps", SOURCE,
                     env={**os.environ, "VORTLET_BUILD_DIR": str(BUILD)})
        self.execute(python, "-m", "pip", "install", "--no-index", *self.folder.glob("*.whl"))
        lines = self.execute(python, SOURCE / "damp_shedding.py").stdout.splitlines()
        print(*lines, sep="\n")
        amplitudes = [float(line.split(": ")[1].split()[0]) for line in lines]
        self.assertGreater(amplitudes[5], 0.09)
        self.assertLess(amplitudes[-1], 0.1 * amplitudes[5])


main()
