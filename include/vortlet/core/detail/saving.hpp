#pragma once

// Each part of a simulation saves and loads its own state, as named sections of a store.

#include "vortlet/core/errors.hpp"
#include "vortlet/core/scalar.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace vortlet::detail {

/// Every member of a team makes the same calls. `joined` puts their arrays one after another.
/// `common` is for arrays that are the same on all.
/// `local` is for arrays that mean nothing once joined, so only a lone process writes them.
template <class S>
concept StateSink = requires(S sink, std::string_view name, std::span<const double> values,
                             float (*value_at)(std::size_t)) {
  sink.value(name, 1.0);
  sink.value(name, std::uint64_t{1});
  sink.text(name, name);
  sink.joined(name, values);
  sink.common(name, values);
  sink.local(name, values.size(), value_at);
};

/// `number` is finite and not negative, and `fail` throws an error that names the store.
template <class S>
concept StateSource = requires(const S source, std::string_view name, std::span<double> values) {
  { source.has(name) } -> std::same_as<bool>;
  { source.count(name) } -> std::same_as<std::size_t>;
  { source.number(name) } -> std::same_as<double>;
  { source.integer(name) } -> std::same_as<std::uint64_t>;
  source.read(name, std::size_t{0}, values);
  source.fail(name);
};

/// Reads a whole section, if there is one.
void read_finite(const StateSource auto& source, std::string_view name, std::span<double> values) {
  if (!source.has(name)) return;
  source.read(name, 0, values);
  for (const double value : values) {
    if (!is_finite(value)) source.fail(message("is corrupt: its ", name, " is not finite"));
  }
}

}  // namespace vortlet::detail
