#pragma once

// Tells prose from comments and titles that may describe a table's columns.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vortlet/io/detail/csv/columns.hpp"
#include "vortlet/io/detail/csv/comment.hpp"
#include "vortlet/io/detail/csv/fields.hpp"
#include "vortlet/io/detail/csv/number.hpp"
#include "vortlet/io/detail/csv/preamble.hpp"

namespace vortlet::detail {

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

/// Whether the quantities have column numbers that do not count up from the start, as in "x(2)
/// y(1)".
inline bool renumbers_columns(std::string_view text) {
  std::vector<std::size_t> numbers;
  const std::string lower = lowercase(text);
  for (std::size_t i = 0; i < lower.size(); ++i) {
    const std::string_view before = std::string_view(lower).substr(0, i);
    const std::string_view after = std::string_view(lower).substr(i + 1);
    const auto number = scan_count(lower.substr(i, 1));
    const bool starts = before.empty() || before.find_last_of(" \t([:=$#,;") == i - 1 ||
                        before.ends_with("col") || before.ends_with("column");
    const bool ends = after.empty() || after == "." || after.find_first_of(" \t)]:=,;") == 0;
    if (number && starts && ends && std::count(numbers.begin(), numbers.end(), *number) == 0)
      numbers.push_back(*number);
  }
  return numbers.size() >= 2 && numbers.size() == mentioned_quantities(words_of(text)).size() &&
         (numbers.front() > 1 || !std::is_sorted(numbers.begin(), numbers.end()) ||
          numbers.back() - numbers.front() >= numbers.size());
}

/// Whether a text that is no header may still say that `width` columns are not x, y and gamma.
inline bool casts_doubt_on_order(std::string_view text, std::size_t width) {
  const Fields words = words_of(text);
  const std::vector<std::size_t> order = mentioned_quantities(words);
  if (!std::is_sorted(order.begin(), order.end()) || renumbers_columns(text)) return true;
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
  if (words.size() == 1 && trim(text).size() <= 2) return true;
  return !words.empty() && mentioned_quantities(words).size() == 1 &&
         (suggested_quantity(words.front()) || has_any(words, "column"));
}

}  // namespace vortlet::detail
