#pragma once

// Which column of a table holds which quantity.

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vortlet/core/errors.hpp"
#include "vortlet/io/csv_columns.hpp"
#include "vortlet/io/detail/csv/fields.hpp"
#include "vortlet/io/detail/csv/number.hpp"
#include "vortlet/io/detail/input_file.hpp"

namespace vortlet::detail {

inline constexpr std::array<std::string_view, 3> csv_quantities{"x", "y", "gamma"};
inline constexpr std::size_t no_column = std::string_view::npos;
inline constexpr std::string_view choose_columns =
    "choose the columns by name or number (CsvColumns, or --columns)";

/// In lower case, and without a (unit) or [unit].
inline std::string bare_name(std::string_view field) {
  const bool has_unit = field.ends_with(')') || field.ends_with(']');
  return lowercase(has_unit ? trim(field.substr(0, field.find_first_of("(["))) : field);
}

/// How well a column's name fits. The best fit wins, so x may stand beside ParaView's Points:0.
enum class NameFit { none, loose, exact };

/// `axis` is 0, 1 or 2 for x, y or z.
inline NameFit fit_to_axis(std::string_view field, std::size_t axis) {
  std::string name = bare_name(field);
  const char letter = "xyz"[axis];
  if (name == std::string(1, letter)) return NameFit::exact;
  std::erase_if(name, [](char c) { return c == ' ' || c == '_' || c == '-' || c == ':'; });
  if (name.empty()) return NameFit::none;
  constexpr std::string_view stems = "points pos position coord coordinate coordinates";
  const std::string_view head = std::string_view(name).substr(0, name.size() - 1);
  const bool fits = (name.front() == letter && is_among(name.substr(1), stems)) ||
                    (name.back() == letter && is_among(head, stems)) ||
                    (name.back() == "012"[axis] && is_among(head, "points position coordinates") &&
                     field.find_first_of(":_") != std::string_view::npos);
  return fits ? NameFit::loose : NameFit::none;
}

/// Where a table has the wanted quantities.
struct TableLayout {
  std::vector<std::size_t> columns;  ///< Of x, y and perhaps gamma.
  std::size_t z = no_column;         ///< A third coordinate, which must not vary.
  std::size_t repeated = no_column;  ///< A column that names a quantity for the second time.
  std::size_t width = 0;
  char delimiter = ',';

  [[nodiscard]] std::size_t missing() const {
    return static_cast<std::size_t>(std::count(columns.begin(), columns.end(), no_column));
  }

  [[nodiscard]] bool fits(const Fields& row) const {
    return row.size() >= width && filled_width(row) <= width &&
           std::all_of(columns.begin(), columns.end(), [&](std::size_t column) {
             return column < row.size() && is_number(row[column]);
           });
  }
};

/// The first two or three of csv_quantities, each with the caller's choice of a column, if any.
class WantedColumns {
 public:
  explicit WantedColumns(const std::vector<std::string>& choices) {
    for (const std::string& given : choices) {
      const std::string_view choice = trim(given);
      const std::string_view quantity = csv_quantities.at(names_.size());
      const auto number = scan_count(choice);
      if (number == 0U || (!number && is_number(choice))) {
        throw ParameterError(message("the column of ", quantity, " is ", excerpt(choice),
                                     ", but it must be a name, or a whole number from 1"));
      }
      for (std::size_t other = 0; other < names_.size() && !choice.empty(); ++other) {
        if (choice != trim(choices[other])) continue;
        throw ParameterError(message(csv_quantities[other], " and ", quantity,
                                     " have the same column, ", excerpt(choice)));
      }
      names_.emplace_back(number ? std::string_view() : choice);
      positions_.push_back(number ? *number - 1 : no_column);
    }
  }

  [[nodiscard]] std::size_t size() const { return names_.size(); }
  [[nodiscard]] std::string_view listed() const {
    return size() == 2 ? "x and y" : "x, y and gamma";
  }

  /// How many quantities the caller gave by number.
  [[nodiscard]] std::size_t numbered() const {
    return size() -
           static_cast<std::size_t>(std::count(positions_.begin(), positions_.end(), no_column));
  }

  [[nodiscard]] bool needs_header() const {
    return std::any_of(names_.begin(), names_.end(), [](const auto& n) { return !n.empty(); });
  }

