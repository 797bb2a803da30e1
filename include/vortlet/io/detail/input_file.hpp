#pragma once

// Opens a file for reading, and quotes its content in messages.

#include <cerrno>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>

#include "vortlet/core/errors.hpp"
#include "vortlet/io/detail/platform.hpp"

namespace vortlet::detail {

VORTLET_COLD inline std::ifstream open_input(const std::filesystem::path& path) {
  const auto fail = [&](std::string_view cause) {
    throw FileError(message("cannot read '", path_text(path), "': ", cause));
  };
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored)) fail("it is a directory");
  std::ifstream input(path, std::ios::binary);
  if (!input) fail(std::generic_category().message(errno));
  return input;
}

/// Quotes a file's content for a message: short, and without bytes that would upset a terminal.
VORTLET_COLD inline std::string excerpt(std::string_view text) {
  constexpr std::size_t max_length = 48;
  std::string shown = "'";
  for (const char c : text.substr(0, max_length)) shown += c >= ' ' && c <= '~' ? c : '?';
  return shown + (text.size() > max_length ? "...'" : "'");
}

}  // namespace vortlet::detail
