"""Reads the library's VTK files with VTK itself. The argument is the build directory."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.testing import assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLPPolyDataReader


class VtkTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        subprocess.run([Path(sys.argv[1]) / "tests/snapshots_tool", self.folder], check=True)

    def read(self, name: str) -> Any:
        complaints = vtkStringOutputWindow()
        vtkOutputWindow.SetInstance(complaints)
        reader = vtkXMLPPolyDataReader() if name.endswith(".pvtp") else vtkXMLPolyDataReader()
        reader.SetFileName(str(self.folder / name))
        reader.Update()
        self.assertEqual(complaints.GetOutput(), "")
        return reader.GetOutput()

    def check_ramp(self, name: str, size: int, kind: type) -> None:
        data = self.read(name)
        i = np.arange(size)
        assert_array_equal(vtk_to_numpy(data.GetPoints().GetData()), np.c_[i, -i / 2, 0 * i])
        assert_array_equal(vtk_to_numpy(data.GetVerts().GetConnectivityArray()), i)
        self.assertEqual(data.GetNumberOfVerts(), size)
        for array, expected in (("circulation", i + 0.25), ("vorticity", -i),
                                ("velocity", np.c_[2 * i, 3 + 0 * i, 0 * i])):
            values = vtk_to_numpy(data.GetPointData().GetArray(array))
            assert_array_equal(values, expected)
            self.assertEqual(values.dtype, kind)

    def test_double(self) -> None:
        self.check_ramp("double.vtp", 10000, np.float64)

    def test_float(self) -> None:
        self.check_ramp("float.vtp", 5, np.float32)

    def test_pieces(self) -> None:
        self.check_ramp("joined.pvtp", 7, np.float64)

    def test_empty(self) -> None:
        self.assertEqual(self.read("empty.vtp").GetNumberOfPoints(), 0)

    def test_series(self) -> None:
        # The reader of .pvd files is part of ParaView, not of VTK.
        root = ElementTree.parse(self.folder / "dipole.pvd").getroot()
        self.assertEqual(root.attrib["type"], "Collection")
        entries = [tag.attrib for tag in root.findall("Collection/DataSet")]
        self.assertEqual([float(entry["timestep"]) for entry in entries], [0, 0.1, 0.2])
        centres = [self.read(entry["file"]).GetCenter()[0] for entry in entries]
        np.testing.assert_allclose(centres, [0, 0.25, 0.5], atol=1e-12)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
