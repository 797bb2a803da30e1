#pragma once

// Checks of arguments, with messages that give the name, the value and the range.

#include <cstddef>
#include <string_view>

#include "vortlet/core/errors.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

[[noreturn]] VORTLET_COLD inline void refuse_value(std::string_view name, double value,
                                                   std::initializer_list<MessagePart> range) {
  throw ParameterError(
      joined({name, " is ", value, ", but it must be finite and ", MessagePart(joined(range))}));
}

/// Throws unless `value` is finite and `valid`. The parts of `range` finish "it must be ...".
template <Printable... Parts>
void require(std::string_view name, double value, bool valid, const Parts&... range) {
  if (!is_finite(value) || !valid) refuse_value(name, value, {MessagePart(range)...});
}

VORTLET_NOINLINE inline void require_positive(std::string_view name, double value) {
  require(name, value, value > 0, "greater than 0");
}

VORTLET_NOINLINE inline void require_non_negative(std::string_view name, double value) {
  require(name, value, value >= 0, "at least 0");
}

VORTLET_NOINLINE inline void require_size(std::string_view name, std::size_t size,
                                          std::size_t expected) {
  if (size == expected) return;
  throw ParameterError(message(name, " has ", size, " entries, but it must have ", expected));
}

}  // namespace vortlet::detail
