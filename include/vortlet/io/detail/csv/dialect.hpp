#pragma once

// Finds the layout of a table from the lines above its rows.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vortlet/core/errors.hpp"
#include "vortlet/io/detail/csv/columns.hpp"
#include "vortlet/io/detail/csv/fields.hpp"
#include "vortlet/io/detail/csv/notes.hpp"
#include "vortlet/io/detail/csv/preamble.hpp"
#include "vortlet/io/detail/input_file.hpp"
#include "vortlet/io/detail/line_reader.hpp"
#include "vortlet/io/detail/tecplot/tokens.hpp"

namespace vortlet::detail {

/// The layout, and the line that finding it took from the rows, if it took one.
struct CsvStart {
  TableLayout layout{};
  std::optional<NumberedLine> first_row{};
  bool first_row_is_damaged = false;    ///< It is parsed only to name the column at fault.
  bool is_tecplot = false;              ///< Then `first_row` is a record, and there is no layout.
  std::optional<NumberedLine> count{};  ///< A line that gives the number of rows.
};

/// Reads past titles and comments, up to the header or else the first row.
class DialectFinder {
 public:
  DialectFinder(LineReader& lines, const WantedColumns& wanted)
      : lines_(&lines), wanted_(&wanted), notes_(lines, wanted) {}

  CsvStart find() {
    CsvStart start = find_layout();
    start.count = count_;
    return start;
  }

 private:
  CsvStart find_layout() {
    constexpr std::size_t max_titles = 100;
    for (NumberedLine line; titles_.size() <= max_titles && lines_->next(line.text);) {
      line.number = lines_->number();
      if (is_empty_row(line.text)) continue;
      const std::string_view text = trim(line.text);
      if (const std::size_t marker = comment_marker_size(text); marker > 0) {
        notes_.add_comment({line.number, std::string(text.substr(marker))});
      } else if (starts_tecplot(text, *lines_, *wanted_)) {
        return {.first_row = line, .is_tecplot = true};
      } else if (!count_ && lone_count(text)) {
        count_ = line;
      } else if (const auto layout = as_header(line)) {
        // Below a title, a number is more likely a part of that.
        if (count_ && !titles_.empty() && titles_.front().number < count_->number) count_.reset();
        return {*layout};
      } else if (const auto implied = as_first_row(line)) {
        return start_without_header(*implied, line);
      } else if (!notes_.is_header_line(line.number)) {
        titles_.push_back(line);
      }
    }
    return start_without_rows();
  }

  /// 1 if the rows below a header of `width` names start with a name of their own, or else 0.
  std::size_t row_names_below(std::size_t width, char delimiter) {
    std::size_t skipped = 0;
    const std::string* row = peek_row(*lines_, skipped);
    if (row == nullptr) return 0;
    const Fields fields = split_fields(*row, delimiter);
    return filled_width(fields) == width + 1 && starts_with_row_name(*row, fields) ? 1 : 0;
  }

  std::optional<TableLayout> as_header(const NumberedLine& line) {
    const TableLayout guess = wanted_->best_header(line.text);
    if (!wanted_->is_header(guess)) return as_stand_in_header(line);
    const std::size_t unnamed = row_names_below(guess.width, guess.delimiter);
    // A title such as "x y and gamma at rest" splits like a header. Only the next line can tell.
    if (guess.delimiter == ' ' && guess.width > wanted_->size() && unnamed == 0) {
      titles_.clear();
      notes_.add_comment(line);
      return std::nullopt;
    }
    FieldSplitter splitter(guess.delimiter, lines_);
    const TableLayout layout =
        wanted_->by_names(splitter.split(line.text), guess.delimiter, unnamed);
    wanted_->require_usable(layout, *lines_, line);
    return layout;
  }

  /// R and pandas write a header even for columns that have no names.
  std::optional<TableLayout> as_stand_in_header(const NumberedLine& line) {
    for (const char delimiter : csv_delimiters) {
      const Fields names = split_fields(line.text, delimiter);
      if (!are_stand_in_names(names, line.text.starts_with('"')) &&
          !is_header_of_numbers(names, delimiter))
        continue;
      const std::size_t unnamed = row_names_below(filled_width(names), delimiter);
      const std::size_t labels = names.front().empty() ? 1 : unnamed;
      return unnamed_layout(line, filled_width(names) + unnamed, delimiter, labels);
    }
    return std::nullopt;
  }

  bool is_header_of_numbers(const Fields& fields, char delimiter) {
    std::size_t skipped = 0;
    if (notes_.header() || !counts_up(fields, 0, "", 0) || peek_row(*lines_, skipped) == nullptr) {
      return false;
    }
    // A count of the rows shows later whether this is one of them.
    if (count_) return false;
    const bool from_pandas = rows_ahead_are_from_pandas(*lines_, delimiter, filled_width(fields));
    if (delimiter == ' ' && !from_pandas) return false;
    if (delimiter != ' ' && from_pandas) return true;
    lines_->fail(lines_->number(),
                 "the first row is ambiguous: it may be data, or the header that ",
                 "pandas gives to columns without names; replace it by a header that names ",
                 wanted_->listed(), ", or put such a header above it if it is data");
  }

