"""The manual's code comes from programs that are compiled, and its links lead somewhere."""
import re
import sys
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def squeezed(text):
    return " ".join(text.split())


class Docs(unittest.TestCase):
    def test_code_comes_from_the_examples(self):
        examples = [squeezed(path.read_text()) for path in (ROOT / "examples").glob("*.cpp")]
        blocks = [block for page in PAGES
                  for block in re.findall(r"```cpp\n(.*?)```", page.read_text(), re.S)]
        self.assertTrue(blocks)
        for block in blocks:
            self.assertTrue(any(squeezed(block) in example for example in examples), block)

    def test_links_lead_to_files(self):
        for page in PAGES:
            prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
            for target in re.findall(r"\]\(([^):#]+)[)#]", prose):
                self.assertTrue((page.parent / target).exists(), f"{page}: {target}")

    def test_links_lead_to_headings(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\(([^):#]*)#([^)]+)\)", page.read_text()):
                linked = (page.parent / (target or page.name)).read_text()
                headings = re.findall(r"^#+ (.*)", linked, re.M)
                anchors = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
                           for text in headings]
                self.assertIn(anchor, anchors, f"{page}: {target}")

    def test_the_headers_that_the_architecture_names_exist(self):
        headers = re.findall(r"`(\w+/[\w/]+\.hpp)`", (ROOT / "docs/architecture.md").read_text())
        self.assertTrue(headers)
        for header in headers:
            places = (ROOT / folder / header
                      for folder in ("", "include/vortlet", "include/vortlet/walls/detail"))
            self.assertTrue(any(place.exists() for place in places), header)


unittest.main(argv=sys.argv[:1])
