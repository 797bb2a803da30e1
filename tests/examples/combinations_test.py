"""What docs/choosing.md says goes together does, and simulate refuses the rest."""
from itertools import combinations, product

from programs import REFERENCE, ProgramTest, main

OPTIONS = {"`Imex`": ("--integrator", "imex"), "explicit": ("--integrator", "ssprk3"),
           "periodic": ("--periodic", 4), "walls": ("--body", "circle:0.5 at=1.5,0"),
           "coarsening": ("--coarsen", 0.05)}


def pairs_that_do_not_go():
    page = (REFERENCE.parents[1] / "docs/choosing.md").read_text()
    section = page.split("## What goes together")[1].split("\n## ")[0]
    head, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]]
                      for line in section.replace("¹", "").splitlines() if line.startswith("|"))
    return [{row[0].split()[0].rstrip(","), column}
            for row in rows for column, cell in zip(head, row) if cell == "no"]


class Combinations(ProgramTest):
    def test_the_table_tells_which_run(self):
        refused = pairs_that_do_not_go()
        start = self.write_particles([[0, 0, 1]])
        for scheme, integrator, domain, walls in product(
                ("positive", "accurate", "regridded", "paper"), ("explicit", "`Imex`"),
                ((), ("periodic",)), ((), ("walls",), ("walls", "coarsening"))):
            choices = (integrator, *domain, *walls)
            runs = all(set(pair) not in refused
                       for pair in combinations((f"`{scheme}`", *choices), 2))
            with self.subTest(scheme=scheme, choices=choices):
                self.execute(*self.simulate_command, start, "--scheme", scheme, "--spacing", 0.1,
                             "--viscosity", 0.05, "--end-time", 0.1,
                             *(word for choice in choices for word in OPTIONS[choice]),
                             status=0 if runs else 2)


main()
