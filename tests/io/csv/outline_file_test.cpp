#include "vortlet/io/outline_file.hpp"

#include <string>

#include "support/catch.hpp"
#include "support/outlines.hpp"
#include "support/scratch_directory.hpp"

namespace vortlet::test {
namespace {

Outline outline_in(const std::string& text) {
  const ScratchDirectory folder;
  write_file(folder / "shape.dat", text);
  return read_outline(folder / "shape.dat");
}

std::string rows_of(const Points& points, const char* delimiter = "  ", double scale = 1) {
  std::string text;
  for (const auto [x, y] : points) text += detail::message(scale * x, delimiter, scale * y, "\r\n");
  return text;
}

std::string surfaces_of(const Points& around, double scale = 1) {
  return rows_of({around.rbegin() + 30, around.rend()}, " ", scale) + "\n" +
         rows_of({around.begin() + 30, around.end()}, " ", scale);
}

}  // namespace

TEST_CASE("every layout of an airfoil gives the same outline") {
  const Points points = airfoil_points(30, GENERATE(false, true));
  const Outline exact(points);
  for (const char* name : {"", "NACA 0012\n", "20-32C AIRFOIL\n", "E63  (4.25%)\n", "wing\n",
                           "0012\n", "x/c y/c\n", "# from a wind tunnel\n", "\xef\xbb\xbf"}) {
    CAPTURE(name);
    CHECK((outline_in(name + rows_of(points)) == exact));
    CHECK((outline_in(name + ("  31.  31.\n\n" + surfaces_of(points))) == exact));
  }
  CHECK((outline_in(surfaces_of(points)) == exact));
  CHECK((outline_in("\"x\";\"y\"\n" + rows_of(points, ";")) == exact));
  for (const std::string& text : {"NACA 0012\n" + rows_of(points, "\t", 100),
                                  "NACA 0012\n31 31\n" + surfaces_of(points, 100)})
    CHECK(farthest_from(outline_in(text), points) < 1e-5);
}

TEST_CASE("what airfoil files have around their points does not change the outline") {
  const Points points = airfoil_points(30, true);
  const std::string rows = rows_of(points), name = "NACA 0012\n";
  const std::string mixed = rows_of({points.begin(), points.begin() + 9}, "\t") +
                            rows_of({points.begin() + 9, points.end()}, "   ");
  for (const std::string& text :
       {name + rows + "\nSmoothed from 61 points, 3 May 2004\nThickness 12.0 %\n",
        name + "-2.0  3.0  -2.5  3.5\n" + rows, name + mixed, "NACA 64,2-212\n" + rows,
        name + "1.0000  ......\n" + rows + "1.0000  ......\n", name + rows + "999.0  999.0\n"}) {
    CAPTURE(text.substr(0, 40), text.substr(text.size() - 40));
    CHECK((outline_in(text) == Outline(points)));
  }
}

TEST_CASE("a last point that rounding has put beyond the first is dropped") {
  Points points = airfoil_points(30);
  points.front() = points.back() = {1, 0};
  const Outline exact(points);
  points.back() = {1.00001, 0.00001};
  CHECK_THROWS_AS(Outline(points), ParameterError);
  CHECK((outline_in(rows_of(points)) == exact));
}

TEST_CASE("a file of two elements gives two outlines, and is refused where one is asked for") {
  const Points wing = airfoil_points(30, true);
  Points flap;
  for (const auto [x, y] : wing) flap.push_back({1.05 + 0.3 * x, -0.1 + 0.3 * y});
  const ScratchDirectory folder;
  write_file(folder / "two.dat", "With a flap\n" + rows_of(wing) + "999. 999.\n" + rows_of(flap));
  CHECK((read_outlines(folder / "two.dat") == std::vector{Outline(wing), Outline(flap)}));
  CHECK_THROWS_MATCHES(read_outline(folder / "two.dat"), FileError, MessageContains("2 elements"));
}

TEST_CASE("a header decides the columns and the unit, and whole numbers are not taken for counts") {
  CHECK((outline_in("id,Y,X\n1,0,0\n2,0,3\n3,1,0\n") == Outline(Points{{0, 0}, {3, 0}, {0, 1}})));
  CHECK(
      (outline_in("2 2\n4 2\n4 4\n2 4\n2 2\n") == Outline(Points{{2, 2}, {4, 2}, {4, 4}, {2, 4}})));
  CHECK(outline_in("x,y\n" + rows_of(airfoil_points(30), ",", 100)).nodes()[0].position.x == 100);
}

TEST_CASE("a damaged outline is refused, with the file and the cause") {
  const Points points = airfoil_points(30);
  const auto refuses = [](const std::string& text, const char* cause) {
    CAPTURE(text.substr(0, 30));
    CHECK_THROWS_MATCHES(outline_in(text), FileError,
                         MessageContains("shape.dat") && MessageContains(cause));
  };
  refuses("NACA 0012\n31. 35.\n" + surfaces_of(points), "do not match");
  refuses("NACA 0012\n31. 31.\n" + rows_of({points.rbegin() + 30, points.rend()}), "do not match");
  refuses("NACA 0012\n1 0\n0.5 abc\n0 0\n", "line 3");
  refuses("NACA 0012\n" + rows_of({points.begin(), points.begin() + 40}) + "0.3 abc\n" +
              rows_of({points.begin() + 41, points.end()}),
          "line 42");
  refuses("1.0 abc\n" + rows_of(points), "line 1");
  refuses("y/c x/c\n" + rows_of(points), "line 1");
  refuses("0,0\n2,2\n2,0\n0,2\n", "crosses itself at (1, 1)");
  refuses("", "empty");
}

}  // namespace vortlet::test
