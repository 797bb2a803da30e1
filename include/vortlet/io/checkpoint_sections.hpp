#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vortlet/core/parameters.hpp"
#include "vortlet/diffusion/supports.hpp"
#include "vortlet/io/archive.hpp"
#include "vortlet/time/phase.hpp"

namespace vortlet::detail {

inline constexpr std::array component_names{"x", "y", "gamma", "tracers.x", "tracers.y"};

inline void write_parameters(ArchiveWriter& archive, const Parameters& parameters) {
  for (const auto& [name, member] : required_parameters)
    archive.write_value(name, parameters.*member);
  for (const auto& [name, member] : optional_parameters) {
    if (parameters.*member) archive.write_value(name, *(parameters.*member));
  }
  if (parameters.period) {
    archive.write_value("period.x", parameters.period->x);
    archive.write_value("period.y", parameters.period->y);
  }
  archive.write_value<std::uint64_t>("max_particles", parameters.max_particles);
}

inline double read_non_negative(const ArchiveReader& archive, std::string_view name) {
  const auto value = archive.value<double>(name);
  if (!is_finite(value) || value < 0) archive.fail("is corrupt: its ", name, " is ", value);
  return value;
}

inline Parameters read_parameters(const ArchiveReader& archive) {
  Parameters parameters;
  for (const auto& [name, member] : required_parameters)
    parameters.*member = read_non_negative(archive, name);
  for (const auto& [name, member] : optional_parameters) {
    if (archive.has(name)) parameters.*member = read_non_negative(archive, name);
  }
  if (archive.has("period.x")) {
    parameters.period = {read_non_negative(archive, "period.x"),
                         read_non_negative(archive, "period.y")};
  }
  parameters.max_particles = archive.value<std::uint64_t>("max_particles");
  return parameters;
}

/// Reads part `part` of `parts` equal ones. A run in float may go on in double, but not the
/// reverse.
template <Real T>
Phase<T> read_phase(const ArchiveReader& archive, std::string_view prefix, int part = 0,
                    int parts = 1) {
  Phase<T> phase;
  for (std::size_t c = 0; c < component_names.size(); ++c) {
    const bool tracers = c >= 3;
    const std::string name = message(prefix, component_names[c]);
    const std::size_t count = archive.count(message(prefix, component_names[tracers ? 3 : 0]));
    if (archive.count(name) != count)
      archive.fail("is corrupt: section ", name, " has the wrong length");
    const auto border = [&](int k) {
      return count * static_cast<std::size_t>(k) / static_cast<std::size_t>(parts);
    };
    const std::size_t size = border(part + 1) - border(part);
    (tracers ? phase.tracers : phase.particles).resize(size);
    if (archive.type(name) == element_type_of<float>) {
      std::ranges::copy(archive.read<float>(name, border(part), size), phase.component(c).begin());
    } else {
      std::ranges::copy(archive.read<T>(name, border(part), size), phase.component(c).begin());
    }
  }
  return phase;
}

template <Real T>
History<T> read_history(const ArchiveReader& archive, const Phase<T>& phase) {
  History<T> history{read_phase<T>(archive, "history."),
                     read_non_negative(archive, "history.step")};
  if (history.values.particles.size() > phase.particles.size() ||
      history.values.tracers.size() > phase.tracers.size()) {
    archive.fail("is corrupt: its history is longer than its cloud");
  }
  return history;
}

template <int Order>
inline constexpr std::array support_values{
    std::pair("supports.fourth_moment", &Support<Order>::fourth_moment),
    std::pair("supports.widening", &Support<Order>::widening)};

template <int Order>
void write_supports(ArchiveWriter& archive, const std::vector<Support<Order>>& supports) {
  archive.begin<Index>("supports.neighbours", supports.size() * Moments<Order>::rows);
  for (const Support<Order>& support : supports) archive.append<Index>(support.neighbours);
  for (const auto& [name, member] : support_values<Order>) {
    archive.begin<float>(name, supports.size());
    for (const Support<Order>& support : supports) archive.append<float>({&(support.*member), 1});
  }
}

/// Supports only save time, so those of another order are left out.
template <int Order>
void read_supports(const ArchiveReader& archive, std::vector<Support<Order>>& supports) {
  constexpr std::size_t rows = Moments<Order>::rows;
  if (!archive.has("supports.neighbours")) return;
  const std::vector<Index> neighbours = archive.read<Index>("supports.neighbours");
  if (neighbours.size() != rows * archive.count("supports.widening")) return;
  supports.resize(neighbours.size() / rows);
  for (std::size_t i = 0; i < supports.size(); ++i) {
    std::copy_n(&neighbours[rows * i], rows, supports[i].neighbours.begin());
  }
  for (const auto& [name, member] : support_values<Order>) {
    const std::vector<float> values = archive.read<float>(name, 0, supports.size());
    for (std::size_t i = 0; i < supports.size(); ++i) supports[i].*member = values[i];
  }
}

}  // namespace vortlet::detail
