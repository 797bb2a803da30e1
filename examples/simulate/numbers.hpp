#pragma once

// Lists of numbers on the command line.

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "support/program.hpp"

namespace examples {

/// `count` numbers, of which the last `optional` are zero if they are left out.
inline std::vector<double> numbers_in(const std::string& text, std::size_t count,
                                      const std::string& form, std::size_t optional = 0) {
  std::vector<double> numbers;
  for (const std::string& field : CLI::detail::split(text + ",0", ',')) {
    double number = 0;
    if (!CLI::detail::lexical_cast(field, number) || !vortlet::detail::is_finite(number))
      numbers.resize(count + 1);
    numbers.push_back(number);
  }
  if (numbers.size() > count + 1 || numbers.size() + optional <= count)
    throw vortlet::ParameterError("'" + text + "' does not fit " + form);
  numbers.resize(count);
  return numbers;
}

inline vortlet::Point<> point_in(const std::string& text, const std::string& form) {
  const std::vector<double> two = numbers_in(text, 2, form);
  return {two[0], two[1]};
}

/// Each text is a point X,Y or a row of N of them, X0,Y0,X1,Y1,N.
inline std::vector<vortlet::Point<>> points_in(const std::vector<std::string>& texts,
                                               const std::string& option) {
  const std::string form = option + " X,Y or X0,Y0,X1,Y1,N with N from 2 to 1e6";
  std::vector<vortlet::Point<>> points;
  for (const std::string& text : texts) {
    if (CLI::detail::split(text, ',').size() <= 2) {
      points.push_back(point_in(text, form));
      continue;
    }
    const std::vector<double> row = numbers_in(text, 5, form);
    if (row[4] < 2 || row[4] > 1e6 || row[4] != std::floor(row[4]))
      throw vortlet::ParameterError("'" + text + "' does not fit " + form);
    for (double k = 0; k < row[4]; ++k)
      points.push_back({std::lerp(row[0], row[2], k / (row[4] - 1)),
                        std::lerp(row[1], row[3], k / (row[4] - 1))});
  }
  return points;
}

}  // namespace examples
