#pragma once

// The little XML that VTK's files need.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "vortlet/core/errors.hpp"
#include "vortlet/io/detail/input_file.hpp"

namespace vortlet::detail {

/// Whether `text` is UTF-8 of characters that XML 1.0 allows. No escape can stand for the others.
VORTLET_COLD inline bool is_xml_text(std::string_view text) {
  constexpr std::array<std::uint32_t, 4> least_code{0, 0x80, 0x800, 0x10000};
  for (std::size_t i = 0; i < text.size();) {
    std::uint32_t code = static_cast<unsigned char>(text[i++]);
    if ((code >= 0x80 && code < 0xc0) || code >= 0xf8) return false;
    const std::size_t more = code < 0x80 ? 0 : code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
    if (more > 0) code &= 0x3fU >> more;
    for (const std::size_t end = i + more; i < end; ++i) {
      if (i == text.size() || (static_cast<unsigned char>(text[i]) & 0xc0U) != 0x80) return false;
      code = (code << 6) | (static_cast<unsigned char>(text[i]) & 0x3fU);
    }
    const bool is_control = code < ' ' && code != '\t' && code != '\n' && code != '\r';
    const bool is_reserved = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff;
    if (is_control || is_reserved || code < least_code[more] || code > 0x10ffff) return false;
  }
  return true;
}

VORTLET_COLD inline void require_xml_name(std::string_view name) {
  if (is_xml_text(name)) return;
  throw FileError(message("cannot list ", excerpt(name), " in a .pvd or .pvtp file: XML needs a ",
                          "name in UTF-8, without control characters; choose another name"));
}

VORTLET_COLD inline std::string escape_xml(std::string_view text) {
  require_xml_name(text);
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

VORTLET_COLD inline std::string vtk_file_opening(std::string_view type) {
  return message("<?xml version=\"1.0\"?>\n<VTKFile type=\"", type,
                 "\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n");
}

}  // namespace vortlet::detail
