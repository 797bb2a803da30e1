from programs import BUILD, ProgramTest, main


class Allocation(ProgramTest):
    def test_a_steady_step_allocates_nothing(self):
        settling, steady = self.execute(BUILD / "tests/allocation_tool").stdout.split()
        self.assertGreater(int(settling), 0)
        self.assertEqual(int(steady), 0)


main()
