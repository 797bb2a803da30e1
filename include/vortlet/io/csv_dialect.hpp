#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vortlet/core/errors.hpp"
#include "vortlet/io/csv_columns.hpp"
#include "vortlet/io/csv_fields.hpp"
#include "vortlet/io/csv_number.hpp"
#include "vortlet/io/input_file.hpp"
#include "vortlet/io/line_reader.hpp"

namespace vortlet::detail {

/// How the rows of a file are laid out.
struct CsvDialect {
  char delimiter = ',';
  std::size_t width = 3;
  std::array<std::size_t, 3> columns{0, 1, 2};  ///< Of x, y and gamma.

  [[nodiscard]] bool fits(const Fields& row) const {
    return row.size() >= width && filled_width(row) <= width &&
           std::all_of(columns.begin(), columns.end(),
                       [&](std::size_t column) { return scan_decimal(row[column]).has_value(); });
  }
};

struct NumberedLine {
  std::size_t number = 0;
  std::string text;
};

/// The dialect, and the line that finding it took from the rows, if it took one.
struct CsvStart {
  CsvDialect dialect;
  std::optional<NumberedLine> first_row;
  bool first_row_is_damaged = false;  ///< It is parsed only to name the column at fault.
};

/// Reads past titles and comments, up to the header or else the first row.
class DialectFinder {
 public:
  explicit DialectFinder(LineReader& lines) : lines_(&lines) {}

  CsvStart find() {
    constexpr std::size_t max_titles = 100;
    std::string line;
    while (titles_.size() <= max_titles && lines_->next(line)) {
      if (is_empty_row(line)) continue;
      const std::string_view text = trim(line);
      if (const std::size_t marker = comment_marker_size(text); marker > 0) {
        note_comment(text.substr(marker));
      } else if (const auto dialect = as_header(line)) {
        return {*dialect, std::nullopt};
      } else if (const auto implied = as_first_row(line)) {
        return start_without_header(*implied, line);
      } else if (lines_->number() != candidate_line_) {
        titles_.push_back({lines_->number(), line});
      }
    }
    return start_without_rows();
  }

 private:
  static std::size_t count_numbers(const Fields& fields) {
    return static_cast<std::size_t>(std::count_if(
        fields.begin(), fields.end(), [](const auto& f) { return scan_decimal(f).has_value(); }));
  }

  static bool starts_like_a_number(std::string_view line) {
    line = trim(line);
    take_prefix(line, "\"");
    take_sign(line);
    take_prefix(line, ".");
    return !take_digits(line).empty();
  }

  /// NumPy and gnuplot put the header in a comment.
  void note_comment(std::string_view text) {
    const CsvHeader header = best_header(text);
    if (header.missing() == 1 && header.width == csv_quantities.size()) {
      partial_comment_ = {lines_->number(), std::string(text)};
    }
    if (header.missing() > 0) return;
    candidate_ = header;
    candidate_line_ = lines_->number();
  }

  void require_distinct(const CsvHeader& header, std::size_t line) const {
    if (header.repeated == CsvHeader::absent) return;
    lines_->fail_in_column(line, header.repeated,
                           "an earlier column names the same quantity; rename one of them");
  }

  std::optional<CsvDialect> as_header(const std::string& line) {
    const CsvHeader guess = best_header(line);
    if (guess.missing() > 0) return std::nullopt;
    const std::size_t number = lines_->number();
    // A title such as "x y and gamma at rest" splits like a header. Only the next line can tell.
    if (guess.delimiter == ' ' && guess.width > csv_quantities.size()) {
      titles_.clear();
      candidate_ = guess;
      candidate_line_ = number;
      return std::nullopt;
    }
    const CsvHeader header =
        read_header(FieldSplitter(guess.delimiter, lines_).split(line), guess.delimiter);
    require_distinct(header, number);
    return CsvDialect{header.delimiter, header.width, header.columns};
  }

