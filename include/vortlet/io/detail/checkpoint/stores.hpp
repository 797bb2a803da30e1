#pragma once

// The stores that a simulation saves to and loads from, on top of an archive.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "vortlet/core/detail/team.hpp"
#include "vortlet/io/detail/checkpoint/archive.hpp"

namespace vortlet::detail {

/// The first member of the team writes the file.
template <TeamPolicy Team>
class CheckpointSink {
 public:
  CheckpointSink(const std::filesystem::path& path, const Team& team) : team_(team) {
    on_first([&] { archive_.emplace(path); });
  }

  template <ArchiveElement E>
  void value(std::string_view name, E value) {
    on_first([&] { archive_->write_value(name, value); });
  }

  void text(std::string_view name, std::string_view text) {
    on_first([&] { archive_->write_text(name, text); });
  }

  template <ArchiveElement E>
  void joined(std::string_view name, std::span<const E> values) {
    const auto count =
        static_cast<std::uint64_t>(team_sum(team_, static_cast<double>(values.size())));
    on_first([&] { archive_->template begin<E>(name, count); });
    team_.funnel(values, [&](std::span<const E> piece) { archive_->append(piece); });
  }

  void common(std::string_view name, std::span<const double> values) {
    joined(name, values.first(team_.rank() == 0 ? values.size() : 0));
  }

  template <std::invocable<std::size_t> ValueAt>
  void local(std::string_view name, std::size_t count, ValueAt value_at) {
    using E = std::invoke_result_t<ValueAt, std::size_t>;
    if (team_.size() > 1) return;
    archive_->template begin<E>(name, count);
    std::vector<E> block;
    for (std::size_t first = 0; first < count; first += block.size()) {
      block.resize(std::min<std::size_t>(4096, count - first));
      for (std::size_t k = 0; k < block.size(); ++k) block[k] = value_at(first + k);
      archive_->append(block);
    }
  }

  void commit() {
    on_first([&] { archive_->commit(); });
  }

 private:
  void on_first(std::invocable auto write) const {
    team_.together([&] {
      if (team_.rank() == 0) write();
    });
  }

  Team team_;
  std::optional<ArchiveWriter> archive_;
};

class CheckpointSource {
 public:
  explicit CheckpointSource(const ArchiveReader& archive) : archive_(&archive) {}

  [[nodiscard]] bool has(std::string_view name) const { return archive_->has(name); }
  [[nodiscard]] std::size_t count(std::string_view name) const { return archive_->count(name); }

  [[nodiscard]] double number(std::string_view name) const {
    const auto value = archive_->value<double>(name);
    if (!is_finite(value) || value < 0) archive_->fail("is corrupt: its ", name, " is ", value);
    return value;
  }

  [[nodiscard]] std::uint64_t integer(std::string_view name) const {
    return archive_->value<std::uint64_t>(name);
  }

  /// A run in float may go on in double, but not the reverse.
  template <ArchiveElement E>
  void read(std::string_view name, std::size_t first, std::span<E> values) const {
    if constexpr (std::same_as<E, double>) {
      if (archive_->type(name) == element_type_of<float>) {
        std::copy_n(archive_->read<float>(name, first, values.size()).begin(), values.size(),
                    values.begin());
        return;
      }
    }
    std::copy_n(archive_->read<E>(name, first, values.size()).begin(), values.size(),
                values.begin());
  }

  [[noreturn]] void fail(std::string_view cause) const { archive_->fail(cause); }

 private:
  const ArchiveReader* archive_;
};

/// A sink that keeps nothing, but compares the texts, which describe a run's code, with a file's.
class TextComparison {
 public:
  explicit TextComparison(const ArchiveReader& archive) : archive_(&archive) {}

  void text(std::string_view name, std::string_view text) {
    if (!archive_->has(name)) {
      unrecorded_ += message(unrecorded_.empty() ? "" : ", ", name);
    } else if (const std::string saved = archive_->text(name); saved != text) {
      differences_.push_back(message(name, " was '", saved, "', and is now '", text, "'"));
    }
  }

  void value(std::string_view /*name*/, ArchiveElement auto /*value*/) {}
  template <ArchiveElement E>
  void joined(std::string_view /*name*/, std::span<const E> /*values*/) {}
  void common(std::string_view /*name*/, std::span<const double> /*values*/) {}
  void local(std::string_view /*name*/, std::size_t /*count*/,
             std::invocable<std::size_t> auto /*value_at*/) {}

  [[nodiscard]] std::vector<std::string> differences() const {
    std::vector<std::string> all = differences_;
    if (!unrecorded_.empty()) all.push_back("the checkpoint does not record its " + unrecorded_);
    return all;
  }

 private:
  const ArchiveReader* archive_;
  std::vector<std::string> differences_;
  std::string unrecorded_;
};

}  // namespace vortlet::detail
