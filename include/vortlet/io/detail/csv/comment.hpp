#pragma once

// Reads the list of column names that a comment holds.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "vortlet/io/detail/csv/columns.hpp"
#include "vortlet/io/detail/csv/fields.hpp"
#include "vortlet/io/detail/csv/number.hpp"
#include "vortlet/io/detail/csv/preamble.hpp"

namespace vortlet::detail {

/// Takes the number off "2:x", "(2) x", "$2 = x" or "column 2 is x".
inline std::optional<std::size_t> take_column_number(std::string_view& text) {
  std::string_view rest = trim(text);
  for (const std::string_view word : {"column", "col", "field"}) {
    if (lowercase(rest.substr(0, word.size())) == word) rest.remove_prefix(word.size());
  }
  rest.remove_prefix((std::min)(rest.find_first_not_of(" .([$#"), rest.size()));
  const auto number = scan_count(take_digits(rest));
  const std::size_t gap = rest.find_first_not_of(" \t:=.)]-_");
  if (!number || gap == 0 || gap == std::string_view::npos) return std::nullopt;
  rest.remove_prefix(gap);
  take_prefix(rest, "is ");
  take_prefix(rest, "the ");
  if (starts_like_a_number(rest)) return std::nullopt;
  text = rest;
  return number;
}

/// The names of "1:gamma 2:x 3:y", if the text is such a list.
inline Fields numbered_names(std::string_view text) {
  constexpr std::string_view gaps = " \t,;|";
  Fields names;
  std::size_t first = 0;
  while (!text.empty()) {
    if (const auto number = take_column_number(text)) {
      if (names.empty()) first = *number;
      if (first > 1 || *number != first + names.size()) return {};
      names.emplace_back(text.substr(0, text.find_first_of(gaps)));
      if (names.back().ends_with(':')) names.back().pop_back();
    } else if (names.empty()) {
      return {};
    }
    text.remove_prefix((std::min)(text.find_first_of(gaps), text.size()));
    text.remove_prefix((std::min)(text.find_first_not_of(gaps), text.size()));
  }
  return names.size() >= 2 ? names : Fields{};
}

/// Takes a leading "columns:" or the like.
inline bool take_list_label(std::string_view& text) {
  const std::size_t end = text.find_first_of(":=");
  if (end == std::string_view::npos || !is_among(lowercase(trim(text.substr(0, end))),
                                                 "columns cols fields variables names header")) {
    return false;
  }
  text.remove_prefix(end + 1);
  return true;
}

/// Drops each (unit) or [unit] that follows a name.
inline std::string without_units(std::string_view text) {
  std::string kept;
  for (text = trim(text); !text.empty();) {
    const std::size_t opening = text.find_first_of("([", 1);
    const std::size_t closing = text.find_first_of(")]", opening);
    if (closing == std::string_view::npos) break;
    kept.append(text.substr(0, opening));
    text.remove_prefix(closing + 1);
  }
  return kept.append(text);
}

/// The text as a list of names, without its label, numbers and units.
inline Fields listed_names(std::string_view text, char delimiter) {
  take_list_label(text);
  if (Fields numbered = numbered_names(trim(text)); !numbered.empty()) return numbered;
  if (delimiter != ' ') {
    Fields names = split_fields(text, delimiter);
    names.resize(filled_width(names));
    return names;
  }
  Fields names;
  for (std::string name : split_fields(without_units(text), ' ')) {
    if (name.ends_with(',')) name.pop_back();
    const bool is_label = names.empty() && name.ends_with(':');
    if (!name.empty() && name != "and" && !is_label) names.push_back(name);
  }
  return names;
}

/// The text as a header, by the delimiter that reveals the most names.
inline TableLayout comment_as_header(std::string_view text, const WantedColumns& wanted,
                                     std::size_t unnamed = 0) {
  TableLayout best = wanted.by_names({}, ',');
  for (const char delimiter : csv_delimiters) {
    const TableLayout header = wanted.by_names(listed_names(text, delimiter), delimiter, unnamed);
    if (header.missing() < best.missing()) best = header;
  }
  return best;
}

}  // namespace vortlet::detail
