#pragma once

// Reads the container of a checkpoint.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <istream>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vortlet/core/errors.hpp"
#include "vortlet/io/detail/checkpoint/archive_format.hpp"
#include "vortlet/io/detail/checkpoint/crc32.hpp"
#include "vortlet/io/detail/input_file.hpp"
#include "vortlet/io/detail/little_endian.hpp"

namespace vortlet::detail {

/// Verifies a whole archive on opening, then reads sections on demand, from one thread at a time.
class ArchiveReader {
 public:
  explicit ArchiveReader(const std::filesystem::path& path)
      : file_(std::make_unique<std::ifstream>(open_input(path))),
        input_(file_.get()),
        source_(path_text(path)) {
    verify();
  }

  /// `input` must be seekable and outlive the reader. `source` names it in messages.
  ArchiveReader(std::istream& input, std::string source)
      : input_(&input), source_(std::move(source)) {
    verify();
  }

  [[nodiscard]] bool has(std::string_view name) const { return sections_.contains(name); }
  [[nodiscard]] std::size_t count(std::string_view name) const { return find(name).count; }
  [[nodiscard]] ElementType type(std::string_view name) const { return find(name).type; }

  template <ArchiveElement E>
  [[nodiscard]] std::vector<E> read(std::string_view name) const {
    return read<E>(name, 0, count(name));
  }

  template <ArchiveElement E>
  [[nodiscard]] std::vector<E> read(std::string_view name, std::size_t first,
                                    std::size_t count) const {
    const Section& section = find(name);
    if (section.type != element_type_of<E>) {
      fail("holds ", element_info(section.type).name, " in section ", excerpt(name), ", not ",
           element_info(element_type_of<E>).name);
    }
    if (first > section.count || count > section.count - first) {
      fail("has ", section.count, " elements in section ", excerpt(name), ", too few to read ",
           count, " from element ", first);
    }
    std::vector<E> values;
    values.reserve(count);
    for_each_block(section.offset + first * sizeof(E), count * sizeof(E),
                   [&](std::string_view block) {
                     for (std::size_t i = 0; i < block.size(); i += sizeof(E)) {
                       values.push_back(load_little_endian<E>(&block[i]));
                     }
                   });
    return values;
  }

  /// The only element of a section.
  template <ArchiveElement E>
  [[nodiscard]] E value(std::string_view name) const {
    if (count(name) != 1) fail("has ", count(name), " elements in ", excerpt(name), ", not 1");
    return read<E>(name).front();
  }

  [[nodiscard]] std::string text(std::string_view name) const {
    const std::vector<char> characters = read<char>(name);
    return {characters.begin(), characters.end()};
  }

  /// Throws a FileError that starts with the name of the file.
  template <Printable... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    throw FileError(message("'", source_, "' ", parts...));
  }

 private:
  struct Section {
    ElementType type = ElementType::end;
    std::uint64_t count = 0;
    std::uint64_t offset = 0;
  };

  [[nodiscard]] const Section& find(std::string_view name) const {
    const auto found = sections_.find(name);
    if (found == sections_.end()) fail("has no section ", excerpt(name));
    return found->second;
  }

  [[nodiscard]] std::string bytes_at(std::uint64_t offset, std::uint64_t size) const {
    if (offset + size > size_) fail("is truncated: it ends after ", size_, " bytes");
    std::string bytes(size, '\0');
    input_->clear();
    input_->seekg(static_cast<std::streamoff>(offset));
    if (!input_->read(bytes.data(), static_cast<std::streamsize>(size))) {
      fail("cannot be read at byte ", offset);
    }
    return bytes;
  }

  template <Callable<std::string_view> Visit>
  void for_each_block(std::uint64_t offset, std::uint64_t size, const Visit& visit) const {
    constexpr std::uint64_t block_size = 65536;
    for (std::uint64_t done = 0; done < size; done += block_size) {
      visit(bytes_at(offset + done, (std::min)(block_size, size - done)));
    }
  }

  static bool ends_with_its_checksum(std::string_view bytes) {
    const std::size_t size = bytes.size() - archive_format::checksum_size;
    return crc32_of(bytes.substr(0, size)) == load_little_endian<std::uint32_t>(&bytes[size]);
  }

  void verify() {
    namespace format = archive_format;
    const std::streamoff size = input_->seekg(0, std::ios::end).tellg();
    if (size < 0) fail("cannot be read: a checkpoint must be a seekable file");
    size_ = static_cast<std::uint64_t>(size);
    verify_header();
    for (std::uint64_t offset = format::header_size;;) {
      const std::string record = bytes_at(offset, format::record_size);
      if (!ends_with_its_checksum(record)) {
        fail("is corrupt: the record at byte ", offset, " fails its checksum");
      }
      const Section section{
          static_cast<ElementType>(load_little_endian<std::uint32_t>(&record[format::type_offset])),
          load_little_endian<std::uint64_t>(&record[format::count_offset]),
          offset + format::record_size};
      if (section.type == ElementType::end) return verify_end(section);
      offset =
          add_section(record.substr(0, (std::min)(record.find('\0'), format::name_size)), section);
    }
  }

  void verify_header() const {
    namespace format = archive_format;
    if (!format::magic.starts_with(
            bytes_at(0, std::min<std::uint64_t>(size_, format::magic.size())))) {
      fail("is not a vortlet checkpoint, or its first bytes are corrupt");
    }
    const std::string header = bytes_at(0, format::header_size);
    if (!ends_with_its_checksum(header)) fail("is corrupt: its header fails its checksum");
    const auto version = load_little_endian<std::uint32_t>(&header[format::magic.size()]);
    if (version == 0) fail("is corrupt: there is no format version 0");
    if (version > format::version) {
      fail("is newer than this library: it has format version ", version,
           ", and this release reads up to ", format::version);
    }
  }

  /// Returns the offset of the next record.
  std::uint64_t add_section(const std::string& name, const Section& section) {
    namespace format = archive_format;
    const std::size_t element_size = element_info(section.type).size;
    if (element_size == 0) fail("is corrupt: section ", excerpt(name), " has an unknown type");
    if (section.count > format::max_count) {
      fail("claims an absurd size: ", section.count, " elements in section ", excerpt(name));
    }
    if (sections_.size() == format::max_sections) {
      fail("claims an absurd size: more than ", format::max_sections, " sections");
    }
    const std::uint64_t size = section.count * element_size;
    if (size > size_ - section.offset) {
      fail("is truncated: section ", excerpt(name), " claims ", size, " bytes, but only ",
           size_ - section.offset, " follow");
    }
    std::uint32_t checksum = 0;
    for_each_block(section.offset, size,
                   [&](std::string_view block) { checksum = crc32_of(block, checksum); });
    if (bytes_at(section.offset + size, format::checksum_size) != little_endian_bytes(checksum)) {
      fail("is corrupt: section ", excerpt(name), " fails its checksum");
    }
    if (name.empty() || !sections_.emplace(name, section).second) {
      fail("is corrupt: the section name ", excerpt(name), " is empty or repeated");
    }
    return section.offset + size + format::checksum_size;
  }

  void verify_end(const Section& end) const {
    if (end.count != sections_.size()) {
      fail("is corrupt: it has ", sections_.size(), " of its ", end.count, " sections");
    }
    if (end.offset != size_) fail("is corrupt: ", size_ - end.offset, " bytes follow its end");
  }

  std::unique_ptr<std::ifstream> file_;
  std::istream* input_;
  std::string source_;
  std::uint64_t size_ = 0;
  std::map<std::string, Section, std::less<>> sections_;
};

}  // namespace vortlet::detail
