#pragma once

// Weighs the comments above a table: one of them is its header, or none may deny the plain order.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vortlet/io/detail/csv/columns.hpp"
#include "vortlet/io/detail/csv/comment.hpp"
#include "vortlet/io/detail/csv/fields.hpp"
#include "vortlet/io/detail/csv/prose.hpp"
#include "vortlet/io/detail/input_file.hpp"
#include "vortlet/io/detail/line_reader.hpp"

namespace vortlet::detail {

class CsvNotes {
 public:
  CsvNotes(const LineReader& lines, const WantedColumns& wanted)
      : lines_(&lines), wanted_(&wanted) {}

  /// NumPy and gnuplot put the header in a comment. Others give each column a line.
  void add_comment(const NumberedLine& comment) {
    constexpr std::size_t max_legend = 4096;
    if (legend_.text.size() > max_legend || !is_legend_line(comment.text)) {
      return weigh(comment, doubtful_);
    }
    weigh(comment, doubtful_legend_);
    const bool is_first = legend_.text.empty();
    if (is_first) legend_.number = comment.number;
    legend_.text.append(is_first ? "" : "; ").append(trim(comment.text));
    if (is_first) return;
    // Later lines may complete what looked doubtful alone.
    if (mentioned_quantities(words_of(legend_.text)).size() >= wanted_->size())
      doubtful_legend_.reset();
    weigh(legend_, doubtful_legend_, numbered_names(legend_.text).empty());
  }

  /// It names every wanted column, but is a header only if the first row fits it.
  [[nodiscard]] const std::optional<TableLayout>& header() const { return header_; }
  [[nodiscard]] bool is_header_line(std::size_t line) const { return header_line_.number == line; }

  [[nodiscard]] std::optional<TableLayout> header_that_fits(const Fields& row,
                                                            char delimiter) const {
    if (!header_ || !header_->fits(row)) return std::nullopt;
    wanted_->require_usable(*header_, *lines_, header_line_);
    TableLayout layout = *header_;
    layout.delimiter = delimiter;
    return layout;
  }

  /// For rows of `width` numbers that have no header.
  void require_plain_order(const std::vector<NumberedLine>& titles, std::size_t width,
                           std::size_t row) const {
    if (header_ && !std::is_sorted(header_->columns.begin(), header_->columns.end())) {
      lines_->fail(header_line_.number, "it names the columns in another order than ",
                   wanted_->listed(), ", but is no header for line ", row,
                   "; leave one name for each column, or ", choose_columns);
    }
    if (doubtful_) fail_as_header(*doubtful_);
    if (doubtful_legend_) fail_as_header(*doubtful_legend_);
    for (const NumberedLine& title : titles) {
      if (starts_like_a_number(title.text)) continue;
      const bool is_partial_header =
          &title == &titles.back() &&
          wanted_->best_header(title.text).missing() + wanted_->numbered() < wanted_->size();
      const bool is_damaged_row = count_numbers(split_fields(title.text, ',')) > 0;
      const std::vector<std::size_t> order = mentioned_quantities(words_of(title.text));
      if (is_partial_header || !std::is_sorted(order.begin(), order.end()) ||
          (!is_damaged_row && casts_doubt_on_order(title.text, width))) {
        fail_as_header(title);
      }
    }
  }

  [[noreturn]] void fail_as_header(const NumberedLine& line) const {
    wanted_->require_usable(comment_as_header(line.text, *wanted_), *lines_, line);
    lines_->fail(line.number, excerpt(line.text), " names columns, but is no header for the rows; ",
                 "leave one name for each column, or ", choose_columns);
  }

 private:
  void weigh(const NumberedLine& note, std::optional<NumberedLine>& doubtful,
             bool is_loose_text = false) {
    const TableLayout layout = comment_as_header(note.text, *wanted_);
    if (wanted_->is_header(layout) && !is_loose_text && !renumbers_columns(note.text)) {
      header_ = layout;
      header_line_ = note;
    } else if (!doubtful && casts_doubt_on_order(note.text, wanted_->size())) {
      doubtful = note;
    }
  }

  const LineReader* lines_;
  const WantedColumns* wanted_;
  std::optional<TableLayout> header_;
  NumberedLine header_line_;
  NumberedLine legend_;                   ///< The comments about one column each, joined.
  std::optional<NumberedLine> doubtful_;  ///< Such as "# x y vorticity".
  std::optional<NumberedLine> doubtful_legend_;
};

}  // namespace vortlet::detail
