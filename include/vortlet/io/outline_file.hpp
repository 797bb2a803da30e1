#pragma once

// Reads an outline from a file.

#include <filesystem>
#include <fstream>
#include <string>
#include <utility>
#include <vector>

#include "vortlet/geometry/outline.hpp"
#include "vortlet/io/detail/platform.hpp"

namespace vortlet {
namespace detail {

VORTLET_LIBRARY_FUNCTION std::vector<std::vector<Point<>>> read_outline_points(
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
/// The file may hold several elements, such as an airfoil and its flap.
[[nodiscard]] inline std::vector<Outline> read_outlines(const std::filesystem::path& path) {
  std::vector<Outline> outlines;
  for (const std::vector<Point<>>& points : detail::read_outline_points(path))
    outlines.push_back(detail::outline_through(points, detail::path_text(path)));
  return outlines;
}

/// The same for a file with one outline.
[[nodiscard]] inline Outline read_outline(const std::filesystem::path& path) {
  std::vector<Outline> outlines = read_outlines(path);
  if (outlines.size() == 1) return std::move(outlines[0]);
  throw FileError(detail::message(detail::path_text(path), " has ", outlines.size(),
                                  " elements: use read_outlines"));
}

}  // namespace vortlet

#ifndef VORTLET_COMPILED
#include "vortlet/io/detail/outline_file-inl.hpp"
#endif
