#pragma once

// Recognises Tecplot's ASCII format, and splits it into words, strings and numbers.

#include <algorithm>
#include <cstddef>
#include <deque>
#include <string>
#include <string_view>
#include <utility>

#include "vortlet/io/detail/csv/columns.hpp"
#include "vortlet/io/detail/csv/fields.hpp"
#include "vortlet/io/detail/csv/preamble.hpp"
#include "vortlet/io/detail/line_reader.hpp"

namespace vortlet::detail {

inline bool is_tecplot_zone(std::string_view line) {
  const std::string lower = lowercase(trim(line));
  if (!lower.starts_with("zone") || lower.find_first_of(" \t,") != 4) return lower == "zone";
  const std::size_t equals = lower.find('=');
  return equals != std::string::npos &&
         is_among(trim(lower.substr(5, equals - 5)),
                  "t i j k n e f nodes datapacking zonetype solutiontime strandid");
}

/// Whether `line` opens Tecplot's records, and is no title above an ordinary header.
inline bool starts_tecplot(std::string_view line, LineReader& lines, const WantedColumns& wanted) {
  const std::string lower = lowercase(line);
  const std::size_t end = lower.find_first_of("=\"");
  const bool lists_variables =
      end != std::string::npos && trim(lower.substr(0, end)) == "variables";
  const bool follows_title =
      lower.starts_with("title") &&
      lower.find("variables", lower.find('"', lower.find('"') + 1)) != std::string::npos;
  if (!lists_variables && !follows_title && !is_tecplot_zone(line)) return false;
  bool has_header = false;
  std::size_t skipped = 0;
  while (const std::string* next = peek_row(lines, skipped)) {
    if (starts_like_a_number(*next)) break;
    has_header =
        !is_tecplot_zone(*next) && (has_header || wanted.is_header(wanted.best_header(*next)));
  }
  return !has_header;
}

struct TecplotToken {
  std::string text;
  std::size_t line = 0;
  std::size_t column = 0;  ///< Counts the tokens of the line.
  bool is_quoted = false;

  [[nodiscard]] bool is(std::string_view words) const {
    return !is_quoted && is_among(lowercase(text), words);
  }
  [[nodiscard]] bool starts_record() const {
    return !text.empty() && is_letter(text.front()) &&
           is("title filetype variables zone text geometry datasetauxdata varauxdata customlabels");
  }
  /// Also a damaged value, which must not pass for a name.
  [[nodiscard]] bool is_value() const {
    return !is_quoted && (starts_like_a_number(text) || is_missing_value(text));
  }
};

/// Blanks and commas separate tokens. A string, a group in parentheses and = are one each.
class TecplotTokens {
 public:
  TecplotTokens(LineReader& lines, const NumberedLine& first) : lines_(&lines) { split(first); }

  /// Null at the end of the file.
  const TecplotToken* peek(std::size_t skipped = 0) {
    for (NumberedLine line; tokens_.size() <= skipped;) {
      if (!lines_->next(line.text)) return nullptr;
      line.number = lines_->number();
      if (comment_marker_size(trim(line.text)) == 0) split(line);
    }
    return &tokens_[skipped];
  }

  TecplotToken take() {
    if (peek() == nullptr) lines_->fail(lines_->number(), "the file ends inside a Tecplot record");
    TecplotToken token = std::move(tokens_.front());
    tokens_.pop_front();
    return token;
  }

  bool take_if(std::string_view words) {
    if (peek() == nullptr || !peek()->is(words)) return false;
    tokens_.pop_front();
    return true;
  }

  bool at_record_end() { return peek() == nullptr || peek()->starts_record(); }
  bool at_values_or_end() { return at_record_end() || peek()->is_value(); }

  /// How many tokens are left on the line of the next one.
  std::size_t left_on_line() {
    if (peek() == nullptr) return 0;
    return static_cast<std::size_t>(std::count_if(
        tokens_.begin(), tokens_.end(),
        [&](const TecplotToken& token) { return token.line == tokens_.front().line; }));
  }

 private:
  void split(const NumberedLine& line) {
    constexpr std::string_view gaps = " \t,;";
    std::string_view rest = trim(line.text);
    for (std::size_t column = 0;; ++column) {
      rest.remove_prefix((std::min)(rest.find_first_not_of(gaps), rest.size()));
      if (rest.empty()) return;
      const char first = rest.front();
      const bool is_quoted = first == '"' || first == '\'';
      std::size_t size = 1;
      if (is_quoted || first == '(' || first == '[') {
        const char closing = is_quoted ? first : first == '(' ? ')' : ']';
        for (; size < rest.size() && rest[size] != closing; ++size) {
          if (rest[size] == '\\') ++size;
        }
        if (++size > rest.size()) lines_->fail(line.number, "a quote or bracket is never closed");
      } else if (first != '=') {
        size = (std::min)(rest.find_first_of(" \t,;=\""), rest.size());
      }
      const std::string_view text = is_quoted ? rest.substr(1, size - 2) : rest.substr(0, size);
      tokens_.push_back({std::string(trim(text)), line.number, column, is_quoted});
      rest.remove_prefix(size);
    }
  }

  LineReader* lines_;
  std::deque<TecplotToken> tokens_;
};

}  // namespace vortlet::detail
