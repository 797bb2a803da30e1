#pragma once

// Turns the fields of a table into numbers, and checks what only all of them can show.

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <string>
#include <string_view>

#include "vortlet/core/scalar.hpp"
#include "vortlet/io/detail/csv/columns.hpp"
#include "vortlet/io/detail/csv/number.hpp"
#include "vortlet/io/detail/input_file.hpp"
#include "vortlet/io/detail/line_reader.hpp"

namespace vortlet::detail {

/// The wanted quantities of one row: x, y and, if it is wanted, gamma.
template <Real T>
using TableRow = std::array<T, csv_quantities.size()>;

/// Holds a file to one decimal mark, and to proof that the mark does not separate thousands.
class DecimalMarkCheck {
 public:
  DecimalMarkCheck(const LineReader& lines, char delimiter)
      : lines_(&lines), customary_(delimiter == ';' ? ',' : '.') {}

  void note(const Decimal& number, std::string_view text, std::size_t line, std::size_t column) {
    if (number.mark == '\0') return;
    if (mark_ == '\0') {
      mark_ = number.mark;
      first_ = {line, std::string(text)};
      first_column_ = column;
    }
    if (number.mark != mark_) {
      lines_->fail_in_column(line, column, excerpt(text), " and ", excerpt(first_.text),
                             " in line ", first_.number, " have different decimal marks; ",
                             "use one mark, and no thousands separators");
    }
    proven_ = proven_ || mark_ == customary_ || !number.may_be_grouped();
  }

  void finish() const {
    if (mark_ == '\0' || proven_) return;
    lines_->fail_in_column(first_.number, first_column_, excerpt(first_.text),
                           " is ambiguous: its mark may separate decimals or thousands; ",
                           "add a fourth decimal, or remove the thousands separators");
  }

 private:
  const LineReader* lines_;
  char customary_;
  char mark_ = '\0';
  bool proven_ = false;
  NumberedLine first_;
  std::size_t first_column_ = 0;
};

/// Holds points to one plane of constant z: dropping z from any others would change their shape.
class PlaneCheck {
 public:
  void note_x_or_y(std::size_t axis, double value) { ranges_[axis].note(value); }

  void note_z(std::string_view text, std::size_t line) {
    const auto number = scan_decimal(text);
    if (!number) return;
    if (ranges_[2].note(to_real<double>(*number).value_or(0)))
      farthest_ = {line, std::string(text)};
  }

  void finish(const LineReader& lines) const {
    constexpr double rounding = 1e-5;  // A slice in float, printed with six digits, has that much.
    const Range& z = ranges_[2];
    const double scale = (std::max)({ranges_[0].size(), ranges_[1].size(), std::abs(z.high)});
    if (z.size() <= rounding * scale) return;
    lines.fail(farthest_.number, "z is ", excerpt(farthest_.text),
               ", but it differs in other rows, ",
               "so the points are in no x-y plane; to drop the third coordinate, choose the ",
               "columns of x and y (CsvColumns, or --columns)");
  }

 private:
  struct Range {
    bool is_empty = true;
    double low = 0;
    double high = 0;

    [[nodiscard]] double size() const { return high - low; }

    /// Returns whether the range grew.
    bool note(double value) {
      if (!is_empty && value >= low && value <= high) return false;
      if (is_empty || value < low) low = value;
      if (is_empty || value > high) high = value;
      is_empty = false;
      return true;
    }
  };

  std::array<Range, 3> ranges_{};
  NumberedLine farthest_;
};

template <Real T>
class TableValues {
 public:
  TableValues(const LineReader& lines, char delimiter) : lines_(&lines), marks_(lines, delimiter) {}

  T read(std::size_t quantity, std::string_view text, std::size_t line, std::size_t column) {
    const std::string_view name = csv_quantities[quantity];
    if (text.empty()) lines_->fail_in_column(line, column, name, " is empty");
    const auto number = scan_decimal(text);
    if (!number) {
      lines_->fail_in_column(
          line, column, name, " is ", excerpt(text),
          ", but it must be a finite number, without unit or thousands separator");
    }
    marks_.note(*number, text, line, column);
    const auto real = to_real<T>(*number);
    if (!real) {
      lines_->fail_in_column(line, column, name, " is ", excerpt(text), ", which is too large for ",
                             std::same_as<T, float> ? "float" : "double");
    }
    if (quantity < 2) plane_.note_x_or_y(quantity, *real);
    return *real;
  }

  void note_z(std::string_view text, std::size_t line) { plane_.note_z(text, line); }

  void finish() const {
    marks_.finish();
    plane_.finish(*lines_);
  }

 private:
  const LineReader* lines_;
  DecimalMarkCheck marks_;
  PlaneCheck plane_;
};

}  // namespace vortlet::detail
