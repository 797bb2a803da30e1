#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <optional>
#include <string>

#include "vortlet/core/errors.hpp"
#include "vortlet/particles/invariants.hpp"

namespace examples {

/// A CSV file with a row of invariants for every step, flushed as the run goes.
class HistoryFile {
 public:
  /// Keeps the rows of an earlier file that are before `first_step`.
  HistoryFile(const std::filesystem::path& path, std::size_t first_step) : path_(path) {
    const std::uintmax_t kept = first_step > 0 ? length_before(first_step) : 0;
    if (kept > 0) std::filesystem::resize_file(path, kept);
    file_.open(path, kept > 0 ? std::ios::app : std::ios::trunc);
    if (kept == 0)
      file_ << "step,time,particles,circulation,momentum_x,momentum_y,angular_momentum\n";
    file_ << std::setprecision(17);
  }

  void add(std::size_t step, double time, std::size_t particles,
           const vortlet::Invariants& invariants) {
    file_ << step << ',' << time << ',' << particles << ',' << invariants.circulation << ','
          << invariants.linear_momentum.x << ',' << invariants.linear_momentum.y << ','
          << invariants.angular_momentum << std::endl;
    if (!file_) throw vortlet::FileError("cannot write '" + path_.string() + "'");
  }

 private:
  /// A last line without its newline was cut short by a kill.
  [[nodiscard]] std::uintmax_t length_before(std::size_t step) const {
    if (!std::filesystem::is_regular_file(path_)) return 0;
    std::ifstream earlier(path_);
    std::uintmax_t length = 0;
    for (std::string line; std::getline(earlier, line) && !earlier.eof();
         length += line.size() + 1) {
      if (std::strtoull(line.c_str(), nullptr, 10) >= step) break;
    }
    return length;
  }

  std::filesystem::path path_;
  std::ofstream file_;
};

}  // namespace examples
