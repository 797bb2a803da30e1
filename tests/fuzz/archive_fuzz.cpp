// Any bytes are refused with a FileError on opening, or else every section can be read.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "vortlet/io/archive.hpp"

namespace {

using namespace vortlet::detail;
namespace format = archive_format;

/// Puts the checksum of `size` bytes after them, if they and it fit.
bool seal(std::string& bytes, std::size_t first, std::size_t size) {
  if (size > bytes.size() || first + size + format::checksum_size > bytes.size()) return false;
  store_little_endian(crc32_of(bytes.substr(first, size)), &bytes[first + size]);
  return true;
}

/// Lets mutations reach what lies behind the checksums. Returns the sections' names.
std::vector<std::string> repair_checksums(std::string& bytes) {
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

template <ArchiveElement E>
void read_if_typed(const ArchiveReader& reader, const std::string& name) {
  if (reader.type(name) != element_type_of<E>) return;
  const std::size_t count = reader.count(name);
  if (reader.read<E>(name).size() != count) std::abort();
  if (reader.read<E>(name, count / 2, count - count / 2).size() != count - count / 2) std::abort();
}

void check(const std::string& bytes, const std::vector<std::string>& names) {
  std::istringstream input(bytes);
  std::optional<ArchiveReader> reader;
  try {
    reader.emplace(input, "fuzz");
  } catch (const vortlet::FileError&) {
    return;
  }
  for (const std::string& name : names) {
    read_if_typed<float>(*reader, name);
    read_if_typed<double>(*reader, name);
    read_if_typed<std::uint32_t>(*reader, name);
    read_if_typed<std::uint64_t>(*reader, name);
    read_if_typed<char>(*reader, name);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string bytes(data, data + size);
  check(bytes, {});
  const std::vector<std::string> names = repair_checksums(bytes);
  check(bytes, names);
  return 0;
}
