// The conversion that serves where std::from_chars reads no real numbers.

#include "vortlet/io/detail/csv/number.hpp"

#include <bit>
#include <charconv>
#include <clocale>
#include <cstdint>
#include <limits>
#include <optional>
#include <random>
#include <string>

#include "support/catch.hpp"
#include "vortlet/core/errors.hpp"

namespace {

using namespace vortlet;

template <Real T>
std::optional<T> by_strtod(const std::string& text) {
  return detail::to_real_by_strtod<T>(detail::scan_decimal(text).value());
}

std::uint64_t bits(double value) { return std::bit_cast<std::uint64_t>(value); }

void check_hard_roundings() {
  CHECK(by_strtod<double>("0.1") == 0.1);
  CHECK(by_strtod<double>("-1,25D2") == -125.0);
  CHECK(by_strtod<double>("9007199254740993") == 9007199254740992.0);
  CHECK(by_strtod<double>("9007199254740993." + std::string(2000, '0') + "1") ==
        9007199254740994.0);
  CHECK(bits(by_strtod<double>("2.4703282292062327e-324").value()) == 0);
  CHECK(bits(by_strtod<double>("2.4703282292062328e-324").value()) == 1);
  CHECK(by_strtod<double>("1.7976931348623158e308") == std::numeric_limits<double>::max());
  CHECK(!by_strtod<double>("1.7976931348623159e308"));
  // Rounding to double first would land on a tie, and then on 1.
  CHECK(by_strtod<float>("1.00000005960464477539062500001") == 1.00000012F);
}

}  // namespace

TEST_CASE("the C library's conversion rounds correctly in any locale", "[io][csv]") {
  check_hard_roundings();
  const std::string earlier = std::setlocale(LC_NUMERIC, nullptr);
  // These have a decimal comma, where they are installed.
  for (const char* name : {"de_DE.UTF-8", "fr_FR.UTF-8"}) {
    if (std::setlocale(LC_NUMERIC, name) != nullptr) check_hard_roundings();
  }
  CHECK(std::setlocale(LC_NUMERIC, earlier.c_str()) != nullptr);
  CHECK(detail::without_mark(detail::scan_decimal("-1.25").value()) == "-125e-2");
}

#ifdef __cpp_lib_to_chars
TEMPLATE_TEST_CASE("the C library's conversion has the bits of from_chars", "[io][csv]", float,
                   double) {
  using Limits = std::numeric_limits<TestType>;
  std::mt19937_64 random(1);
  std::uniform_int_distribution<int> exponents(Limits::min_exponent10 - 25,
                                               Limits::max_exponent10 + 2);
  int denormals = 0;
  for (int i = 0; i < 50000; ++i) {
    const int exponent = exponents(random);
    const std::uint64_t fraction = random();
    const std::string text =
        detail::message(i % 2 == 0 ? "-" : "", 1 + i % 9, ".", fraction >> (i % 64), "e", exponent);
    INFO(text);
    TestType expected = i % 2 == 0 ? -TestType{0} : TestType{0};
    const bool in_range =
        std::from_chars(text.data(), text.data() + text.size(), expected).ec == std::errc{};
    const std::optional<TestType> value = by_strtod<TestType>(text);
    REQUIRE(value.has_value() == (in_range || exponent < 0));
    if (value) REQUIRE(bits(*value) == bits(expected));
    if (in_range && exponent < Limits::min_exponent10 - 1) ++denormals;
  }
  CHECK(denormals > 100);
}
#endif
