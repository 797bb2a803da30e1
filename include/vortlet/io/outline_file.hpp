#pragma once

// Reads an outline from a file.

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "vortlet/geometry/outline.hpp"
#include "vortlet/io/detail/platform.hpp"

namespace vortlet {
namespace detail {

VORTLET_LIBRARY_FUNCTION std::vector<Point<>> read_outline_points(
    const std::filesystem::path& path);

/// It is inline, so that the same points give a program the same outline from a file and from
/// memory.
inline Outline outline_through(const std::vector<Point<>>& points, const std::string& source) {
  try {
    return Outline(points);
  } catch (const ParameterError& error) {
    throw FileError(message(source, ": ", error.what()));
  }
}

}  // namespace detail

/// Reads the columns x and y in any form that read_csv takes, or an airfoil in Selig's or
/// Lednicer's layout. A file that is malformed or no outline gets a FileError.
[[nodiscard]] inline Outline read_outline(const std::filesystem::path& path) {
  return detail::outline_through(detail::read_outline_points(path), detail::path_text(path));
}

}  // namespace vortlet

#ifndef VORTLET_COMPILED
#include "vortlet/io/detail/outline_file-inl.hpp"
#endif