  [[nodiscard]] std::optional<CsvDialect> as_first_row(const std::string& line) const {
    for (const char delimiter : csv_delimiters) {
      const Fields fields = split_fields(line, delimiter);
      if (candidate_) {
        const CsvDialect named{delimiter, candidate_->width, candidate_->columns};
        if (named.fits(fields)) {
          require_distinct(*candidate_, candidate_line_);
          return named;
        }
      }
      const std::size_t width = filled_width(fields);
      if (width >= csv_quantities.size() && count_numbers(fields) == width) {
        require_plain_order(width);
        return CsvDialect{.delimiter = delimiter};
      }
    }
    return std::nullopt;
  }

  void require_plain_order(std::size_t width) const {
    if (candidate_ && !std::is_sorted(candidate_->columns.begin(), candidate_->columns.end())) {
      lines_->fail(candidate_line_,
                   "it names the columns in another order than x, y, gamma, but is ",
                   "no header for line ", lines_->number(), "; leave one name for each column");
    }
    if (width == csv_quantities.size()) return;
    require_no_partial_header();
    lines_->fail(lines_->number(), "it has ", width, " columns and no header that fits them; ",
                 "add one that names x, y and gamma");
  }

  void require_no_partial_header() const {
    if (partial_comment_ && !candidate_) {
      fail_as_header(*partial_comment_, best_header(partial_comment_->text));
    }
    if (titles_.empty()) return;
    const NumberedLine& last = titles_.back();
    const CsvHeader header = best_header(last.text);
    if (header.missing() < csv_quantities.size()) fail_as_header(last, header);
  }

  [[noreturn]] void fail_as_header(const NumberedLine& line, const CsvHeader& header) const {
    std::size_t quantity = 0;
    while (quantity < 2 && header.columns[quantity] != CsvHeader::absent) ++quantity;
    lines_->fail(line.number, "the header ", excerpt(line.text), " has no column named ",
                 csv_quantities[quantity], quantity == 2 ? ", circulation or strength" : "",
                 "; rename a column, or remove the line if it is no header");
  }

  /// A title that may be a damaged row, or a header with unknown names, is never skipped.
  [[nodiscard]] CsvStart start_without_header(const CsvDialect& dialect,
                                              const std::string& row) const {
    for (const NumberedLine& title : titles_) {
      const Fields fields = split_fields(title.text, dialect.delimiter);
      const std::size_t numbers = count_numbers(fields);
      const bool as_wide = filled_width(fields) == dialect.width;
      if (starts_like_a_number(title.text) || numbers >= (as_wide || candidate_ ? 1U : 2U)) {
        return {dialect, title, true};
      }
      if (as_wide) fail_as_header(title, best_header(title.text));
    }
    require_no_partial_header();
    return {dialect, NumberedLine{lines_->number(), row}};
  }

  [[nodiscard]] CsvStart start_without_rows() const {
    if (titles_.empty()) {
      if (candidate_) return {};
      throw FileError(message(lines_->source(), " is empty: it has no header and no particles"));
    }
    for (const NumberedLine& title : titles_) {
      const CsvHeader header = best_header(title.text);
      if (header.missing() == 1) fail_as_header(title, header);
      for (const char delimiter : csv_delimiters) {
        const Fields fields = split_fields(title.text, delimiter);
        if (count_numbers(fields) < 2) continue;
        if (!candidate_) return {CsvDialect{.delimiter = delimiter}, title, true};
        return {CsvDialect{delimiter, candidate_->width, candidate_->columns}, title, true};
      }
    }
    lines_->fail(titles_.front().number, excerpt(titles_.front().text),
                 " is neither a header that names x, y and gamma nor a row of three numbers");
  }

  LineReader* lines_;
  std::vector<NumberedLine> titles_;
  std::optional<CsvHeader> candidate_;  ///< A header only if the first row fits it.
  std::size_t candidate_line_ = 0;
  std::optional<NumberedLine> partial_comment_;  ///< Such as "# x y vorticity".
};

}  // namespace vortlet::detail
