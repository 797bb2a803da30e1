#pragma once

// Reads one value of TOML 1.0 as the words that it stands for on a command line. An array of
// numbers is one word, with commas between them, so [1, 0] is a point and [[1, 0], [2, 0]] are two.

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace examples {

class TomlValue {
 public:
  explicit TomlValue(std::string_view text) : rest_(text) {}

  /// Nothing if the text does not start with a value that ends its line.
  std::optional<std::vector<std::string>> read() {
    skip(" \t");
    if (value(0) == Kind::invalid) return std::nullopt;
    skip(" \t");
    if (!rest_.empty() && rest_[0] != '#' && rest_[0] != '\n') return std::nullopt;
    return words_;
  }

  /// What follows the value.
  [[nodiscard]] std::string_view rest() const { return rest_; }

 private:
  enum class Kind { invalid, number, other };

  bool take(std::string_view start) {
    if (!rest_.starts_with(start)) return false;
    rest_.remove_prefix(start.size());
    return true;
  }

  std::string_view take_up_to(std::size_t end) {
    const std::string_view taken = rest_.substr(0, end);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  void skip(std::string_view blanks) { take_up_to(rest_.find_first_not_of(blanks)); }

  void skip_blank_lines() {
    for (skip(" \t\n"); take("#"); skip(" \t\n")) take_up_to(rest_.find('\n'));
  }

  Kind value(int depth) {
    if (take("[")) return depth < 2 ? array(depth) : Kind::invalid;
    for (const std::string_view quote : {R"(""")", "'''", "\"", "'"}) {
      if (take(quote)) return string(quote);
    }
    return bare(std::string(take_up_to(rest_.find_first_of(" \t\n,]#"))));
  }

  Kind array(int depth) {
    const std::size_t first = words_.size();
    bool only_numbers = true;
    for (skip_blank_lines(); !take("]"); skip_blank_lines()) {
      const Kind kind = value(depth + 1);
      only_numbers = only_numbers && kind == Kind::number;
      skip_blank_lines();
      if (kind == Kind::invalid || !(take(",") || rest_.starts_with(']'))) return Kind::invalid;
    }
    if (!only_numbers || words_.size() == first) return Kind::other;
    for (std::size_t k = first + 1; k < words_.size(); ++k) words_[first] += ',' + words_[k];
    words_.resize(first + 1);
    return Kind::other;
  }

  Kind bare(std::string word) {
    if (word == "true" || word == "false") {
      words_.push_back(word);
      return Kind::other;
    }
    const std::size_t digit = word.find_first_not_of("+-");
    if (digit > 1 || word.find_first_not_of("0123456789+-._eE") != std::string::npos ||
        std::isdigit(static_cast<unsigned char>(word[digit])) == 0)
      return Kind::invalid;
    std::erase(word, '_');
    words_.push_back(word.substr(word[0] == '+' ? 1 : 0));
    return Kind::number;
  }

  Kind string(std::string_view quote) {
    const bool multiline = quote.size() == 3;
    if (multiline) take("\n");
    std::string text;
    while (!take(quote)) {
      if (rest_.empty() || (rest_[0] == '\n' && !multiline)) return Kind::invalid;
      if (quote[0] != '"' || !take("\\")) {
        text += take_up_to(1);
      } else if (multiline && rest_.find_first_of(" \t\n") == 0) {
        skip(" \t\n");
      } else if (!unescape(text)) {
        return Kind::invalid;
      }
    }
    words_.push_back(text);
    return Kind::other;
  }

  /// Appends what follows a backslash.
  bool unescape(std::string& text) {
    constexpr std::string_view letters = R"(btnfr"\)", meanings = "\b\t\n\f\r\"\\";
    const std::string_view letter = take_up_to(1);
    if (letter != "u" && letter != "U") {
      const std::size_t k = letter.empty() ? letters.size() : letters.find(letter);
      if (k < letters.size()) text += meanings[k];
      return k < letters.size();
    }
    const std::size_t length = letter == "u" ? 4 : 8;
    const std::string_view digits = take_up_to(length);
    std::uint32_t code = 0;
    const char* const end =
        std::from_chars(digits.data(), digits.data() + digits.size(), code, 16).ptr;
    if (end - digits.data() != static_cast<std::ptrdiff_t>(length) || code > 0x10ffff) return false;
    append_utf8(code, text);
    return true;
  }

  static void append_utf8(std::uint32_t code, std::string& text) {
    const int further = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>((further == 0 ? 0 : 0xff80U >> further) | code >> 6 * further);
    for (int k = further; k-- > 0;) text += static_cast<char>(0x80 | (code >> 6 * k & 0x3f));
  }

  std::string_view rest_;
  std::vector<std::string> words_;
};

}  // namespace examples
