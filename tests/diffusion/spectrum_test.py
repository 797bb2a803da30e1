"""The step bound of the corrected Laplacian, against its eigenvalues on clouds from real runs."""
import numpy as np
from programs import BUILD, ProgramTest, main


class Spectrum(ProgramTest):
    def test_every_mode_decays_at_the_bound(self):
        for name, spacing in ("merger", 0.1), ("dipole", 0.07), ("filaments", 0.08):
            with self.subTest(name):
                self.simulate(*self.flow_arguments(name, spacing), "--scheme", "accurate",
                              "--output", "out.csv")
                lines = self.execute(BUILD / "tests/spectrum_tool", "out.csv", spacing).stdout
                bound, *entries = lines.splitlines()
                rows, columns, values = np.loadtxt(entries).T
                matrix = np.zeros((int(max(rows.max(), columns.max())) + 1,) * 2)
                matrix[rows.astype(int), columns.astype(int)] = values
                z = float(bound) * np.linalg.eigvals(matrix)
                print(name, "spectral radius times bound:", abs(z).max())
                self.assertLessEqual(abs(1 + z).max(), 1 + 1e-9)
                self.assertGreater(abs(z).max(), 1)


main()
