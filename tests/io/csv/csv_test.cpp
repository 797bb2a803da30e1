#include "vortlet/io/csv.hpp"
#include "vortlet/io/detail/csv/writer.hpp"

#include <bit>
#include <cstdint>
#include <limits>
#include <locale>
#include <random>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "io/csv/csv_cases.hpp"
#include "support/catch.hpp"
#include "support/scratch_directory.hpp"

namespace {

using namespace vortlet;
using test::parse;
using Cases = std::vector<std::pair<std::string, std::string>>;

Cloud<double> two_particles() {
  Cloud<double> cloud;
  cloud.add({0.5, -1.25}, 0.001);
  cloud.add({2, 30}, -4);
  return cloud;
}

std::string encode(std::u16string_view text, std::size_t unit_size, bool big_endian) {
  std::string bytes;
  for (const std::uint32_t unit : text) {
    for (std::size_t i = 0; i < unit_size; ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? unit_size - 1 - i : i)));
    }
  }
  return bytes;
}

struct DecimalComma : std::numpunct<char> {
  [[nodiscard]] char do_decimal_point() const override { return ','; }
  [[nodiscard]] char do_thousands_sep() const override { return '.'; }
  [[nodiscard]] std::string do_grouping() const override { return "\1"; }
};

}  // namespace

TEST_CASE("every common form of CSV gives the same particles", "[io][csv]") {
  const Cases forms{
      {"clean", "x,y,gamma\n0.5,-1.25,0.001\n2,30,-4\n"},
      {"mark, no last line end", "\xef\xbb\xbfx,y,gamma\n0.5,-1.25,0.001\n2,30,-4"},
      {"CRLF", "x,y,gamma\r\n0.5,-1.25,0.001\r\n2,30,-4\r\n\x1a"},
      {"CR", "x,y,gamma\r0.5,-1.25,0.001\r2,30,-4\r"},
      {"blanks, comments", "\n# a\nx,y,gamma\n\n% b\n0.5,-1.25,0.001\n,,\n#1,2,3\n2,30,-4\n"},
      {"title", "Run 7, 18 12 2026\nsep=,\nx,y,gamma\n0.5,-1.25,0.001\n2,30,-4\n"},
      {"title with the names", "The x y and gamma of a pair\nx,y,gamma\n0.5,-1.25,0.001\n2,30,-4"},
      {"no header", "0.5,-1.25,0.001\n2,30,-4\n"},
      {"title, no header", "A pair\n0.5,-1.25,0.001\n2,30,-4\n"},
      {"case, order", "GAMMA,Y,X\n0.001,-1.25,0.5\n-4,30,2\n"},
      {"circulation, units", "x [m],y (m),Circulation (m2/s)\n0.5,-1.25,0.001\n2,30,-4\n"},
      {"strength", "x|y|strength\n0.5|-1.25|0.001\n2|30|-4\n"},
      {"extra columns", ",x,y,gamma,note\n0,0.5,-1.25,0.001,caf\xe9\n1,2,30,-4,\n"},
      {"trailing delimiters", "x,y,gamma,\n0.5,-1.25,0.001,\n2,30,-4,,\n"},
      {"quotes", "\"x\",y,gamma,n\n\"0.5\", -1.25 ,0.001,\"a,\"\"\n1,2,3,b\"\n2,30,-4,5\" pipe\n"},
      {"tabs", "x\ty\tnote\tgamma\n0.5\t-1.25\ta b\t0.001\n2\t30\t\t-4\n"},
      {"spaces", "  x   y  gamma\n  0.5\t-1.25  0.001 \n 2 30 -4\n"},
      {"spaces, labels", "id x y gamma\na 0.5 -1.25 0.001\nb 2 30 -4\n"},
      {"semicolons", "x;y;gamma\n0,5;-1,250;0,001\n2;30;-4\n"},
      {"semicolons, points", "0.5;-1.250;0.001\n2;30;-4\n"},
      {"tabs, decimal commas", "0,5\t-1,250\t1,0E-3\n2\t30\t-4\n"},
      {"NumPy's header", "# gamma,x,y\n1e-3 5e-1 -1.25\n-4 2 30\n"},
      {"Fortran",
       ".5 -1.25d0 1.0D-3\n+2. 0.3+002 \xe2\x88\x92"
       "4\n"}};
  for (const auto& form : forms) {
    INFO(form.first);
    CHECK(parse(form.second) == two_particles());
  }
}

TEST_CASE("UTF-16 and UTF-32 are read with or without their mark", "[io][csv]") {
  const std::u16string text = u"\ufeffx,y,\u0393,n\r\n0.5,\u22121.25,0.001,\U0001f300\r\n2,30,-4,";
  const std::size_t unit_size = GENERATE(2U, 4U);
  const bool big_endian = GENERATE(false, true);
  CHECK(parse(encode(text, unit_size, big_endian)) == two_particles());
  CHECK(parse(encode(text.substr(1), unit_size, big_endian)) == two_particles());
  CHECK_THROWS_WITH(parse(encode(text, unit_size, big_endian) + "1"), Contains("inside a char"));
}

