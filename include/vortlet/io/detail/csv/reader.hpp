#pragma once

// Reads the rows of a table of two or three quantities, in any form that the manual lists.

#include <concepts>
#include <cstddef>
#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "vortlet/core/scalar.hpp"
#include "vortlet/io/detail/csv/columns.hpp"
#include "vortlet/io/detail/csv/comment.hpp"
#include "vortlet/io/detail/csv/dialect.hpp"
#include "vortlet/io/detail/csv/fields.hpp"
#include "vortlet/io/detail/csv/preamble.hpp"
#include "vortlet/io/detail/csv/table_values.hpp"
#include "vortlet/io/detail/input_file.hpp"
#include "vortlet/io/detail/line_reader.hpp"
#include "vortlet/io/detail/tecplot/reader.hpp"

namespace vortlet::detail {

/// Turns the lines of a known layout into rows.
template <Real T>
class CsvRowParser {
 public:
  CsvRowParser(LineReader& lines, const WantedColumns& wanted, const CsvStart& start)
      : lines_(&lines),
        wanted_(&wanted),
        layout_(start.layout),
        splitter_(layout_.delimiter, &lines),
        values_(lines, layout_.delimiter),
        units_may_follow_(!start.first_row) {}

  /// Returns nothing for an empty row, a comment or the units.
  std::optional<TableRow<T>> parse(std::string_view text, std::size_t line) {
    if (is_empty_row(text) || is_comment(text, line)) return std::nullopt;
    const Fields& fields = splitter_.split(text);
    if (std::exchange(units_may_follow_, false) && is_units_row(fields, layout_)) {
      require_one_length_unit(fields, line);
      return std::nullopt;
    }
    if (fields.size() < layout_.width) {
      lines_->fail_in_column(line, fields.size(), "it is missing: the row ", excerpt(text), " has ",
                             fields.size(), " of ", layout_.width, " columns");
    }
    if (filled_width(fields) > layout_.width) {
      lines_->fail_in_column(line, layout_.width, "the row has ", filled_width(fields),
                             " columns instead of ", layout_.width,
                             layout_.delimiter == ',' ? "; decimal commas need semicolons" : "");
    }
    if (filled_width(fields) == 0) return std::nullopt;
    TableRow<T> row{};
    for (std::size_t quantity = 0; quantity < layout_.columns.size(); ++quantity) {
      const std::size_t column = layout_.columns[quantity];
      row[quantity] = values_.read(quantity, fields[column], line, column);
    }
    if (layout_.z != no_column) values_.note_z(fields[layout_.z], line);
    return row;
  }

  void finish() const { values_.finish(); }

 private:
  [[nodiscard]] bool is_comment(std::string_view text, std::size_t line) const {
    const std::string_view trimmed = trim(text);
    const std::size_t marker = comment_marker_size(trimmed);
    if (marker == 0) return false;
    const std::string_view comment = trimmed.substr(marker);
    if (!comment.starts_with(' ') && layout_.fits(split_fields(text, layout_.delimiter))) {
      lines_->fail_in_column(line, 0, excerpt(text), " may be a comment or a labelled particle; ",
                             "put a space after the comment marker, or quote the label");
    }
    // Joined files bring their own headers.
    const TableLayout named = comment_as_header(comment, *wanted_);
    if (wanted_->is_header(named) && named.width == layout_.width &&
        named.columns != layout_.columns) {
      lines_->fail(line, excerpt(text),
                   " names the columns in another order than the lines above; ",
                   "give the whole file one order, or remove the comment");
    }
    return true;
  }

  void require_one_length_unit(const Fields& units, std::size_t line) const {
    const std::size_t x = layout_.columns[0];
    const std::size_t y = layout_.columns[1];
    if (x >= units.size() || y >= units.size() || units[x].empty() || units[y].empty() ||
        units[x] == units[y])
      return;
    lines_->fail_in_column(line, y, "y is in ", excerpt(units[y]), " and x in ", excerpt(units[x]),
                           "; units are not converted, so give both the same");
  }

  LineReader* lines_;
  const WantedColumns* wanted_;
  TableLayout layout_;
  FieldSplitter splitter_;
  TableValues<T> values_;
  bool units_may_follow_;
};

/// Calls `visit(row)` for each row, holding one at a time, or one Tecplot block. `source` names the
/// input in messages. A FileError can come after the last call: trust nothing before the return.
template <Real T, Callable<const TableRow<T>&> Visit>
void for_each_table_row(std::istream& input, std::string source, const WantedColumns& wanted,
                        Visit visit) {
  LineReader lines(input, std::move(source));
  const CsvStart start = DialectFinder(lines, wanted).find();
  if (start.is_tecplot)
    return TecplotReader<T, Visit>(lines, *start.first_row, wanted, visit).read();
  CsvRowParser<T> parser(lines, wanted, start);
  std::size_t rows = 0;
  const auto take = [&](std::string_view text, std::size_t line) {
    const auto row = parser.parse(text, line);
    if (!row) return;
    visit(*row);
    ++rows;
  };
  if (start.first_row) take(start.first_row->text, start.first_row->number);
  if (start.first_row_is_damaged) lines.fail(start.first_row->number, "the row is malformed");
  for (std::string text; lines.next(text);) take(text, lines.number());
  parser.finish();
  if (start.count && lone_count(start.count->text) != rows) {
    lines.fail(start.count->number, excerpt(trim(start.count->text)), " looks like a count, but ",
               rows,
               " rows follow; the file is damaged, or the line should be corrected or removed");
  }
}

/// Calls `visit(position, gamma)` for each particle, as for_each_table_row does.
template <Real T, Callable<Point<T>, T> Visit>
void for_each_csv_particle(std::istream& input, std::string source, const CsvColumns& columns,
                           Visit visit) {
  const WantedColumns wanted({columns.x, columns.y, columns.gamma});
  for_each_table_row<T>(input, std::move(source), wanted, [&](const TableRow<T>& row) {
    visit(Point<T>{row[0], row[1]}, row[2]);
  });
}

}  // namespace vortlet::detail
