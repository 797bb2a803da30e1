"""vortex_rings: a short version of benchmarks/ring_flows.py, its files and its mistakes."""
from xml.etree import ElementTree

import numpy as np
from programs import BUILD, REFERENCE, ProgramTest, case_named, main, rings
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

PROGRAM = BUILD / "examples/vortex_rings"
SHORT = ("--spacing", 0.5, "--viscosity", 0.1, "--end-time", 0.1)


class Rings(ProgramTest):
    def test_a_viscous_ring_follows_the_spectral_solver(self):
        case = case_named("ring")
        self.execute(PROGRAM, *rings.arguments(case, 0.2, self.folder / "in.csv"), "--output",
                     "out.csv")
        error = rings.error(case, rings.read(REFERENCE / "ring.csv"),
                            rings.read(self.folder / "out.csv"))
        self.assertLess(error, 0.011)

    def test_vtk_reads_its_snapshots(self):
        (self.folder / "in.csv").write_text("gamma_z,x,y,z,gamma_x,gamma_y\n3,7,8,9,1,2\n")
        self.execute(PROGRAM, "in.csv", *SHORT, "--output", "out.csv", "--snapshots", "run.pvd")
        cloud = rings.read(self.folder / "out.csv")
        np.testing.assert_allclose(cloud[:, 3:].sum(axis=0), [1, 2, 3], atol=1e-5)
        reader = vtkXMLPolyDataReader()
        last = list(ElementTree.parse(self.folder / "run.pvd").iter("DataSet"))[-1]
        reader.SetFileName(str(self.folder / last.attrib["file"]))
        reader.Update()
        data = reader.GetOutput()
        np.testing.assert_array_equal(vtk_to_numpy(data.GetPoints().GetData()), cloud[:, :3])
        np.testing.assert_array_equal(vtk_to_numpy(data.GetPointData().GetArray("strength")),
                                      cloud[:, 3:])
        self.assertEqual(data.GetCell(0).GetNumberOfPoints(), len(cloud))

    def test_mistakes_are_refused(self):
        (self.folder / "flat.csv").write_text("x,y,gamma\n0,0,1\n")
        (self.folder / "in.csv").write_text("x,y,z,gamma_x,gamma_y,gamma_z\n0,0,0,0,0,1\n")
        for arguments, text in ((("flat.csv", *SHORT, "--output", "o.csv"), "'z'"),
                                (("in.csv", *SHORT, "--output", "o.txt"), "must end in"),
                                (("in.csv", *SHORT[:-1], "inf", "--output", "o.csv"), "end-time")):
            with self.subTest(arguments):
                self.assertIn(text, self.execute(PROGRAM, *arguments, status=2).stderr)


main()
