#pragma once

// Splits lines into fields, and tells comments and empty rows.

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "vortlet/io/detail/line_reader.hpp"

namespace vortlet::detail {

using Fields = std::vector<std::string>;

/// In the order to try them. A space stands for any run of spaces and tabs.
inline constexpr std::string_view csv_delimiters = "\t;,| ";

inline std::string_view trim(std::string_view text) {
  // Pasted text brings no-break and zero-width spaces.
  constexpr std::array<std::string_view, 4> blanks{" ", "\t", "\xc2\xa0", "\xe2\x80\x8b"};
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : blanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

inline std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

/// Whether `word` is in a list of words with one space between them.
inline bool is_among(std::string_view word, std::string_view list) {
  while (!list.empty()) {
    const std::size_t end = (std::min)(list.find(' '), list.size());
    if (list.substr(0, end) == word) return true;
    list.remove_prefix((std::min)(end + 1, list.size()));
  }
  return false;
}

/// Spreadsheets save an empty row as its delimiters.
inline bool is_empty_row(std::string_view line) {
  return trim(line).find_first_not_of("\t;,| ") == std::string_view::npos;
}

/// The length of the comment marker that a trimmed line starts with, or 0.
inline std::size_t comment_marker_size(std::string_view line) {
  // A spreadsheet's error values must not make their row vanish.
  for (const std::string_view error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"}) {
    if (line.starts_with(error)) return 0;
  }
  if (line.starts_with("//")) return 2;
  return (std::min)(line.find_first_not_of("#%!"), line.size());
}

/// The number of fields, less the empty ones that trailing delimiters leave.
inline std::size_t filled_width(const Fields& fields) {
  std::size_t width = fields.size();
  while (width > 0 && fields[width - 1].empty()) --width;
  return width;
}

/// Splits a row into trimmed and unquoted fields.
class FieldSplitter {
 public:
  /// With `lines`, a quoted field may go on in the next line and bad quoting is an error.
  /// Without, any text splits somehow, as is needed to try out delimiters.
  explicit FieldSplitter(char delimiter, LineReader* lines = nullptr)
      : delimiter_(delimiter), lines_(lines) {}

  const Fields& split(std::string_view line) {
    fields_.clear();
    rest_ = delimiter_ == ' ' ? trim(line) : line;
    for (;;) {
      while (!rest_.empty() && is_padding(rest_.front())) rest_.remove_prefix(1);
      fields_.emplace_back(rest_.starts_with('"') ? take_quoted() : take_plain());
      if (rest_.empty()) return fields_;
      rest_.remove_prefix(1);
    }
  }

 private:
  [[nodiscard]] bool is_padding(char c) const {
    return c == ' ' || (c == '\t' && delimiter_ != '\t');
  }

  std::string_view take_plain() {
    const std::size_t end = delimiter_ == ' ' ? rest_.find_first_of(" \t") : rest_.find(delimiter_);
    const std::string_view field = rest_.substr(0, end);
    rest_.remove_prefix(field.size());
    return trim(field);
  }

  std::string take_quoted() {
    const std::size_t first_line = lines_ != nullptr ? lines_->number() : 0;
    std::string field;
    rest_.remove_prefix(1);
    for (;;) {
      const std::size_t quote = rest_.find('"');
      field += rest_.substr(0, quote);
      if (quote == std::string_view::npos) {
        rest_ = {};
        if (lines_ == nullptr) break;
        if (field.size() > LineReader::max_length || !lines_->next(continuation_)) {
          lines_->fail_in_column(first_line, fields_.size(), "the quote is never closed");
        }
        field += ' ';
        rest_ = continuation_;
        continue;
      }
      rest_.remove_prefix(quote + 1);
      if (!rest_.starts_with('"')) break;
      field += '"';
      rest_.remove_prefix(1);
    }
    const std::string_view stray = take_plain();
    if (!stray.empty() && lines_ != nullptr) {
      lines_->fail_in_column(first_line, fields_.size(), "text follows the closing quote");
    }
    return std::string(trim(field)).append(stray);
  }

  char delimiter_;
  LineReader* lines_;
  Fields fields_;
  std::string continuation_;
  std::string_view rest_;
};

inline Fields split_fields(std::string_view line, char delimiter) {
  return FieldSplitter(delimiter).split(line);
}

/// R's write.table starts a row with a quoted name that has no entry in the header. It quotes no
/// numbers, unlike a program that quotes everything.
inline bool starts_with_row_name(std::string_view line, const Fields& fields) {
  const auto quotes = static_cast<std::size_t>(std::count(line.begin(), line.end(), '"'));
  return trim(line).starts_with('"') && quotes + 4 <= 2 * filled_width(fields);
}

/// The first line ahead that is neither empty nor a comment, from the one after `skipped` lines.
inline const std::string* peek_row(LineReader& lines, std::size_t& skipped) {
  while (const std::string* line = lines.peek(skipped++)) {
    if (!is_empty_row(*line) && comment_marker_size(trim(*line)) == 0) return line;
  }
  return nullptr;
}

}  // namespace vortlet::detail
