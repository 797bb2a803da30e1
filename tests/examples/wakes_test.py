"""simulate --coarsen: short versions of benchmarks/wakes.py."""
from programs import ProgramTest, main, shedding


class Wakes(ProgramTest):
    def test_coarsening_costs_the_started_cylinder_little_accuracy(self):
        plain, coarsened = (self.force_error("cylinder", 0.04, "--scheme", "regridded", *more)
                            for more in ((), ("--coarsen", 0.05)))
        self.assertLess(coarsened, 1.2 * plain)

    def test_the_positive_scheme_keeps_a_long_wake_small(self):
        run = self.simulate("--body", "circle:0.5", "--stream", "1,0", "--viscosity", 0.01,
                            "--spacing", 0.07, "--coarsen", 0.15, "--wake-cutoff", 40,
                            "--scheme", "positive", "--end-time", 60, "--forces", "f.csv")
        self.assertLess(run["particles"], 2000)
        self.assertAlmostEqual(run["circulation"], 0, 11)
        self.assertAlmostEqual(shedding.coefficients(self.table("f.csv"))["drag"], 1.318, delta=0.1)


main()
