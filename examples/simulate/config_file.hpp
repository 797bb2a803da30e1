#pragma once

// The file of --config. CLI11 reads it, but would drop a repeated key without a word.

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
  explicit CheckedToml(const CLI::App& app) : app_(app) {}

  std::vector<CLI::ConfigItem> from_config(std::istream& input) const override {
    std::stringstream text;
    std::set<std::string> keys;
    std::size_t number = 0;
    for (std::string line; std::getline(input, line); text << line << '\n') {
      if (++number == 1 && line.starts_with("\xef\xbb\xbf")) line.erase(0, 3);
      const std::string key = CLI::detail::trim_copy(line.substr(0, line.find('=')));
      // Lines that go on with an array start with a quote, a number or its end.
      if (key.empty() || key.find_first_of("#;\"']+-.0123456789") == 0) continue;
      const std::string place = "--config, line " + std::to_string(number) + ": '" + key + "' ";
      if (key != "input" && app_.get_option_no_throw("--" + key) == nullptr)
        throw vortlet::ParameterError(place +
                                      "is no option: keys are those of --help, less the --");
      if (!keys.insert(key).second)
        throw vortlet::ParameterError(place + "is given twice: put several values in [ ]");
    }
    return CLI::ConfigTOML::from_config(text);
  }

 private:
  const CLI::App& app_;
};

}  // namespace examples
