import os

from programs import BUILD, ProgramTest, main


class Allocation(ProgramTest):
    def test_a_steady_step_allocates_nothing(self):
        # Otherwise threads may pause, and one may fill its scratch space only late in the run.
        steady_threads = {**os.environ, "OMP_WAIT_POLICY": "passive"}
        done = self.execute(BUILD / "tests/allocation_tool", env=steady_threads)
        counts = [int(word) for word in done.stdout.split()]
        self.assertGreater(min(counts[::2]), 0)
        self.assertEqual(counts[1::2], [0, 0])


main()
