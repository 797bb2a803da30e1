#pragma once

// Finds out before a run whether its output can be written.

#include <filesystem>

#include "vortlet/io/detail/replacement.hpp"

namespace vortlet {

/// Throws the FileError that writing to `path` later would, and changes nothing.
inline void require_writable(const std::filesystem::path& path) {
  // Opening a pipe would block, and closing it would end its reader.
  if (detail::find_output_target(path).in_place) return;
  const detail::AtomicFile trial(path);
}

}  // namespace vortlet
