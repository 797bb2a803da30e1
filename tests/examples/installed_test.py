"""The programs, as `cmake --install` leaves them."""
from programs import BUILD, REFERENCE, ProgramTest, main


class Installed(ProgramTest):
    def test_the_installed_programs_run_and_draw_the_airfoil(self):
        self.execute("cmake", "--install", BUILD, "--prefix", self.folder / "prefix")
        programs = self.folder / "prefix/bin"
        self.assertEqual([p for p in programs.iterdir() if not p.name.startswith("vortlet-")], [])
        self.execute(programs / "vortlet-simulate", "--end-time", 0.05,
                     "--config", REFERENCE.parents[1] / "examples/airfoil.toml")
        self.assertGreater(self.table("forces.csv")["fy"][-1], 0)
        for name, picture in ("airfoil.vti", "airfoil.png"), ("forces.csv", "forces.png"):
            self.execute(programs / "vortlet-plot", name)
            self.assertEqual((self.folder / picture).read_bytes()[1:4], b"PNG")


main()
