"""Includes point one way, as docs/architecture.md draws it."""
import re
import sys
import unittest
from pathlib import Path

HEADERS = Path(__file__).resolve().parents[1] / "include/vortlet"
BASE = {"core", "particles"}
OPERATORS = BASE | {"search", "stencil", "diffusion", "velocity", "time", "regridding",
                    "geometry", "walls"}
MAY_INCLUDE = {
    "core": set(), "particles": {"core"}, "search": BASE, "stencil": {"core"},
    "diffusion": BASE | {"search", "stencil"}, "velocity": BASE | {"search"}, "time": BASE,
    "regridding": BASE | {"search", "stencil", "diffusion"},
    "geometry": {"core"}, "walls": OPERATORS - {"time"},
    "simulation": OPERATORS, "io": OPERATORS | {"simulation"},
    "space": OPERATORS,
    "mpi": OPERATORS | {"simulation", "io"}, "vortlet": OPERATORS | {"simulation", "io", "space"},
}


class Layers(unittest.TestCase):
    def test_includes_point_one_way(self):
        headers = list(HEADERS.rglob("*.hpp"))
        self.assertTrue(headers)
        for header in headers:
            layer = header.relative_to(HEADERS).parts[0].removesuffix(".hpp")
            included = set(re.findall(r'#include "vortlet/(\w+)', header.read_text()))
            self.assertLessEqual(included - {layer}, MAY_INCLUDE[layer], header)

    def test_the_path_says_whether_a_header_is_public(self):
        for header in HEADERS.rglob("*.hpp"):
            text = header.read_text()
            declares = re.search(r"^namespace vortlet(::mpi)? \{", text, re.M)
            only_includes = "namespace" not in text
            if "detail" in header.relative_to(HEADERS).parts:
                self.assertFalse(declares, header)
            else:
                self.assertTrue(declares or only_includes, header)

    def test_folders_and_headers_stay_small(self):
        for header in [*HEADERS.rglob("*.hpp"), *HEADERS.rglob("*.inc")]:
            self.assertLessEqual(len(header.read_text().splitlines()), 300, header)
            self.assertLessEqual(len(list(header.parent.glob("*.hpp"))), 14, header.parent)

    def test_only_the_wall_layer_and_its_system_know_a_layout(self):
        for header in HEADERS.rglob("*.hpp"):
            if "walls" not in header.relative_to(HEADERS).parts:
                self.assertNotIn("WallLayout", header.read_text(), header)

    def test_kernels_include_nothing(self):
        kernels = [path for path in HEADERS.rglob("*.inc") if path.name != "for_each_simd.inc"]
        self.assertTrue(kernels)
        for path in kernels:
            self.assertNotIn("#include", path.read_text(), path)

    def test_each_header_opens_with_its_job(self):
        for header in HEADERS.rglob("*.hpp"):
            self.assertTrue(header.read_text().startswith("#pragma once\n\n// "), header)


unittest.main(argv=sys.argv[:1])
