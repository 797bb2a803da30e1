#pragma once

// Reads an outline from a file.

#include <filesystem>
#include <fstream>

#include "vortlet/geometry/outline.hpp"
#include "vortlet/io/detail/outline_reader.hpp"

namespace vortlet {

/// Reads the columns x and y in any form that read_csv takes, or an airfoil in Selig's or
/// Lednicer's layout. A file that is malformed or no outline gets a FileError.
[[nodiscard]] inline Outline read_outline(const std::filesystem::path& path) {
  std::ifstream input = detail::open_input(path);
  return detail::read_outline(input, detail::path_text(path));
}

}  // namespace vortlet
