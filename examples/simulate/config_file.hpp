#pragma once

// The file of --config. CLI11 reads it, but would drop a repeated key without a word, and takes
// no array of several lines.

#include <CLI/CLI.hpp>
#include <cstddef>
#include <istream>
#include <set>
#include <sstream>
#include <string>
#include <vector>

#include "vortlet/core/errors.hpp"

namespace examples {

class CheckedToml : public CLI::ConfigTOML {
 public:
  explicit CheckedToml(const CLI::App& app) : app_(app) {
    comment('\0');  // CLI11 would also cut at a # in quotes.
  }

  std::vector<CLI::ConfigItem> from_config(std::istream& input) const override {
    std::stringstream text;
    std::set<std::string> keys;
    std::string place;
    int depth = 0;  // Of brackets.
    std::size_t number = 0;
    for (std::string line; std::getline(input, line);) {
      if (++number == 1 && line.starts_with("\xef\xbb\xbf")) line.erase(0, 3);
      const bool goes_on = depth > 0;
      line = CLI::detail::trim_copy(without_comment(line, depth));
      if (!goes_on && !line.empty()) {
        const std::string key = CLI::detail::trim_copy(line.substr(0, line.find('=')), " \t\"'");
        place = "--config, line " + std::to_string(number) + ": '" + key + "' ";
        if (key != "input" && app_.get_option_no_throw("--" + key) == nullptr)
          throw vortlet::ParameterError(place +
                                        "is no option: keys are those of --help, less the --");
        if (!keys.insert(key).second)
          throw vortlet::ParameterError(place + "is given twice: put several values in [ ]");
      }
      text << line << (depth > 0 ? "" : "\n");
    }
    if (depth > 0) throw vortlet::ParameterError(place + "lacks a ]");
    std::vector<CLI::ConfigItem> found = CLI::ConfigTOML::from_config(text);
    for (CLI::ConfigItem& item : found) {
      if (item.inputs.size() > 1) std::erase(item.inputs, "");  // After a last comma.
    }
    return found;
  }

 private:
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
