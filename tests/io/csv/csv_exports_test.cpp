// What other programs write by default, and the lines that people put above a table.

#include <string>

#include "io/csv/csv_cases.hpp"

using vortlet::test::check_pair;
using vortlet::test::check_refused;
using vortlet::test::parse;

TEST_CASE("ParaView's exports are read", "[io][csv]") {
  check_pair(
      {R"("circulation","velocity:0","velocity:1","velocity:2","vorticity","Points:0","Points:1","Points:2")"
       "\n2,0,0,0,1,0.5,0.25,0\n3,0,0,0,1,-0.5,1,0\n",
       "Point "
       "ID,Points_0,Points_1,Points_2,Points_Magnitude,gamma\n0,0.5,0.25,0,1,2\n1,-0.5,1,0,1,3\n",
       "Time,circulation,position:0,position:1,position:2\n7,2,0.5,0.25,0\n7,3,-0.5,1,0\n",
       "Points:0,Points:1,x,y,gamma\n9,9,0.5,0.25,2\n8,8,-0.5,1,3\n"});
}

TEST_CASE("a third coordinate must be constant, unless x and y are chosen", "[io][csv]") {
  const std::string tilted = "x,y,z,gamma\n0.5,0.25,0,2\n-0.5,1,0.1,3\n";
  check_pair({"x,y,z,gamma\n0.5,0.25,7,2\n-0.5,1,7,3\n",
              "x,y,z,gamma\n0.5,0.25,1e-17,2\n-0.5,1,0,3\n",
              "x,y,z,gamma\n0.5,0.25,a,2\n-0.5,1,,3\n"});
  check_refused({{tilted, "line 3: z is '0.1'"},
                 {"gamma,Points:0,Points:1,Points:2\n2,0.5,0,0.25\n3,-0.5,0,1\n", "no x-y plane"}});
  check_pair({tilted}, {.x = "x", .y = "y"});
  check_pair({"x,y,z,gamma\n0.5,0,0.25,2\n-0.5,0,1,3\n"}, {.y = "z"});
}

TEST_CASE("R's tables are read", "[io][csv]") {
  check_pair({"\"\",\"x\",\"y\",\"gamma\"\n\"1\",0.5,0.25,2\n\"2\",-0.5,1,3\n",
              "\"\";\"x\";\"y\";\"gamma\"\n\"1\";0,5;0,25;2\n\"2\";-0,5;1;3\n",
              "\"x\" \"y\" \"gamma\"\n\"1\" 0.5 0.25 2\n\"2\" -0.5 1 3\n",
              "\"gamma\"\t\"x\"\t\"y\"\n\"a b\"\t2\t0.5\t0.25\n\"c\"\t3\t-0.5\t1\n",
              "\"id\" \"x\" \"y\" \"gamma\"\n\"1\" \"a\" 0.5 0.25 2\n\"2\" \"b\" -0.5 1 3\n",
              "\"V1\" \"V2\" \"V3\"\n\"1\" 0.5 0.25 2\n\"2\" -0.5 1 3\n",
              "\"\",\"X1\",\"X2\",\"X3\"\n\"1\",0.5,0.25,2\n\"2\",-0.5,1,3\n",
              "\"V1\",\"V2\",\"V3\"\n0.5,0.25,2\n-0.5,1,3\n"});
  check_refused({{"X1,X2,X3\n1,2,3\n", "no column named x"},
                 {"x y gamma\n1 0.5 0.25 2\n", "4 columns instead of 3"},
                 {"x,y,gamma\n\"1\",\"2\",\"3\",\"4\"\n", "4 columns instead of 3"},
                 {"\"x\" \"y\" \"gamma\"\n\"1\" 0.5 0.25 2\n\"2\" -0.5 1\n", "it is missing"},
                 {"\"px\" \"py\" \"w\"\n\"1\" 0.5 0.25 2\n", "CsvColumns"}});
}

TEST_CASE("pandas's frames are read, and its header of numbers is no particle", "[io][csv]") {
  check_pair({",x,y,gamma\n0,0.5,0.25,2\n1,-0.5,1.0,3\n", ",0,1,2\n0,0.5,0.25,2\n1,-0.5,1,3\n",
              "0,1,2\n0.5,0.25,2.0\n-0.5,1.0,3.0\n", "0,1,2\n0.5,0.25,2\n-0.5,1.0,3\n"});
  check_refused({{"0,1,2\n0.5,0.25,2\n-0.5,1,3\n", "line 1: the first row is ambiguous"},
                 {"0,1,2\n3,4,5\n", "ambiguous"},
                 {",0,1,2,3\n0,1.0,2.0,3.0,4.0\n", "4 columns and no header"}});
  for (const char* text : {"x,y,gamma\n0,1,2\n3,4,5\n", "# x,y,gamma\n0,1,2\n3,4,5\n",
                           "0 1 2\n3 4 5\n", "0.0,1,2\n3,4,5\n", "2\n0,1,2\n3,4,5\n"}) {
    CHECK(parse(text).size() == 2);
  }
}

