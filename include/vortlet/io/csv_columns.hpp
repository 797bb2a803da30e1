#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "vortlet/io/csv_fields.hpp"

namespace vortlet::detail {

inline constexpr std::array<std::string_view, 3> csv_quantities{"x", "y", "gamma"};

/// The index in csv_quantities of what a column's name means. Case and a (unit) do not matter.
inline std::optional<std::size_t> quantity_named(std::string_view field) {
  const bool has_unit = field.ends_with(')') || field.ends_with(']');
  std::string name(has_unit ? trim(field.substr(0, field.find_first_of("(["))) : field);
  for (char& c : name) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  if (name == "x") return 0;
  if (name == "y") return 1;
  // The last two are the Greek letter, capital and small.
  for (const std::string_view alias :
       {"gamma", "circulation", "strength", "\xce\x93", "\xce\xb3"}) {
    if (name == alias) return 2;
  }
  return std::nullopt;
}

/// What a line says when taken as a header.
struct CsvHeader {
  static constexpr std::size_t absent = std::string_view::npos;

  std::array<std::size_t, 3> columns{absent, absent, absent};  ///< Of x, y and gamma.
  std::size_t repeated = absent;  ///< A column that names a quantity for the second time.
  std::size_t width = 0;
  char delimiter = ',';

  [[nodiscard]] std::size_t missing() const {
    return static_cast<std::size_t>(std::count(columns.begin(), columns.end(), absent));
  }
};

inline CsvHeader read_header(const Fields& names, char delimiter) {
  CsvHeader header{.width = filled_width(names), .delimiter = delimiter};
  for (std::size_t column = 0; column < header.width; ++column) {
    const auto quantity = quantity_named(names[column]);
    if (!quantity) continue;
    std::size_t& known = header.columns[*quantity];
    (known == CsvHeader::absent ? known : header.repeated) = column;
  }
  return header;
}

/// Takes the delimiter that reveals the most names.
inline CsvHeader best_header(std::string_view line) {
  CsvHeader best;
  for (const char delimiter : csv_delimiters) {
    const CsvHeader header = read_header(split_fields(line, delimiter), delimiter);
    if (header.missing() < best.missing()) best = header;
  }
  return best;
}

}  // namespace vortlet::detail
