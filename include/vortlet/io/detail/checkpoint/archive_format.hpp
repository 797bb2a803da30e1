#pragma once

// The constants of the byte layout that docs/files.md describes.

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

/// `end` marks the record that closes the file, and is no section's type.
enum class ElementType : std::uint32_t { end = 0, f32 = 1, f64 = 2, u32 = 3, u64 = 4, text = 5 };

/// `char` is the element of text.
template <class E>
concept ArchiveElement = Real<E> || std::same_as<E, std::uint32_t> ||
    std::same_as<E, std::uint64_t> || std::same_as<E, char>;

template <ArchiveElement E>
inline constexpr ElementType element_type_of = std::same_as<E, float>           ? ElementType::f32
                                               : std::same_as<E, double>        ? ElementType::f64
                                               : std::same_as<E, std::uint32_t> ? ElementType::u32
                                               : std::same_as<E, std::uint64_t> ? ElementType::u64
                                                                                : ElementType::text;

struct ElementInfo {
  std::string_view name;
  std::size_t size = 0;  ///< 0 if the type is no section's.
};

constexpr ElementInfo element_info(ElementType type) {
  switch (type) {
    case ElementType::f32:
      return {"f32", 4};
    case ElementType::f64:
      return {"f64", 8};
    case ElementType::u32:
      return {"u32", 4};
    case ElementType::u64:
      return {"u64", 8};
    case ElementType::text:
      return {"text", 1};
    default:
      return {"unknown", 0};
  }
}

namespace archive_format {

inline constexpr std::string_view magic = "\x89VORTLET";
inline constexpr std::uint32_t version = 6;
inline constexpr std::size_t checksum_size = 4;
inline constexpr std::size_t header_size = 16;

// A record describes the section that follows it.
inline constexpr std::size_t name_size = 48;
inline constexpr std::size_t count_offset = 48;
inline constexpr std::size_t type_offset = 56;
inline constexpr std::size_t record_size = 64;

inline constexpr std::uint64_t max_count = std::uint64_t{1} << 40;
inline constexpr std::size_t max_sections = 65536;

}  // namespace archive_format
}  // namespace vortlet::detail
