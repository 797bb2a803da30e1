#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "vortlet/core/errors.hpp"

namespace vortlet::detail {

inline std::string escape_xml(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (std::string_view("&<>\"\t\n\r").find(c) == std::string_view::npos) {
      escaped += c;
    } else {
      escaped += message("&#", static_cast<int>(c), ";");
    }
  }
  return escaped;
}

/// The value of a tag's attribute, still escaped.
inline std::optional<std::string_view> xml_attribute(std::string_view tag, std::string_view name) {
  const std::string opening = message(" ", name, "=\"");
  const std::size_t start = tag.find(opening);
  if (start == std::string_view::npos) return std::nullopt;
  tag.remove_prefix(start + opening.size());
  const std::size_t end = tag.find('"');
  if (end == std::string_view::npos) return std::nullopt;
  return tag.substr(0, end);
}

inline std::string vtk_file_opening(std::string_view type) {
  return message("<?xml version=\"1.0\"?>\n<VTKFile type=\"", type,
                 "\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n");
}

}  // namespace vortlet::detail
