#pragma once

// The definitions of io/outline_file.hpp.

#include "vortlet/io/detail/outline_reader.hpp"
#include "vortlet/io/outline_file.hpp"

namespace vortlet::detail {

// NOLINTNEXTLINE(misc-definitions-in-headers): it is inline, or else only the library reads this.
VORTLET_LIBRARY_FUNCTION std::vector<std::vector<Point<>>> read_outline_points(
    const std::filesystem::path& path) {
  std::ifstream input = open_input(path);
  return OutlineTable(input, path_text(path)).elements();
}

}  // namespace vortlet::detail
