// The caller's choice of columns, and tables of two quantities.

#include <sstream>
#include <string>
#include <vector>

#include "io/csv/csv_cases.hpp"
#include "support/scratch_directory.hpp"

using namespace vortlet;
using test::check_pair;
using test::check_refused;

TEST_CASE("columns are chosen by name", "[io][csv]") {
  const CsvColumns columns{.x = "px", .y = "py", .gamma = "w"};
  check_pair({"w,px,py\n2,0.5,0.25\n3,-0.5,1\n", "# W px[m] py[m]\n2 0.5 0.25\n3 -0.5 1\n",
              "x,W,w,px,py\n9,9,2,0.5,0.25\n9,9,3,-0.5,1\n",
              "\"w\" \"px\" \"py\"\n\"1\" 2 0.5 0.25\n\"2\" 3 -0.5 1\n",
              "VARIABLES = w px py\nZONE I=2\n2 0.5 0.25\n3 -0.5 1\n"},
             columns);
  check_refused({{"1,2,3\n", "no header"}, {"x,y,gamma\n1,2,3\n", "no column named 'px'"}},
                columns);
  check_pair({"x,y,gamma,strength\n0.5,0.25,9,2\n-0.5,1,9,3\n"}, {.gamma = "strength"});
  check_pair({"x,y,gamma\n0.25,0.5,2\n1,-0.5,3\n"}, {.x = "y", .y = "x"});
  check_refused({{"x,y,gamma\n1,2,3\n", "both x and y"}}, {.x = "y"});
}

TEST_CASE("columns are chosen by number, whatever the file calls them", "[io][csv]") {
  const CsvColumns columns{.x = "2", .y = "3", .gamma = "1"};
  check_pair(
      {"2 0.5 0.25\n3 -0.5 1\n", "2,0.5,0.25,9\n3,-0.5,1,9\n", "2,0.5,0.25,a\n3,-0.5,1,b\n",
       "#strength \tx-position \tz-position\n2.0\t0.5\t0.25\n3.0\t-0.5\t1.0\n",
       "a,b,c\nm2/s,m,m\n2,0.5,0.25\n3,-0.5,1\n", "x,y,gamma\n2,0.5,0.25\n3,-0.5,1\n",
       "a,b,c,note\n2,0.5,0.25,\n3,-0.5,1,last\n", "0,1,2,3\n2.0,0.5,0.25,9.0\n3.0,-0.5,1.0,9.0\n"},
      columns);
  check_refused({{"nan,nan,nan\n1,2,3\n", "is 'nan'"}, {"1,oops,3\n1,2,3\n", "x is 'oops'"}},
                columns);
  check_pair({"0.5 0.25 9 2\n-0.5 1 9 3\n", "y,x,u,w\n0.25,0.5,9,2\n1,-0.5,9,3\n"}, {.gamma = "4"});
  check_refused({{"1 2 3\n", "gamma is to come from column 4"}, {"x,y,w\n1,2,3\n", "column 4"}},
                {.gamma = "4"});
  check_refused({{"1 2 3\n", "both x and gamma"}}, {.gamma = "1"});
}

TEST_CASE("an impossible choice of columns is refused", "[io][csv]") {
  for (const CsvColumns& columns : {CsvColumns{.x = "0"}, CsvColumns{.y = "-1"},
                                    CsvColumns{.y = "1.5"}, CsvColumns{.x = "a", .gamma = "a"}}) {
    CHECK_THROWS_AS(test::parse("1,2,3\n", columns), ParameterError);
  }
}

TEST_CASE("read_csv takes the choice of columns", "[io][csv]") {
  const test::ScratchDirectory scratch;
  test::write_file(scratch / "a.csv", "w,x,y\n3,1,2\n");
  CHECK(read_csv<float>(scratch / "a.csv", {.gamma = "w"}) == test::parse<float>("1,2,3"));
  CHECK_THROWS_WITH(read_csv(scratch / "a.csv"), Contains("CsvColumns"));
}

TEST_CASE("a table of x and y alone has the same forms", "[io][csv]") {
  for (const char* text :
       {"0.5 0.25\n-0.5 1\n", "NACA 0012 airfoil\n2\n0.5 0.25\n-0.5 1\n", "0,5;0,25\n-0,5;1\n",
        "0,5 0,25\n-0,5 1\n", "y,x\nm,m\n0.25,0.5\n1,-0.5\n", "# 1:y 2:x\n0.25 0.5\n1 -0.5\n",
        "\"x\" \"y\"\n\"1\" 0.5 0.25\n\"2\" -0.5 1\n", ",0,1\n0,0.5,0.25\n1,-0.5,1.0\n",
        "Points:0,Points:1,Points:2\n0.5,0.25,0\n-0.5,1,0\n",
        "VARIABLES = X Y\nZONE I=2 F=BLOCK\n0.5 -0.5 0.25 1\n"}) {
    INFO(text);
    std::istringstream input(text);
    std::vector<Point<double>> points;
    detail::for_each_table_row<double>(
        input, "in.csv", detail::WantedColumns(std::vector<std::string>(2)), [&](const auto& row) {
          points.push_back({row[0], row[1]});
        });
    CHECK(points == std::vector<Point<double>>{{0.5, 0.25}, {-0.5, 1}});
  }
}
