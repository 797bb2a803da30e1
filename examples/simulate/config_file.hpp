#pragma once

// The file of --config. CLI11 knows only a part of TOML, and would drop a repeated key without a
// word. It still reads the values that are no TOML, such as words without quotes.

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstddef>
#include <istream>
#include <set>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "toml_value.hpp"
#include "vortlet/io/detail/line_reader.hpp"

namespace examples {

class CheckedToml : public CLI::ConfigTOML {
 public:
  explicit CheckedToml(const CLI::App& app) : app_(app) {
    comment('\0');  // CLI11 would also cut at a # in quotes.
  }

  std::vector<CLI::ConfigItem> from_config(std::istream& input) const override {
    std::string text;
    vortlet::detail::LineReader lines(input, "--config");
    for (std::string line; lines.next(line);) text += line + '\n';

    std::vector<CLI::ConfigItem> found;
    std::set<std::string> keys;
    for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(rest.find('\n') + 1)) {
      const std::string line(rest.substr(0, rest.find('\n')));
      const std::string key =
          CLI::detail::trim_copy(line.substr(0, line.find_first_of("=#")), " \t\"'");
      if (key.empty() && CLI::detail::trim_copy(line.substr(0, line.find('#'))).empty()) continue;
      const auto number = 1 + std::count(std::as_const(text).data(), rest.data(), '\n');
      const std::string place = "--config, line " + std::to_string(number) + ": '" + key + "' ";
      if (key != "input" && app_.get_option_no_throw("--" + key) == nullptr)
        throw vortlet::ParameterError(place +
                                      "is no option: keys are those of --help, less the --");
      if (!keys.insert(key).second)
        throw vortlet::ParameterError(place + "is given twice: put several values in [ ]");
      std::vector<std::string> words = take_value(rest, place);
      if (!words.empty()) found.push_back({{}, key, std::move(words)});
    }
    return found;
  }

 private:
  /// `rest` starts at the line of a key, and is left on the last line of its value.
  std::vector<std::string> take_value(std::string_view& rest, const std::string& place) const {
    if (const std::size_t sign = rest.find_first_of("=#\n"); rest[sign] == '=') {
      TomlValue value(rest.substr(sign + 1));
      if (auto words = value.read()) {
        rest = value.rest();
        return *std::move(words);
      }
    }
    std::stringstream joined;
    for (int depth = 0;; rest.remove_prefix(rest.find('\n') + 1)) {
      if (rest.empty()) throw vortlet::ParameterError(place + "lacks a ]");
      joined << CLI::detail::trim_copy(
          without_comment(std::string(rest.substr(0, rest.find('\n'))), depth));
      if (depth <= 0) break;
    }
    std::vector<std::string> words = CLI::ConfigTOML::from_config(joined).at(0).inputs;
    if (words.size() > 1) std::erase(words, "");  // After a last comma.
    return words;
  }

  static std::string without_comment(const std::string& line, int& depth) {
    char quote = 0;
    for (std::size_t k = 0; k < line.size(); ++k) {
      const char c = line[k];
      if (quote != 0) {
        if (c == quote) quote = 0;
      } else if (c == '"' || c == '\'') {
        quote = c;
      } else if (c == '#') {
        return line.substr(0, k);
      } else {
        depth += c == '[' ? 1 : c == ']' ? -1 : 0;
      }
    }
    return line;
  }

  const CLI::App& app_;
};

}  // namespace examples
