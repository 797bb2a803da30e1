#pragma once

#include <cmath>
#include <cstddef>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "vortlet/core/parallel.hpp"
#include "vortlet/core/simd.hpp"
#include "vortlet/simulation/statistics.hpp"

namespace examples {

/// Named results, printed as a table or as one JSON object.
class Summary {
 public:
  void add(const std::string& name, double value) {
    entries_.push_back({name, digits(value, 4), std::isfinite(value) ? digits(value, 17) : "null"});
  }
  void add(const std::string& name, std::size_t count) {
    entries_.push_back({name, std::to_string(count), std::to_string(count)});
  }
  void add(const std::string& name, bool flag) {
    entries_.push_back({name, flag ? "yes" : "no", flag ? "true" : "false"});
  }
  /// `word` must need no escaping.
  void add(const std::string& name, const std::string& word) {
    entries_.push_back({name, word, '"' + word + '"'});
  }

  void add(const std::string& name, const Summary& group) {
    std::string line;
    for (const Entry& entry : group.entries_)
      line += (line.empty() ? "" : ", ") + entry.name + ' ' + entry.text;
    entries_.push_back({name, line, group.json()});
  }

  void add(const vortlet::Statistics& statistics) {
    Summary stencils;
    stencils.add("kept", statistics.stencils.kept);
    stencils.add("small", statistics.stencils.small);
    stencils.add("complete", statistics.stencils.complete);
    stencils.add("filled", statistics.stencils.filled);
    stencils.add("widened", statistics.stencils.widened);
    stencils.add("crowded", statistics.stencils.crowded);
    add("stencils", stencils);
    add("inserted", statistics.inserted);
    add("removed", statistics.removed);
    Summary seconds;
    seconds.add("velocity", statistics.seconds.velocity);
    seconds.add("diffusion", statistics.seconds.diffusion);
    seconds.add("removal", statistics.seconds.removal);
    seconds.add("solver", statistics.seconds.solver);
    seconds.add("total", statistics.seconds.total);
    seconds.add("regridding", statistics.seconds.regridding);
    add("seconds", seconds);
    add("simd_width", vortlet::active_simd_width<double>());
    add("threads", vortlet::thread_count());
    add("regriddings", statistics.regriddings);
    add("cell_reynolds", statistics.cell_reynolds);
  }

  void print(bool as_json) const {
    if (as_json) {
      std::cout << json() << '\n';
      return;
    }
    for (const Entry& entry : entries_)
      std::cout << std::left << std::setw(23) << entry.name << ' ' << entry.text << '\n';
  }

 private:
  struct Entry {
    std::string name, text, json;
  };

  static std::string digits(double value, int precision) {
    std::ostringstream text;
    text << std::setprecision(precision) << value;
    return text.str();
  }

  [[nodiscard]] std::string json() const {
    std::string text;
    for (const Entry& entry : entries_)
      text += (text.empty() ? "\"" : ", \"") + entry.name + "\": " + entry.json;
    return '{' + text + '}';
  }

  std::vector<Entry> entries_;
};

}  // namespace examples
