// Any bytes are refused with a FileError on opening, or else every section can be read.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "fuzz/checksums.hpp"
#include "vortlet/io/detail/checkpoint/archive.hpp"

namespace {

using namespace vortlet::detail;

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
  const std::vector<std::string> names = vortlet::test::repair_checksums(bytes);
  check(bytes, names);
  return 0;
}