TEST_CASE("malformed and ambiguous CSV is refused with the place and the cause", "[io][csv]") {
  const Cases refusals{
      {"x,y,gamma\n\n1,abc,3\n", "in.csv, line 3, column 2: y is 'abc'"},
      {"x,y,gamma\r\n1,2,3\r\n1,2\r\n", "line 3, column 3: it is missing"},
      {"x,y,gamma\n1,5,2,3\n", "line 2, column 4: the row has 4 columns"},
      {"x,y,gamma\n1,,3\n", "line 2, column 2: y is empty"},
      {"gamma,x,y\nnan,2,3\n", "line 2, column 1: gamma is 'nan', but it must be a finite"},
      {"x,y,gamma\n-inf,2,3\n", "line 2, column 1: x is '-inf'"},
      {"x,y,gamma\n#N/A,2,3\n", "line 2, column 1: x is '#N/A'"},
      {"x,y,gamma\n1,2,1e999\n", "too large for double"},
      {"x,y,gamma\n1,2,\"3\n4,5,6\n", "line 2, column 3: the quote is never closed"},
      {"x,y,gamma\n1,\"2\"5,3\n", "line 2, column 2: text follows"},
      {"1,2,oops\n4,5,6\n", "line 1, column 3: gamma is 'oops'"},
      {"1,2,oops\n", "line 1, column 3: gamma is 'oops'"},
      {"1;2\n4,5,6\n", "line 1, column 2"},
      {"id x y gamma\na 1 oops\nb 1 2 3\n", "line 2, column 4"},
      {"x,y,u,v\n1,2,3,4\n", "no column named gamma"},
      {"a,b,c\n1,2,3\n", "no column named x"},
      {"# x y vorticity\n1 2 3\n", "no column named gamma"},
      {"# in order gamma x y\n1 2 3\n", "another order"},
      {"x,y,gamma,strength\n1,2,3,4\n", "line 1, column 4: an earlier column names the same"},
      {"1,2,3,4\n", "4 columns and no header"},
      {"id,x,y,gamma\n#1,2,3,4\n", "a comment or a labelled particle"},
      {"x;y;gamma\n1,5;1.234;3\n", "different decimal marks"},
      {"x\ty\tgamma\n1\t1,234\t3\n", "line 2, column 2: '1,234' is ambiguous"},
      {"x;y;gamma\n1;1.234;3\n", "'1.234' is ambiguous"},
      {"", "in.csv is empty"},
      {"some words\n", "neither a header"},
      {"PK\x03\x04", "workbook"},
      {std::string("x,y,gamma\n\0", 11), "zero byte"},
      {std::string((1 << 20) + 1, '1'), "longer than"}};
  test::check_refused(refusals);
}

TEST_CASE("numbers beyond the scalar type underflow to zero or are refused", "[io][csv]") {
  CHECK(parse("1,2,1e-99999999999999999999999").gamma()[0] == 0);
  CHECK(parse<float>("1,2,1000e-63").gamma()[0] == 0);
  CHECK_THROWS_WITH(parse<float>("1,2,0.001e63"), Contains("too large for float"));
}

TEMPLATE_TEST_CASE("CSV round-trips exactly", "[io][csv]", float, double) {
  using Bits = std::conditional_t<sizeof(TestType) == 4, std::uint32_t, std::uint64_t>;
  std::mt19937_64 random(1);
  const auto any = [&] {
    for (;;) {
      const auto value = std::bit_cast<TestType>(static_cast<Bits>(random()));
      if (detail::is_finite(value)) return value;
    }
  };
  const test::ScratchDirectory scratch;
  Cloud<TestType> cloud;
  write_csv(scratch / "a.csv", cloud);
  CHECK(test::read_file(scratch / "a.csv") == "x,y,gamma\n");
  CHECK(read_csv<TestType>(scratch / "a.csv").empty());

  using Limits = std::numeric_limits<TestType>;
  cloud.add({Limits::max(), Limits::lowest()}, Limits::denorm_min());
  for (int i = 0; i < 5000; ++i) cloud.add({any(), any()}, any());
  write_csv(scratch / "a.csv", cloud);
  CHECK(read_csv<TestType>(scratch / "a.csv") == cloud);
}

TEST_CASE("CSV ignores the locale", "[io][csv]") {
  const test::ScratchDirectory scratch;
  const std::locale earlier = std::locale::global({std::locale::classic(), new DecimalComma});
  Cloud<double> cloud;
  CHECK_NOTHROW(write_csv(scratch / "a.csv", two_particles()));
  CHECK_NOTHROW(cloud = read_csv(scratch / "a.csv"));
  std::locale::global(earlier);
  CHECK(cloud == two_particles());
  CHECK(test::read_file(scratch / "a.csv") == "x,y,gamma\n0.5,-1.25,0.001\n2,30,-4\n");
}

TEST_CASE("a CSV writer joins clouds and refuses what could not be read back", "[io][csv]") {
  const test::ScratchDirectory scratch;
  Cloud<double> bad = two_particles();
  bad.gamma()[1] = std::bit_cast<double>(0x7ff8ULL << 48);
  detail::CsvWriter writer(scratch / "a.csv");
  writer.append(two_particles());
  CHECK_THROWS_MATCHES(writer.append(bad), ParticleError, MessageContains("particle 3"));
  writer.append(two_particles());
  writer.commit();
  CHECK(read_csv(scratch / "a.csv").size() == 4);
}

TEST_CASE("a CSV file that cannot be opened is named", "[io][csv]") {
  const test::ScratchDirectory scratch;
  CHECK_THROWS_MATCHES(read_csv(scratch / "none.csv"), FileError, MessageContains("none.csv"));
  CHECK_THROWS_MATCHES(read_csv(scratch.path()), FileError, MessageContains("is a directory"));
}
