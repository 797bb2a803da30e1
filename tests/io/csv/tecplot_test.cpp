// Tecplot's ASCII format.

#include <string>

#include "io/csv/csv_cases.hpp"

using vortlet::test::check_pair;
using vortlet::test::check_refused;

TEST_CASE("Tecplot's zones are read in either packing", "[io][tecplot]") {
  const std::string names = "TITLE = \"wake\"\nVARIABLES = \"GAMMA\", \"X\", \"Y\"\n";
  const std::string rows = "2 0.5 0.25\n3 -0.5 1\n";
  check_pair(
      {names + "ZONE T=\"a\", I=2, F=POINT\n" + rows, names + rows, names + "ZONE\n" + rows,
       names + "zone i = 1, j = 2\n# a comment\n2, 0.5, 0.25\n3, -0.5, 1\n",
       names + "ZONE I=2, F=POINT\n2 0.5\n0.25 3 -0.5 1\n",
       names + "ZONE I=2, F=BLOCK\n2 3 0.5 -0.5\n0.25 1\n",
       names + "ZONE I=1 F=BLOCK\n2\n0.5\n0.25\nZONE T=\"b, I=7\" I=1\n3 -0.5 1\n",
       names + "ZONE N=2, E=1, F=FEPOINT, ET=LINESEG\n" + rows + "1 2\n",
       names + "ZONE I=2\n" + rows + "TEXT X=1, Y=2, T=\"a\"\nGEOMETRY T=LINE\n1\n2\n0 0\n1 1\n",
       "VARIABLES=x,y,z,gamma\nZONE I=2 DATAPACKING=BLOCK\n0.5 -0.5 0.25 1 2*0 2 3\n",
       "TITLE = \"a\" VARIABLES = x y gamma\nZONE I=2\n0.5 0.25 2\n-0.5 1 3\n",
       "ZONE I=2\n0.5 0.25 2\n-0.5 1 3\n", "Variables = three\nZone T=5 s\ngamma x y\n" + rows});
}

TEST_CASE("Tecplot's own export is read", "[io][tecplot]") {
  check_pair({R"tec(TITLE     = "a \"wake\""
VARIABLES = "Circulation"
"X [m]"
"Y [m]"
"U"
DATASETAUXDATA Common.UVar="4"
ZONE T="ZONE 001"
 STRANDID=0, SOLUTIONTIME=0
 I=2, J=1, K=1, ZONETYPE=Ordered
 DATAPACKING=BLOCK
 AUXDATA I="9"
 DT=(SINGLE SINGLE SINGLE SINGLE )
 2.000000000E+00 3.000000000E+00
 5.000000000E-01 -5.000000000E-01
 2.500000000E-01 1.000000000E+00
 0.000000000E+00 0.000000000E+00
)tec"});
}

TEST_CASE("Tecplot files that would be misread are refused", "[io][tecplot]") {
  const std::string names = "VARIABLES = X Y GAMMA\n";
  check_refused(
      {{names + "ZONE I=2\n1 2 3\n", "line 2: the zone has fewer values than its 2 points"},
       {names + "ZONE I=1\n1 2 3\n4 5 6\n", "more values"},
       {names + "ZONE I=2 F=BLOCK\n1 2 3 4 5\nZONE I=1\n1 2 3\n", "fewer values"},
       {names + "ZONE I=99999999999 F=BLOCK\n1 2 3\n", "fewer values"},
       {names + "1 2 2*3\n", "more values"},
       {names + "ZONE I=-1\n", "no possible count"},
       {names + "ZONE I=2\n1 2\n3 4\n5 6\n", "line 3: it has 2 values for 3 variables"},
       {names + "ZONE F=BLOCK\n1 2 3\n", "needs its count"},
       {names + "ZONE I=1\nNaN 2 3\n", "line 3, column 1: x is 'NaN'"},
       {names + "ZONE\noops 2 3\n", "neither a number"},
       {names + "ZONE I=1 VARLOCATION=([3]=CELLCENTERED)\n1 2 3\n", "at its own points"},
       {names + "ZONE I=1 VARSHARELIST=([1-2]=1)\n3\n", "at its own points"},
       {names + "ZONE SOLUTIONTIME=0\n1 2 3\nZONE SOLUTIONTIME=1\n1 2 3\n", "one time only"},
       {"VARIABLES = X Y Z GAMMA\nZONE I=2\n1 2 3 4\n5 6 7 8\n", "no x-y plane"},
       {"VARIABLES = \"W\" \"X\" \"Y\"\nZONE I=1\n1 2 3\n", "no column named gamma"},
       {"ZONE I=3 F=BLOCK\n1 2 3\n4 5 6\n7 8 9\n", "no VARIABLES"}});
}
