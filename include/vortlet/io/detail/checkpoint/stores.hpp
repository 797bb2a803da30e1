#pragma once

// The stores that a simulation saves to and loads from, on top of an archive.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/io/detail/checkpoint/archive.hpp"

namespace vortlet::detail {

/// The first member of the team writes the file.
template <TeamPolicy Team>
class CheckpointSink final : public StateSink {
 public:
  CheckpointSink(const std::filesystem::path& path, const Team& team) : team_(team) {
    on_first([&] { archive_.emplace(path); });
  }

  void value(std::string_view name, double value) override {
    on_first([&] { archive_->write_value(name, value); });
  }

  void value(std::string_view name, std::uint64_t value) override {
    on_first([&] { archive_->write_value(name, value); });
  }

  void text(std::string_view name, std::string_view text) override {
    on_first([&] { archive_->write_text(name, text); });
  }

  void joined(std::string_view name, Span<const float> values) override { join(name, values); }
  void joined(std::string_view name, Span<const double> values) override { join(name, values); }

  void common(std::string_view name, Span<const double> values) override {
    join(name, values.first(team_.rank() == 0 ? values.size() : 0));
  }

  void local_indices(std::string_view name, std::size_t count,
                     FunctionRef<Index, std::size_t> value_at) override {
    write_local(name, count, value_at);
  }

  void local_floats(std::string_view name, std::size_t count,
                    FunctionRef<float, std::size_t> value_at) override {
    write_local(name, count, value_at);
  }

  void commit() {
    on_first([&] { archive_->commit(); });
  }

 private:
  template <ArchiveElement E>
  void join(std::string_view name, Span<const E> values) {
    const auto count =
        static_cast<std::uint64_t>(team_sum(team_, static_cast<double>(values.size())));
    on_first([&] { archive_->template begin<E>(name, count); });
    team_.funnel(std::span<const E>(values),
                 [&](std::span<const E> piece) { archive_->append(Span<const E>(piece)); });
  }

  template <ArchiveElement E>
  void write_local(std::string_view name, std::size_t count, FunctionRef<E, std::size_t> value_at) {
    if (team_.size() > 1) return;
    archive_->template begin<E>(name, count);
    std::vector<E> block;
    for (std::size_t first = 0; first < count; first += block.size()) {
      block.resize(std::min<std::size_t>(4096, count - first));
      for (std::size_t k = 0; k < block.size(); ++k) block[k] = value_at(first + k);
      archive_->append(block);
    }
  }

  void on_first(Callable auto write) const {
    team_.together([&] {
      if (team_.rank() == 0) write();
    });
  }

  Team team_;
  std::optional<ArchiveWriter> archive_;
};

class CheckpointSource final : public StateSource {
 public:
  explicit CheckpointSource(const ArchiveReader& archive) : archive_(&archive) {}

  [[nodiscard]] bool has(std::string_view name) const override { return archive_->has(name); }
  [[nodiscard]] std::size_t count(std::string_view name) const override {
    return archive_->count(name);
  }

  [[nodiscard]] double number(std::string_view name) const override {
    const auto value = archive_->value<double>(name);
    if (!is_finite(value) || value < 0) archive_->fail("is corrupt: its ", name, " is ", value);
    return value;
  }

  [[nodiscard]] std::uint64_t integer(std::string_view name) const override {
    return archive_->value<std::uint64_t>(name);
  }

  [[nodiscard]] std::string text(std::string_view name) const override {
    return archive_->text(name);
  }

  void read(std::string_view name, std::size_t first, Span<float> values) const override {
    read_as<float>(name, first, values);
  }

  /// A run in float may go on in double, but not the reverse.
  void read(std::string_view name, std::size_t first, Span<double> values) const override {
    archive_->type(name) == element_type_of<float> ? read_as<float>(name, first, values)
                                                   : read_as<double>(name, first, values);
  }

  void read(std::string_view name, std::size_t first, Span<Index> values) const override {
    read_as<Index>(name, first, values);
  }

  void fail(std::string_view cause) const override { archive_->fail(cause); }

 private:
  template <ArchiveElement Stored, ArchiveElement E>
  void read_as(std::string_view name, std::size_t first, Span<E> values) const {
    std::copy_n(archive_->read<Stored>(name, first, values.size()).begin(), values.size(),
                values.begin());
  }

  const ArchiveReader* archive_;
};

}  // namespace vortlet::detail
