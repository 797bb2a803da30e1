#pragma once

// Each part of a simulation saves and loads its own state, as named sections of a store.

#include "vortlet/core/detail/containers/function_ref.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/core/scalar.hpp"

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace vortlet::detail {

/// Every member of a team makes the same calls. `joined` puts their arrays one after another.
/// `common` is for arrays that are the same on all.
/// The `local` ones are for arrays that mean nothing once joined, so only a lone process writes
/// them.
class StateSink {
 public:
  virtual void value(std::string_view name, double value) = 0;
  virtual void value(std::string_view name, std::uint64_t value) = 0;
  virtual void text(std::string_view name, std::string_view text) = 0;
  virtual void joined(std::string_view name, Span<const float> values) = 0;
  virtual void joined(std::string_view name, Span<const double> values) = 0;
  virtual void common(std::string_view name, Span<const double> values) = 0;
  virtual void local_indices(std::string_view name, std::size_t count,
                             FunctionRef<Index, std::size_t> value_at) = 0;
  virtual void local_floats(std::string_view name, std::size_t count,
                            FunctionRef<float, std::size_t> value_at) = 0;

 protected:
  ~StateSink() = default;
};

/// `number` is finite and not negative, and `fail` throws an error that names the store.
class StateSource {
 public:
  [[nodiscard]] virtual bool has(std::string_view name) const = 0;
  [[nodiscard]] virtual std::size_t count(std::string_view name) const = 0;
  [[nodiscard]] virtual double number(std::string_view name) const = 0;
  [[nodiscard]] virtual std::uint64_t integer(std::string_view name) const = 0;
  [[nodiscard]] virtual std::string text(std::string_view name) const = 0;
  virtual void read(std::string_view name, std::size_t first, Span<float> values) const = 0;
  virtual void read(std::string_view name, std::size_t first, Span<double> values) const = 0;
  virtual void read(std::string_view name, std::size_t first, Span<Index> values) const = 0;
  virtual void fail(std::string_view cause) const = 0;

 protected:
  ~StateSource() = default;
};

/// Reads a whole section, if there is one.
VORTLET_COLD inline void read_finite(const StateSource& source, std::string_view name,
                                     Span<double> values) {
  if (!source.has(name)) return;
  source.read(name, 0, values);
  for (const double value : values) {
    if (!is_finite(value)) source.fail(message("is corrupt: its ", name, " is not finite"));
  }
}

}  // namespace vortlet::detail
