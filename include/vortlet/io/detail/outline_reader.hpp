#pragma once

// From a table of x and y to an outline: an airfoil's name, its two surfaces, and per cent of
// chord.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <istream>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/geometry/outline.hpp"
#include "vortlet/io/detail/airfoil_reader.hpp"
#include "vortlet/io/detail/csv/reader.hpp"

namespace vortlet::detail {

class OutlineTable {
 public:
  OutlineTable(std::istream& input, const std::string& source) : source_(source) {
    LineReader lines(input, source);
    std::optional<std::size_t> name_begin;
    std::size_t name_size = 0;
    bool started = false;
    for (std::string line; lines.next(line); text_.append(line).push_back('\n')) {
      if (lines.number() <= 100)
        has_header_ = has_header_ || wanted_.is_header(wanted_.best_header(line));
      if (started || is_empty_row(line) || comment_marker_size(trim(line)) > 0) continue;
      started = true;
      const std::vector<std::size_t> order = mentioned_quantities(words_of(line));
      swaps_columns_ = !std::is_sorted(order.begin(), order.end());
      if (!swaps_columns_ && may_be_a_name(line)) name_begin = text_.size();
      name_size = line.size();
    }
    try {
      parse_table(name_begin, name_size);
    } catch (const FileError&) {
      if (has_header_ || swaps_columns_) throw;
      AirfoilRows airfoil(text_, source_);
      if (!airfoil.is_airfoil()) throw;
      rows_ = airfoil.checked_rows();
    }
  }

  /// The points of each element, in order around it.
  [[nodiscard]] std::vector<std::vector<Point<>>> elements() const {
    std::vector<std::vector<Point<>>> all;
    for (auto first = rows_.begin(); first != rows_.end() || all.empty();) {
      const auto end = has_header_ ? rows_.end() : std::find(first, rows_.end(), end_of_element);
      all.push_back(around({first, end}));
      first = end == rows_.end() ? end : end + 1;
    }
    const bool in_per_cent = !has_header_ && is_in_per_cent(all[0]);
    for (std::vector<Point<>>& points : all) {
      for (std::size_t k = 0; in_per_cent && k < points.size(); ++k)
        points[k] = {points[k].x / 100, points[k].y / 100};
      drop_rounded_crossings(points);
    }
    return all;
  }

 private:
  static bool may_be_a_name(std::string_view line) {
    return std::none_of(csv_delimiters.begin(), csv_delimiters.end(), [&](char delimiter) {
      const Fields fields = split_fields(line, delimiter);
      return count_numbers(fields) > 0 && filled_width(fields) <= 2 &&
             (count_numbers(fields) == 2 ||
              std::any_of(fields.begin(), fields.end(), [](const std::string& field) {
                return is_missing_value(field) ||
                       (is_number(field) && field.find_first_of(".,") != std::string::npos);
              }));
    });
  }

  /// A name such as "NACA 4412" passes for a header, or for a damaged row.
  void parse_table(std::optional<std::size_t> name_begin, std::size_t name_size) {
    try {
      parse(text_);
    } catch (const FileError&) {
      if (!name_begin || has_header_) throw;
      parse(std::string(text_).erase(*name_begin, name_size));
    }
  }

  /// Rounding can make the two surfaces cross at a thin trailing edge. This drops the points that
  /// lie only just beyond the other surface. The two limits let all of AeroSandbox's 2,174 airfoils
  /// pass.
  static void drop_rounded_crossings(std::vector<Point<>>& points) {
    constexpr int most_dropped = 20;
    for (int dropped = 0; dropped < most_dropped && points.size() >= AirfoilRows::fewest;
         ++dropped) {
      Buffer<Vector> corners;
      for (const Point<> p : points) {
        if (!is_within(p.x, 1e100) || !is_within(p.y, 1e100)) return;
        corners.push_back(p);
      }
      // The last point may repeat the first.
      if (corners.back() == corners[0]) corners.resize(corners.size() - 1);
      const std::optional<Crossing> crossing = self_crossing(corners);
      const std::size_t culprit = crossing ? shallowest_end(corners, *crossing) : 0;
      if (culprit == 0) return;
      points.erase(points.begin() + static_cast<std::ptrdiff_t>(culprit));
    }
  }