  /// `unnamed` columns come before those that have `names`.
  [[nodiscard]] TableLayout by_names(const Fields& names, char delimiter,
                                     std::size_t unnamed = 0) const {
    TableLayout layout{positions_};
    layout.width = unnamed + filled_width(names);
    layout.delimiter = delimiter;
    for (std::size_t quantity = 0; quantity < size(); ++quantity) {
      if (positions_[quantity] != no_column) continue;
      NameFit best = NameFit::none;
      std::size_t repeated = no_column;
      for (std::size_t column = unnamed; column < layout.width; ++column) {
        const NameFit next = fit(quantity, names[column - unnamed]);
        if (next == best && next != NameFit::none) repeated = column;
        if (next <= best) continue;
        best = next;
        layout.columns[quantity] = column;
        repeated = no_column;
      }
      if (repeated != no_column) layout.repeated = repeated;
    }
    if (is_chosen(0) && is_chosen(1)) return layout;
    for (std::size_t column = unnamed; column < layout.width && layout.z == no_column; ++column) {
      const bool is_taken = std::count(layout.columns.begin(), layout.columns.end(), column) > 0;
      if (!is_taken && fit_to_axis(names[column - unnamed], 2) != NameFit::none) layout.z = column;
    }
    return layout;
  }

  /// For a table without names. The default order starts after its `labels`.
  [[nodiscard]] TableLayout by_order(std::size_t width, char delimiter,
                                     std::size_t labels = 0) const {
    TableLayout layout{positions_};
    layout.width = width;
    layout.delimiter = delimiter;
    for (std::size_t quantity = 0; quantity < size(); ++quantity) {
      if (!is_chosen(quantity)) layout.columns[quantity] = labels + quantity;
    }
    return layout;
  }

  /// Takes the delimiter that reveals the most names.
  [[nodiscard]] TableLayout best_header(std::string_view line) const {
    TableLayout best{positions_};
    for (const char delimiter : csv_delimiters) {
      const TableLayout header = by_names(split_fields(line, delimiter), delimiter);
      if (header.missing() < best.missing()) best = header;
    }
    return best;
  }

  [[nodiscard]] bool is_header(const TableLayout& layout) const {
    return layout.missing() == 0 && numbered() < size();
  }

  /// Refuses a layout that does not give each quantity a column of its own.
  void require_usable(const TableLayout& layout, const LineReader& lines,
                      const NumberedLine& header) const {
    for (std::size_t quantity = 0; quantity < size(); ++quantity) {
      if (layout.columns[quantity] != no_column) continue;
      const bool is_default = names_[quantity].empty();
      lines.fail(header.number, excerpt(header.text), " has no column named ",
                 is_default ? std::string(csv_quantities[quantity]) : excerpt(names_[quantity]),
                 is_default && quantity == 2 ? ", circulation or strength" : "", "; ",
                 choose_columns, ", rename a column, or remove the line if it is no header");
    }
    if (layout.repeated != no_column) {
      lines.fail_in_column(header.number, layout.repeated,
                           "an earlier column names the same quantity; rename one, or ",
                           choose_columns);
    }
    for (std::size_t quantity = 0; quantity < size(); ++quantity) {
      const std::size_t column = layout.columns[quantity];
      if (column >= layout.width) {
        lines.fail(header.number, "it has ", layout.width, " columns, but ",
                   csv_quantities[quantity], " is to come from column ", column + 1);
      }
      for (std::size_t other = 0; other < quantity; ++other) {
        if (layout.columns[other] != column) continue;
        lines.fail_in_column(header.number, column, "it would be both ", csv_quantities[other],
                             " and ", csv_quantities[quantity], "; choose a column for each");
      }
    }
  }

 private:
  [[nodiscard]] bool is_chosen(std::size_t quantity) const {
    return !names_[quantity].empty() || positions_[quantity] != no_column;
  }

  [[nodiscard]] NameFit fit(std::size_t quantity, std::string_view field) const {
    if (const std::string& chosen = names_[quantity]; !chosen.empty()) {
      if (field == chosen) return NameFit::exact;
      const std::string lower = lowercase(chosen);
      return lowercase(field) == lower || bare_name(field) == lower ? NameFit::loose
                                                                    : NameFit::none;
    }
    if (quantity < 2) return fit_to_axis(field, quantity);
    // The last two are the Greek letter, capital and small.
    const bool fits = is_among(bare_name(field), "gamma circulation strength \xce\x93 \xce\xb3");
    return fits ? NameFit::exact : NameFit::none;
  }

  std::vector<std::string> names_;
  std::vector<std::size_t> positions_;
};

}  // namespace vortlet::detail
