#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/catch.hpp"
#include "support/threads.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"

namespace vortlet::test {

TEMPLATE_TEST_CASE("packs agree with scalar arithmetic", "", float, double) {
  using V = detail::Pack<TestType>;
  const auto value = [](std::size_t i) {
    return 3.3 * std::sin(1.0 + 2.0 * static_cast<double>(i));
  };
  const V pack = detail::generate<V>(value);
  double total = 0;
  for (std::size_t i = 0; i < simd_width<TestType>; ++i) {
    total += value(i);
    CHECK(detail::lane(detail::round(pack), i) == std::round(value(i)));
    CHECK(detail::lane(detail::power_of_two(detail::round(pack)), i) ==
          std::exp2(std::round(value(i))));
    CHECK(detail::lane(detail::same_sign(pack, detail::splat<V>(-2)), i) ==
          (value(i) < 0 ? 1 : -1));
    CHECK((detail::bits_below(pack, V{}) >> i & 1) == (value(i) < 0));
  }
  CHECK_THAT(detail::sum(pack), WithinAbs(total, 1e-5));
}

TEST_CASE("selected lanes are stored side by side") {
  constexpr std::size_t width = simd_width<double>;
  for (unsigned bits = 0; bits < 1U << width; ++bits) {
    std::vector<double> stored(width + 1), expected;
    detail::store_selected(stored.data(), detail::lane_numbers<detail::Pack<double>>(), bits);
    for (unsigned i = 0; i < width; ++i) {
      if (bits >> i & 1) expected.push_back(i);
    }
    stored.resize(expected.size());
    REQUIRE(stored == expected);
  }
}

TEST_CASE("finiteness is read from the bits") {
  using Limits = std::numeric_limits<double>;
  for (const double bad : {Limits::infinity(), -Limits::infinity(), Limits::quiet_NaN()}) {
    CHECK_FALSE(detail::is_finite(bad));
    CHECK_FALSE(detail::is_within(bad, Limits::max()));
  }
  CHECK(detail::is_finite(-Limits::max()));
  CHECK(detail::is_within(-2, 2));
  CHECK_FALSE(detail::is_within(-2.0001, 2));
}

TEST_CASE("a parallel loop throws the exception of its first failing task") {
  const auto fail_from_five = [](std::size_t task, std::size_t) {
    if (task >= 5) throw std::runtime_error(std::to_string(task));
  };
  for (const int threads : {1, 2, 7}) {
    CHECK_THROWS_WITH(on_threads(threads, [&] { detail::parallel_tasks(20, fail_from_five); }),
                      "5");
  }
}

}  // namespace vortlet::test