TEST_CASE("a row of units is skipped, but no damaged row", "[io][csv]") {
  check_pair({"x,y,gamma\nm,m,m2/s\n0.5,0.25,2\n-0.5,1,3\n",
              "id,x,y,gamma\n,[mm],[mm],[mm^2 s^-1]\n1,0.5,0.25,2\n2,-0.5,1,3\n",
              "id x y gamma\n- m m m\xc2\xb2/s\n1 0.5 0.25 2\n2 -0.5 1 3\n",
              "# x y gamma\n# m m m2/s\n0.5 0.25 2\n-0.5 1 3\n",
              "gamma (m2/s) x (m) y (m)\n2 0.5 0.25\n3 -0.5 1\n"});
  check_refused({{"x,y,gamma\nnan,nan,nan\n1,2,3\n", "x is 'nan'"},
                 {"x,y,gamma\n(1),(1),(2)\n", "must be a finite number"},
                 {"x,y,gamma\n1m,2m,3m2/s\n", "x is '1m'"},
                 {"x,y,gamma\n1,2,3\nm,m,m2/s\n", "line 3"},
                 {"x,y,gamma\nm,mm,m2/s\n1,2,3\n", "units are not converted"}});
}

TEST_CASE("a count above the rows is checked", "[io][csv]") {
  const std::string rows = "0.5 0.25 2\n-0.5 1 3\n";
  check_pair({"2\n" + rows, "A pair\n 2\n" + rows, "2\nx y gamma\n" + rows,
              "2,,\n0.5,0.25,2\n-0.5,1,3\n", "Run\n7\nx y gamma\n" + rows});
  check_refused({{"3\n" + rows, "line 1: '3' looks like a count, but 2 rows follow"},
                 {"1\nx y gamma\n" + rows, "looks like a count"},
                 {"2\n", "0 rows follow"}});
  CHECK(parse("0\n").empty());
}

TEST_CASE("a comment that names the columns is their header", "[io][csv]") {
  for (const std::string comment :
       {"# 1:gamma 2:x 3:y", "# (1) gamma, (2) x, (3) y", "# [0] gamma [1] x [2] y",
        "# columns: gamma x y", "#strength \tx-position \ty-position", "% Gamma [m2/s] x [m] y [m]",
        "# gamma, x and y", "# Format: gamma, x, y", "# gamma (m2 s-1) x (m) y (m)",
        "# column 1: strength\n# column 2: x\n# column 3: y", "# 1 gamma\n# 2 x\n# 3 y"}) {
    check_pair({comment + "\n2 0.5 0.25\n3 -0.5 1\n"});
  }
  check_pair({"# columns: x y gamma u\n0.5 0.25 2 9\n-0.5 1 3 9\n"});
}

TEST_CASE("a comment that may name other columns is refused with the remedy", "[io][csv]") {
  for (const std::string comment : {"#strength \tx-position \tz-position",
                                    "# w px py",
                                    "# x(2) y(3) gamma(1)",
                                    "# x=col2 y=col3 gamma=col1",
                                    "# 2:x 3:y 1:gamma",
                                    "# x and y are in columns 2 and 3",
                                    "# x: column 2\n# y: column 3\n# gamma: column 1",
                                    "#w\n#a\n#b",
                                    "# q [m2 s-1] a [m] b [m]",
                                    "# weight x position y position",
                                    "# particle_q particle_a particle_b",
                                    "# Strength across down",
                                    "# a b c",
                                    "# G X Y",
                                    "# x y z",
                                    "# id x y",
                                    "# circ xpos ypos",
                                    "# weight,abscissa,ordinate",
                                    "# 1:w 2:a 3:b",
                                    "# columns: w a b c",
                                    "# strength first, then the position",
                                    "# the rows hold circulation, x, y",
                                    "# Format: w a b",
                                    "# circulation and position",
                                    "# gamma: the strength\n# x: across\n# y: up",
                                    "# 1: w\n# 2: a\n# 3: b",
                                    "# w a b\n# written by a script",
                                    "Order is strength, x position, y position"}) {
    check_refused({{comment + "\n2 0.5 0.25\n3 -0.5 1\n", "CsvColumns"}});
  }
  check_refused(
      {{"# columns: x y gamma\n1 2 3 4\n", "4 columns"},
       {"# x y gamma\n1 2 3\n# gamma x y\n3 1 2\n", "line 3: '# gamma x y' names the columns"}});
}

TEST_CASE("prose in comments is skipped", "[io][csv]") {
  for (const std::string comment :
       {"# two vortices",
        "# made by hand",
        "# Generated by make.py",
        "# elliptic wing loading",
        "# strength 1, radius 0.1, centre 0",
        "# vorticity field on an x-y grid",
        "# x horizontal position\n# y vertical position\n# gamma its strength",
        "# initial vortex particles",
        "# Kelvin Helmholtz instability",
        "# Re = 100",
        "# nu=0.1, h=0.05, t=0",
        "# gamma = 1 at x = 0",
        "# x and y in metres",
        "# x0 y0 circ",
        "# Author: A. Smith",
        "# 18 12 2026",
        "# - - -",
        "# total circulation 5",
        "# 1 January 2026",
        "# The x, y and gamma of a pair",
        "# circulation is conserved"}) {
    check_pair({comment + "\n0.5 0.25 2\n-0.5 1 3\n"});
  }
}
