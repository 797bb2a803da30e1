#pragma once

// Concepts for the library's own templates. Those of <concepts> mean nearly the same, but
// instantiate dozens of classes for each type that they check, and every lambda is a new type.

#include <new>

namespace vortlet::detail {

template <class Function, class... Arguments>
concept Callable = requires(Function function, Arguments... arguments) {
  function(static_cast<Arguments&&>(arguments)...);
};

/// It does not instantiate a class template to find out.
template <class Type>
concept Class = __is_class(Type);

template <class Value>
concept DefaultConstructible = requires {
  ::new Value;
};

/// A type whose values can be copied as bytes: a number, a SIMD pack, a struct of those, or a
/// lambda that captures nothing else.
template <class Value>
concept Plain = __is_trivially_copyable(Value);

}  // namespace vortlet::detail