  /// Of the four ends of two sides that cross, the nearest to the other side, if it is within 2% of
  /// that side's length. Otherwise 0: the first point is the trailing edge, and always stays.
  static std::size_t shallowest_end(Span<const Vector> corners, const Crossing& crossing) {
    std::size_t nearest = 0;
    double least = 0.02;
    for (const auto& [own, other] :
         {std::pair(crossing.side, crossing.other), std::pair(crossing.other, crossing.side)}) {
      const Vector from = corners[other], side = corners[(other + 1) % corners.size()] - from;
      for (const std::size_t end : {own, (own + 1) % corners.size()}) {
        const double along = std::clamp((corners[end] - from).dot(side) / side.dot(side), 0.0, 1.0);
        const double depth = (corners[end] - from - along * side).length() / side.length();
        if (end == 0 || depth >= least) continue;
        nearest = end;
        least = depth;
      }
    }
    return nearest;
  }

  void parse(const std::string& text) {
    rows_.clear();
    std::istringstream input(text);
    for_each_table_row<double>(input, source_, wanted_, [&](const TableRow<double>& row) {
      rows_.push_back({row[0], row[1]});
    });
  }

  /// Where the second surface starts, if the points run twice from one nose to the tail.
  static std::optional<std::size_t> second_surface(Span<const Point<>> points) {
    if (points.size() < 6) return std::nullopt;
    const double chord = points.back().x - points.front().x;
    std::optional<std::size_t> second;
    for (std::size_t k = 1; k < points.size() && chord > 0; ++k) {
      // A cambered nose leans over a little.
      if (points[k].x > points[k - 1].x - 0.01 * chord) continue;
      const bool starts_anew = (Vector(points[k]) - points.front()).length() < 0.02 * chord &&
                               points[k - 1].x > points.back().x - 0.02 * chord;
      if (second || !starts_anew || k < 3 || k + 3 > points.size()) return std::nullopt;
      second = k;
    }
    return second;
  }

  /// Lednicer's layout gives the sizes of the surfaces in the first row.
  [[nodiscard]] std::vector<Point<>> around(const std::vector<Point<>>& rows) const {
    const auto is_count = [](double value) { return value >= 2 && value == std::floor(value); };
    const bool may_count = !rows.empty() && is_count(rows[0].x) && is_count(rows[0].y);
    const bool counted = may_count && second_surface(Span(rows).subspan(1));
    std::vector<Point<>> points(rows.begin() + (counted ? 1 : 0), rows.end());
    const std::optional<std::size_t> second = second_surface(points);
    const auto upper = static_cast<double>(second.value_or(0)),
               all = static_cast<double>(points.size());
    // Counts above surfaces that do not fit them lie far outside the airfoil.
    const bool stray = may_count && !counted && points.size() > 6 &&
                       std::all_of(points.begin() + 1, points.end(), [](Point<> p) {
                         return std::abs(p.x) < 1.1 && std::abs(p.y) < 0.6;
                       });
    if (stray || (counted && rows[0] != Point<>{upper, all - upper})) {
      throw FileError(message(source_, " gives ", rows[0].x, " and ", rows[0].y,
                              " points for the two surfaces, but those that follow ",
                              "do not match: each must run from the nose to the trailing edge"));
    }
    std::reverse(points.begin(), points.begin() + static_cast<std::ptrdiff_t>(second.value_or(0)));
    return points;
  }

  /// An airfoil that starts at its trailing edge, with x from 0 to 100.
  static bool is_in_per_cent(Span<const Point<>> points) {
    Box box;
    for (const Point<> p : points) box = box.joined({p, p});
    return points.size() >= 10 && std::abs(box.low.x) < 0.5 && std::abs(box.high.x - 100) < 0.5 &&
           points[0].x > 99 && box.sides().y < 50;
  }

  std::string source_;
  WantedColumns wanted_{std::vector<std::string>(2)};
  std::string text_;
  bool has_header_ = false, swaps_columns_ = false;
  std::vector<Point<>> rows_;
};

}  // namespace vortlet::detail
