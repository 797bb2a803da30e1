#pragma once

// Checks tables of texts against the particles or the refusal that each must give.

#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "vortlet/io/csv.hpp"
#include "vortlet/io/detail/csv/reader.hpp"

namespace vortlet::test {

template <Real T = double>
Cloud<T> parse(const std::string& text, const CsvColumns& columns = {}) {
  std::istringstream input(text);
  Cloud<T> cloud;
  detail::for_each_csv_particle<T>(input, "in.csv", columns,
                                   [&](Point<T> p, T g) { cloud.add(p, g); });
  return cloud;
}

/// Each text must give the particles (0.5, 0.25, 2) and (-0.5, 1, 3).
inline void check_pair(const std::vector<std::string>& texts, const CsvColumns& columns = {}) {
  Cloud<double> pair;
  pair.add({0.5, 0.25}, 2);
  pair.add({-0.5, 1}, 3);
  for (const std::string& text : texts) {
    INFO(text);
    CHECK(parse(text, columns) == pair);
  }
}

/// Each text comes with a part of its message.
inline void check_refused(const std::vector<std::pair<std::string, std::string>>& cases,
                          const CsvColumns& columns = {}) {
  for (const auto& refusal : cases) {
    INFO(refusal.first.substr(0, 200));
    CHECK_THROWS_MATCHES(parse(refusal.first, columns), FileError, MessageContains(refusal.second));
  }
}

}  // namespace vortlet::test
