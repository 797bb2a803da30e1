#pragma once

// Writes the container of a checkpoint.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/io/atomic_file.hpp"
#include "vortlet/io/detail/checkpoint/archive_format.hpp"
#include "vortlet/io/detail/checkpoint/crc32.hpp"
#include "vortlet/io/detail/little_endian.hpp"

namespace vortlet::detail {

/// Writes named, typed sections. The file at the path changes only on commit().
class ArchiveWriter {
 public:
  explicit ArchiveWriter(const std::filesystem::path& path) : file_(path) {
    write_with_checksum(std::string(archive_format::magic) +
                        little_endian_bytes(archive_format::version));
  }

  template <ArchiveElement E>
  void write(std::string_view name, Span<const E> values) {
    begin<E>(name, values.size());
    append(values);
  }

  template <ArchiveElement E>
  void write(std::string_view name, const std::vector<E>& values) {
    write(name, Span<const E>(values));
  }

  template <ArchiveElement E>
  void write_value(std::string_view name, E value) {
    write(name, Span<const E>(&value, 1));
  }

  void write_text(std::string_view name, std::string_view text) {
    write(name, Span<const char>(text.data(), text.size()));
  }

  /// Opens a section that calls to append() must fill with exactly `count` elements.
  template <ArchiveElement E>
  void begin(std::string_view name, std::uint64_t count) {
    require_section_complete();
    require_valid_section(name, count);
    write_record(name, count, element_type_of<E>);
    names_.emplace(name);
    section_ = {std::string(name), element_type_of<E>, count, 0};
    if (count == 0) file_.write(little_endian_bytes(section_.checksum));
  }

  template <ArchiveElement E>
  void append(Span<const E> values) {
    if (element_type_of<E> != section_.type || values.size() > section_.missing) {
      throw ParameterError(message("section '", section_.name, "' has room for ", section_.missing,
                                   " more ", element_info(section_.type).name, ", not for ",
                                   values.size(), " ", element_info(element_type_of<E>).name));
    }
    if (values.empty()) return;
    encode_little_endian<E>(
        values.size(), [&](std::size_t i) { return values[i]; },
        [&](std::string_view bytes) {
          section_.checksum = crc32_of(bytes, section_.checksum);
          file_.write(bytes);
        });
    section_.missing -= values.size();
    if (section_.missing == 0) file_.write(little_endian_bytes(section_.checksum));
  }

  template <ArchiveElement E>
  void append(const std::vector<E>& values) {
    append(Span<const E>(values));
  }

  void commit() {
    require_section_complete();
    write_record("", names_.size(), ElementType::end);
    file_.commit();
  }

 private:
  struct OpenSection {
    std::string name;
    ElementType type = ElementType::end;
    std::uint64_t missing = 0;
    std::uint32_t checksum = 0;
  };

  void require_section_complete() const {
    if (section_.missing == 0) return;
    throw ParameterError(
        message("section '", section_.name, "' still lacks ", section_.missing, " elements"));
  }

  void require_valid_section(std::string_view name, std::uint64_t count) const {
    namespace format = archive_format;
    const auto refuse = [&](const auto&... rule) {
      throw ParameterError(message("cannot add section '", name, "': ", rule...));
    };
    if (name.empty() || name.size() > format::name_size || name.find('\0') < name.size()) {
      refuse("a name has 1 to ", format::name_size, " bytes, none of them zero");
    }
    if (names_.contains(std::string(name))) refuse("the name is taken");
    if (count > format::max_count) refuse("the limit is ", format::max_count, " elements");
    if (names_.size() == format::max_sections) {
      refuse("the limit is ", format::max_sections, " sections");
    }
  }

  void write_record(std::string_view name, std::uint64_t count, ElementType type) {
    std::string record(name);
    record.resize(archive_format::name_size);
    write_with_checksum(record + little_endian_bytes(count) +
                        little_endian_bytes(static_cast<std::uint32_t>(type)));
  }

  void write_with_checksum(const std::string& bytes) {
    file_.write(bytes + little_endian_bytes(crc32_of(bytes)));
  }

  AtomicFile file_;
  std::set<std::string> names_;
  OpenSection section_;
};

}  // namespace vortlet::detail
