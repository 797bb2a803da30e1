#pragma once

// Tells the lines that programs put above a table from its rows: counts, units and stand-in names.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vortlet/io/detail/csv/columns.hpp"
#include "vortlet/io/detail/csv/fields.hpp"
#include "vortlet/io/detail/csv/number.hpp"
#include "vortlet/io/detail/line_reader.hpp"

namespace vortlet::detail {

inline std::size_t count_numbers(const Fields& fields) {
  return static_cast<std::size_t>(std::count_if(fields.begin(), fields.end(), is_number));
}

inline bool starts_like_a_number(std::string_view line) {
  line = trim(line);
  take_prefix(line, "\"");
  take_sign(line);
  take_prefix(line, ".");
  return !take_digits(line).empty();
}

inline bool is_missing_value(std::string_view field) {
  take_sign(field);
  return field.starts_with('#') || is_among(lowercase(field), "nan na n/a inf infinity null none");
}

/// A whole number alone on its line, which a spreadsheet pads with delimiters.
inline std::optional<std::size_t> lone_count(std::string_view line) {
  line = trim(line);
  const bool quoted = take_prefix(line, "\"");
  const std::string_view digits = take_digits(line);
  if ((quoted && !take_prefix(line, "\"")) || !is_empty_row(line)) return std::nullopt;
  return scan_count(digits);
}

/// Text in brackets, or known symbols with powers. Other text may be a damaged value.
inline bool is_unit(std::string_view field) {
  constexpr std::string_view symbols =
      "m mm cm dm km um nm in inch inches ft feet meter meters metre metres px pixel pixels s ms "
      "us "
      "sec second seconds min h hr rad l u t c d r chord nd dimensionless";
  if (field == "-") return true;
  if (field.size() >= 2 && (field.starts_with('[') || field.starts_with('('))) {
    return !is_number(field.substr(1, field.size() - 2));
  }
  bool has_symbol = false;
  for (auto next = field.begin();
       (next = std::find_if(next, field.end(), is_letter)) != field.end();) {
    const auto end = std::find_if_not(next, field.end(), is_letter);
    if (!is_among(lowercase(std::string(next, end)), symbols)) return false;
    has_symbol = true;
    next = end;
  }
  return has_symbol && (!starts_like_a_number(field) || field.starts_with("1/"));
}

inline bool is_units_row(const Fields& row, const TableLayout& layout) {
  std::size_t units = 0;
  for (const std::size_t column : layout.columns) {
    if (column >= row.size() || row[column].empty()) continue;
    if (!is_unit(row[column])) return false;
    ++units;
  }
  return units >= 2;
}

/// Whether the fields from `first` on are the prefix and `start`, `start` + 1 and so on.
inline bool counts_up(const Fields& fields, std::size_t first, std::string_view prefix,
                      std::size_t start) {
  const std::size_t width = filled_width(fields);
  for (std::size_t i = first; i < width; ++i) {
    if (fields[i] != message(prefix, start + i - first)) return false;
  }
  return width >= first + 2;
}

/// R's V1, V2 or X1, X2, and pandas's 0, 1 after the empty name of its index. Without R's
/// quotes, X1, X2 and X3 may be coordinates.
inline bool are_stand_in_names(const Fields& fields, bool are_quoted) {
  const std::size_t labels = fields.front().empty() ? 1 : 0;
  return counts_up(fields, labels, "V", 1) || (are_quoted && counts_up(fields, labels, "X", 1)) ||
         (labels == 1 && counts_up(fields, labels, "", 0));
}

/// Whether a line 0,1,2 cannot be one of the rows ahead: pandas gives each real number of a column
/// a decimal mark or an exponent, even 2.0.
inline bool rows_ahead_are_from_pandas(LineReader& lines, char delimiter, std::size_t width) {
  std::vector<std::size_t> reals(width);
  std::size_t rows = 0;
  bool pads_whole_numbers = false;
  std::size_t skipped = 0;
  for (; const std::string* line = peek_row(lines, skipped); ++rows) {
    const Fields fields = split_fields(*line, delimiter);
    for (std::size_t i = 0; i < width && i < fields.size(); ++i) {
      if (fields[i].find_first_of(".,e") != std::string::npos) ++reals[i];
      pads_whole_numbers = pads_whole_numbers || fields[i].ends_with(".0");
    }
  }
  return std::all_of(reals.begin(), reals.end(), [&](std::size_t count) {
    return count == rows || (count == 0 && pads_whole_numbers);
  });
}

}  // namespace vortlet::detail
