#pragma once

#include <concepts>
#include <cstddef>
#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "vortlet/core/scalar.hpp"
#include "vortlet/io/csv_dialect.hpp"
#include "vortlet/io/csv_fields.hpp"
#include "vortlet/io/csv_number.hpp"
#include "vortlet/io/input_file.hpp"
#include "vortlet/io/line_reader.hpp"

namespace vortlet::detail {

/// Holds a file to one decimal mark, and to proof that the mark does not separate thousands.
class DecimalMarkCheck {
 public:
  DecimalMarkCheck(const LineReader& lines, char delimiter)
      : lines_(&lines), customary_(delimiter == ';' ? ',' : '.') {}

  void note(const Decimal& number, std::string_view text, std::size_t line, std::size_t column) {
    if (number.mark == '\0') return;
    if (mark_ == '\0') {
      mark_ = number.mark;
      first_ = {line, std::string(text)};
      first_column_ = column;
    }
    if (number.mark != mark_) {
      lines_->fail_in_column(line, column, excerpt(text), " and ", excerpt(first_.text),
                             " in line ", first_.number, " have different decimal marks; ",
                             "use one mark, and no thousands separators");
    }
    proven_ = proven_ || mark_ == customary_ || !number.may_be_grouped();
  }

  void finish() const {
    if (mark_ == '\0' || proven_) return;
    lines_->fail_in_column(first_.number, first_column_, excerpt(first_.text),
                           " is ambiguous: its mark may separate decimals or thousands; ",
                           "add a fourth decimal, or remove the thousands separators");
  }

 private:
  const LineReader* lines_;
  char customary_;
  char mark_ = '\0';
  bool proven_ = false;
  NumberedLine first_;
  std::size_t first_column_ = 0;
};

template <Real T>
struct CsvParticle {
  Point<T> position;
  T gamma{};
};

/// Turns the rows of a known dialect into particles.
template <Real T>
class CsvRowParser {
 public:
  CsvRowParser(LineReader& lines, const CsvDialect& dialect)
      : lines_(&lines),
        dialect_(dialect),
        splitter_(dialect.delimiter, &lines),
        marks_(lines, dialect.delimiter) {}

  /// Returns nothing for an empty row or a comment.
  std::optional<CsvParticle<T>> parse(std::string_view text, std::size_t line) {
    if (is_empty_row(text) || is_comment(text, line)) return std::nullopt;
    const Fields& fields = splitter_.split(text);
    if (fields.size() < dialect_.width) {
      lines_->fail_in_column(line, fields.size(), "it is missing: the row ", excerpt(text), " has ",
                             fields.size(), " of ", dialect_.width, " columns");
    }
    if (filled_width(fields) > dialect_.width) {
      lines_->fail_in_column(line, dialect_.width, "the row has ", filled_width(fields),
                             " columns instead of ", dialect_.width,
                             dialect_.delimiter == ',' ? "; decimal commas need semicolons" : "");
    }
    if (filled_width(fields) == 0) return std::nullopt;
    return CsvParticle<T>{{value(fields, 0, line), value(fields, 1, line)}, value(fields, 2, line)};
  }

  void finish() const { marks_.finish(); }

 private:
  [[nodiscard]] bool is_comment(std::string_view text, std::size_t line) const {
    const std::string_view trimmed = trim(text);
    const std::size_t marker = comment_marker_size(trimmed);
    if (marker == 0) return false;
    if (!trimmed.substr(marker).starts_with(' ') &&
        dialect_.fits(split_fields(text, dialect_.delimiter))) {
      lines_->fail_in_column(line, 0, excerpt(text), " may be a comment or a labelled particle; ",
                             "put a space after the comment marker, or quote the label");
    }
    return true;
  }

  T value(const Fields& fields, std::size_t quantity, std::size_t line) {
    const std::size_t column = dialect_.columns[quantity];
    const std::string_view name = csv_quantities[quantity];
    const std::string& text = fields[column];
    if (text.empty()) lines_->fail_in_column(line, column, name, " is empty");
    const auto number = scan_decimal(text);
    if (!number) {
      lines_->fail_in_column(
          line, column, name, " is ", excerpt(text),
          ", but it must be a finite number, without unit or thousands separator");
    }
    marks_.note(*number, text, line, column);
    const auto real = to_real<T>(*number);
    if (!real) {
      lines_->fail_in_column(line, column, name, " is ", excerpt(text), ", which is too large for ",
                             std::same_as<T, float> ? "float" : "double");
    }
    return *real;
  }

  LineReader* lines_;
  CsvDialect dialect_;
  FieldSplitter splitter_;
  DecimalMarkCheck marks_;
};

/// Calls `visit(position, gamma)` for each particle, holding one row at a time. `source` names the
/// input in messages. A FileError can come after the last call: trust nothing before the return.
template <Real T, std::invocable<Point<T>, T> Visit>
void for_each_csv_particle(std::istream& input, std::string source, Visit visit) {
  LineReader lines(input, std::move(source));
  const CsvStart start = DialectFinder(lines).find();
  CsvRowParser<T> rows(lines, start.dialect);
  const auto take = [&](std::string_view text, std::size_t line) {
    if (const auto particle = rows.parse(text, line)) visit(particle->position, particle->gamma);
  };
  if (start.first_row) take(start.first_row->text, start.first_row->number);
  if (start.first_row_is_damaged) lines.fail(start.first_row->number, "the row is malformed");
  for (std::string text; lines.next(text);) take(text, lines.number());
  rows.finish();
}

}  // namespace vortlet::detail