  [[nodiscard]] std::optional<TableLayout> as_first_row(const NumberedLine& line) const {
    for (const char delimiter : csv_delimiters) {
      const Fields fields = split_fields(line.text, delimiter);
      if (auto named = notes_.header_that_fits(fields, delimiter)) return named;
      const std::size_t width = filled_width(fields);
      if (width >= wanted_->size() && count_numbers(fields) == width) {
        return unnamed_layout(line, width, delimiter, 0);
      }
    }
    if (wanted_->numbered() < wanted_->size()) return std::nullopt;
    // The caller's numbers also pick from rows that have labels.
    for (const char delimiter : csv_delimiters) {
      const Fields fields = split_fields(line.text, delimiter);
      const TableLayout layout = wanted_->by_order(fields.size(), delimiter);
      if (layout.fits(fields)) return layout;
    }
    return std::nullopt;
  }

  [[nodiscard]] TableLayout unnamed_layout(const NumberedLine& line, std::size_t width,
                                           char delimiter, std::size_t labels) const {
    TableLayout layout = wanted_->by_order(width, delimiter, labels);
    if (wanted_->numbered() < wanted_->size()) {
      notes_.require_plain_order(titles_, width - labels, line.number);
    } else if (!titles_.empty()) {
      // The first row's last fields may be empty, so the header gives the width.
      layout.width =
          (std::max)(width, (std::min)(filled_width(split_fields(titles_.back().text, delimiter)),
                                       split_fields(line.text, delimiter).size()));
    }
    if (wanted_->needs_header() ||
        (wanted_->numbered() == 0 && width != labels + wanted_->size())) {
      if (!titles_.empty()) notes_.fail_as_header(titles_.back());
      lines_->fail(line.number, "it has ", width - labels,
                   " columns and no header that fits them; ", "add one that names ",
                   wanted_->listed(), ", or ", choose_columns);
    }
    wanted_->require_usable(layout, *lines_, line);
    return layout;
  }

  /// A title that may be a damaged row, or a header with unknown names, is never skipped.
  [[nodiscard]] CsvStart start_without_header(const TableLayout& layout,
                                              const NumberedLine& row) const {
    const bool needs_names = wanted_->numbered() < wanted_->size();
    for (const NumberedLine& title : titles_) {
      const Fields fields = split_fields(title.text, layout.delimiter);
      if ((notes_.header() || !needs_names) && is_units_row(fields, layout)) continue;
      const bool as_wide = filled_width(fields) == layout.width;
      if (starts_like_a_number(title.text) ||
          count_numbers(fields) >= (as_wide || notes_.header() ? 1U : 2U) ||
          (as_wide && std::any_of(fields.begin(), fields.end(), is_missing_value))) {
        return {layout, title, true};
      }
      if (as_wide && needs_names) notes_.fail_as_header(title);
    }
    return {layout, row};
  }

  [[nodiscard]] CsvStart start_without_rows() const {
    const std::optional<TableLayout>& header = notes_.header();
    if (titles_.empty()) {
      if (header || count_) return {wanted_->by_order(wanted_->size(), ',')};
      throw FileError(message(lines_->source(), " is empty: it has no header and no particles"));
    }
    for (const NumberedLine& title : titles_) {
      if (!header && wanted_->numbered() == 0 && wanted_->best_header(title.text).missing() == 1) {
        notes_.fail_as_header(title);
      }
      for (const char delimiter : csv_delimiters) {
        const Fields fields = split_fields(title.text, delimiter);
        if (count_numbers(fields) < 2) continue;
        if (!header && title.number != titles_.front().number && wanted_->numbered() == 0 &&
            fields.size() > wanted_->size()) {
          notes_.fail_as_header(titles_.front());
        }
        const std::size_t width = wanted_->numbered() > 0 ? fields.size() : wanted_->size();
        TableLayout layout = header.value_or(wanted_->by_order(width, delimiter));
        layout.delimiter = delimiter;
        wanted_->require_usable(layout, *lines_, title);
        return {layout, title, true};
      }
    }
    lines_->fail(titles_.front().number, excerpt(titles_.front().text),
                 " is neither a header that names ", wanted_->listed(), " nor a row of ",
                 wanted_->size(), " numbers");
  }

  LineReader* lines_;
  const WantedColumns* wanted_;
  CsvNotes notes_;
  std::vector<NumberedLine> titles_;
  std::optional<NumberedLine> count_;
};

}  // namespace vortlet::detail
