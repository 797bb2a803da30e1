#pragma once

// Airfoil files as XFOIL, MSES and the UIUC database have them: a name, perhaps a line with the
// bounds of a grid, rows of x and y with any blanks between, and perhaps notes at the end.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vortlet/core/scalar.hpp"
#include "vortlet/io/detail/csv/number.hpp"
#include "vortlet/io/detail/input_file.hpp"
#include "vortlet/io/detail/line_reader.hpp"

namespace vortlet::detail {

/// XFOIL and MSES end an element with this row.
inline constexpr Point<> end_of_element{999, 999};

class AirfoilRows {
 public:
  /// A text with fewer rows than this is taken for no airfoil at all.
  static constexpr std::size_t fewest = 10;

  /// Reads up to the first line that is no row.
  AirfoilRows(const std::string& text, const std::string& source)
      : input_(text), lines_(input_, source) {
    for (std::string line; lines_.next(line);) {
      const Words words = split(line);
      if (words.empty() || words[0][0] == '#') {
        after_gap_ = true;
        continue;
      }
      const bool first = !std::exchange(started_, true);
      if (const std::optional<Point<>> row = row_of(words)) {
        rows_.push_back(*row);
      } else if (!is_placeholder(words) && !(first && !looks_like_a_row(words)) &&
                 !(rows_.empty() && is_grid_line(words))) {
        stray_ = line;
        return;
      }
      after_gap_ = false;
    }
  }

  [[nodiscard]] bool is_airfoil() const { return rows_.size() >= fewest; }

  /// Throws if what follows the rows is not notes, but more of a damaged table.
  std::vector<Point<>> checked_rows() {
    if (stray_.empty()) return rows_;
    const std::size_t number = lines_.number();
    bool damaged = !ends_at_trailing_edge() || (!after_gap_ && looks_like_a_row(split(stray_)));
    std::size_t run = 0;
    for (std::string line; !damaged && lines_.next(line);) {
      run = row_of(split(line)) ? run + 1 : 0;
      damaged = run >= 3;
    }
    if (damaged)
      lines_.fail(number, excerpt(stray_),
                  " is not a row of x and y, and the airfoil does not end before it");
    return rows_;
  }

 private:
  using Words = std::vector<std::string_view>;

  static Words split(std::string_view line) {
    Words words;
    for (std::size_t at = 0; (at = line.find_first_not_of(" \t", at)) != std::string_view::npos;
         at += words.back().size())
      words.push_back(line.substr(at, line.find_first_of(" \t", at) - at));
    return words;
  }

  /// NACA's tables put the thickness of the trailing edge in brackets.
  static std::optional<double> number_in(std::string_view word) {
    if (word.size() > 2 && word.front() == '(' && word.back() == ')')
      word = word.substr(1, word.size() - 2);
    const auto digits = scan_decimal(word);
    return digits && word.find(',') == std::string_view::npos ? to_real<double>(*digits)
                                                              : std::nullopt;
  }

  static std::optional<Point<>> row_of(const Words& words) {
    if (words.size() != 2) return std::nullopt;
    const std::optional<double> x = number_in(words[0]), y = number_in(words[1]);
    return x && y ? std::optional(Point<>{*x, *y}) : std::nullopt;
  }

  static bool looks_like_a_row(const Words& words) {
    return words.size() <= 2 && number_in(words[0]) && words[0].find('.') != std::string_view::npos;
  }

  /// NACA's tables have dots where one surface has no point.
  static bool is_placeholder(const Words& words) {
    return words.size() == 2 && number_in(words[0]) && words[1].size() > 2 &&
           words[1].find_first_not_of('.') == std::string_view::npos;
  }

  /// ISES and MSES give the inlet, the outlet, the bottom and the top of their grid.
  static bool is_grid_line(const Words& words) {
    return words.size() >= 4 && words.size() <= 5 &&
           std::all_of(words.begin(), words.end(),
                       [](std::string_view word) { return number_in(word); });
  }

  /// Of the last element. Its first row may be Lednicer's two counts.
  [[nodiscard]] bool ends_at_trailing_edge() const {
    if (rows_.back() == end_of_element) return true;
    double low = unbounded, high = -unbounded;
    for (std::size_t k = rows_.size() - 1; k > 0 && rows_[k] != end_of_element; --k) {
      low = std::min(low, rows_[k].x);
      high = std::max(high, rows_[k].x);
    }
    return high - rows_.back().x < 0.02 * (high - low);
  }

  std::istringstream input_;
  LineReader lines_;
  std::vector<Point<>> rows_;
  std::string stray_;
  bool started_ = false, after_gap_ = false;
};

}  // namespace vortlet::detail
