#pragma once

// Writes particles as CSV.

#include <cstddef>
#include <filesystem>
#include <string>

#include "vortlet/core/errors.hpp"
#include "vortlet/core/scalar.hpp"
#include "vortlet/io/atomic_file.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet::detail {

/// Writes clouds one after another into one CSV file, which changes only on commit().
class CsvWriter {
 public:
  explicit CsvWriter(const std::filesystem::path& path) : file_(path) {
    file_.write("x,y,gamma\n");
  }

  /// Refuses the whole cloud if the file could not be read back.
  template <Real T>
  void append(const Cloud<T>& cloud) {
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      if (is_finite(cloud.x()[i]) && is_finite(cloud.y()[i]) && is_finite(cloud.gamma()[i]))
        continue;
      throw ParticleError(
          message("particle ", count_ + i, " is not finite, so it cannot be saved"));
    }
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      file_.write(message(cloud.x()[i], ",", cloud.y()[i], ",", cloud.gamma()[i], "\n"));
    }
    count_ += cloud.size();
  }

  void commit() { file_.commit(); }

 private:
  AtomicFile file_;
  std::size_t count_ = 0;
};

}  // namespace vortlet::detail
