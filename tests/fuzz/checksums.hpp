#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "vortlet/io/detail/checkpoint/archive.hpp"

namespace vortlet::test {

namespace format = detail::archive_format;

/// Puts the checksum of `size` bytes after them, if they and it fit.
inline bool seal(std::string& bytes, std::size_t first, std::size_t size) {
  using namespace detail;
  if (size > bytes.size() || first + size + format::checksum_size > bytes.size()) return false;
  store_little_endian(crc32_of(bytes.substr(first, size)), &bytes[first + size]);
  return true;
}

/// Lets mutations reach what lies behind the checksums. Returns the sections' names.
inline std::vector<std::string> repair_checksums(std::string& bytes) {
  using namespace detail;
  std::vector<std::string> names;
  seal(bytes, 0, format::header_size - format::checksum_size);
  std::size_t offset = format::header_size;
  while (seal(bytes, offset, format::record_size - format::checksum_size)) {
    const std::string record = bytes.substr(offset, format::record_size);
    const auto type = load_little_endian<std::uint32_t>(&record[format::type_offset]);
    const std::size_t size = load_little_endian<std::uint64_t>(&record[format::count_offset]) *
                             element_info(static_cast<ElementType>(type)).size;
    if (!seal(bytes, offset + format::record_size, size)) break;
    names.push_back(record.substr(0, std::min(record.find('\0'), format::name_size)));
    offset += format::record_size + size + format::checksum_size;
  }
  return names;
}

}  // namespace vortlet::test
