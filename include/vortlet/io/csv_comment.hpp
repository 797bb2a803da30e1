#pragma once

// Finds what comments and titles say about a table's columns, and tells that from prose.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vortlet/io/csv_columns.hpp"
#include "vortlet/io/csv_fields.hpp"
#include "vortlet/io/csv_number.hpp"
#include "vortlet/io/csv_preamble.hpp"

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

/// The index in csv_quantities that a word in lower case suggests, as "px" and "circ" do.
inline std::optional<std::size_t> suggested_quantity(std::string_view word) {
  if (is_among(word, "x px xp xc xi rx xpos posx xcoord xloc")) return 0;
  if (is_among(word, "y py yp yc yi ry ypos posy ycoord yloc")) return 1;
  constexpr std::string_view strengths =
      "gamma gammas gam circ circulation circulations strength strengths \xce\x93 \xce\xb3";
  if (is_among(word, strengths)) return 2;
  return std::nullopt;
}

/// The runs of letters in lower case, less those of "gamma = 1" and the "py" of "a.py".
inline Fields words_of(std::string_view text) {
  const auto in_word = [](char c) { return is_letter(c) || static_cast<unsigned char>(c) >= 0x80; };
  Fields words;
  for (auto next = text.begin(); (next = std::find_if(next, text.end(), in_word)) != text.end();) {
    const auto end = std::find_if_not(next, text.end(), in_word);
    std::string_view rest = trim(text.substr(static_cast<std::size_t>(end - text.begin()), 16));
    const bool has_value = take_prefix(rest, "=") && starts_like_a_number(rest);
    const bool is_extension = next - text.begin() > 1 && next[-1] == '.' && is_letter(next[-2]);
    if (!has_value && !is_extension) words.push_back(lowercase(std::string(next, end)));
    next = end;
  }
  return words;
}

/// The quantities that the words suggest, in the order of their first mention.
inline std::vector<std::size_t> mentioned_quantities(const Fields& words) {
  std::vector<std::size_t> order;
  for (const std::string& word : words) {
    const auto quantity = suggested_quantity(word);
    if (quantity && std::count(order.begin(), order.end(), *quantity) == 0)
      order.push_back(*quantity);
  }
  return order;
}

inline bool has_any(const Fields& words, std::string_view list) {
  return std::any_of(words.begin(), words.end(), [&](const auto& w) { return is_among(w, list); });
}

/// Whether a few words that suggest no position are clearly no list of names.
inline bool is_prose(const Fields& names, std::string_view text) {
  constexpr std::string_view prose_words =
      "the an of by from with for in at on to is are this that my our no not some one two three "
      "four "
      "vortex vortices particle particles pair dipole ring sheet wake flow layer patch cloud "
      "airfoil "
      "test case data file run initial final input output example sample simulation generated "
      "written "
      "created made saved exported comment here version copyright see try setup benchmark random "
      "uniform "
      "gaussian point points set blob blobs wing field grid lattice";
  if (text.find_first_of("=:") != std::string_view::npos || trim(text).ends_with('.') ||
      has_any(split_fields(lowercase(text), ' '), prose_words) ||
      std::all_of(names.begin(), names.end(), is_unit)) {
    return true;
  }
  for (const std::string& name : names) {
    if (starts_like_a_number(name) || words_of(name).empty()) return true;
    if (name.size() > 5 && (name.ends_with("ing") || name.ends_with("ed"))) return true;
    if (count_numbers(split_fields(name, ' ')) > 0) return true;
  }
  // A header capitalises all of its names, or none.
  const bool has_long_words =
      std::all_of(names.begin(), names.end(), [](const auto& n) { return n.size() > 3; });
  return has_long_words && lowercase(names.front()) != names.front() &&
         lowercase(names.back()) == names.back();
}

inline bool mentions_strength_before_position(const Fields& words) {
  bool strength_came = false;
  for (const std::string& word : words) {
    const auto quantity = suggested_quantity(word);
    if (quantity.value_or(2) < 2 || is_among(word, "position positions coordinates location")) {
      return strength_came;
    }
    const bool may_be_strength = is_among(word, "vorticity vort omega weight w g");
    strength_came = strength_came || quantity || (may_be_strength && !has_any(words, "field on"));
  }
  return false;
}

/// Whether a text that is no header may still say that `width` columns are not x, y and gamma.
inline bool casts_doubt_on_order(std::string_view text, std::size_t width) {
  const Fields words = words_of(text);
  const std::vector<std::size_t> order = mentioned_quantities(words);
  if (!std::is_sorted(order.begin(), order.end())) return true;
  if (order.size() >= width) return false;
  const bool mentions_position = !order.empty() && order.front() < 2;
  if (!order.empty() && order.front() != 0 && has_any(words, "first then")) return true;
  if (mentions_strength_before_position(words)) return true;
  std::string_view rest = text;
  const bool is_labelled = take_list_label(rest) || !numbered_names(trim(rest)).empty();
  if (is_labelled && !is_number(trim(rest))) return true;
  // Whatever comes before a colon may be a label too.
  const std::string_view after_colon = rest.substr(rest.find(':') + 1);
  for (const char delimiter : csv_delimiters) {
    for (const std::string_view part : {rest, after_colon}) {
      const Fields names = listed_names(part, delimiter);
      if (names.size() != width) continue;
      const bool is_sentence =
          (delimiter == ' ' && has_any(words, "in is are and of the at")) ||
          std::all_of(names.begin(), names.end(), [](const auto& n) {
            return count_numbers(split_fields(n, ' ')) > 0 && !starts_like_a_number(n);
          });
      const bool starts_with_quantity = !mentioned_quantities(words_of(names.front())).empty();
      if ((mentions_position || starts_with_quantity) && !is_sentence) return true;
      const bool are_symbols =
          std::all_of(names.begin(), names.end(), [](const auto& n) { return n.size() <= 4; });
      if ((part.size() == rest.size() || are_symbols) && !is_prose(names, part)) return true;
    }
  }
  return false;
}

/// Whether a text is about one column, as a line of a legend is: "2: x" or "gamma: the strength".
inline bool is_legend_line(std::string_view text) {
  if (!numbered_names(trim(text)).empty()) return false;
  if (take_column_number(text)) return true;
  const Fields words = words_of(text);
  return !words.empty() && mentioned_quantities(words).size() == 1 &&
         (suggested_quantity(words.front()) || has_any(words, "column"));
}

}  // namespace vortlet::detail
