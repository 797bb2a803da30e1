#pragma once

// A reference to any callable, so that the function that takes it is compiled once.

#include "vortlet/core/detail/concepts.hpp"

namespace vortlet::detail {

/// It does not own the callable, so use it only as a parameter.
template <class Result, class... Arguments>
class FunctionRef {
 public:
  template <Callable<Arguments...> Function>
  FunctionRef(const Function& function)
      : function_(&function), call_([](const void* erased, Arguments... arguments) -> Result {
          return (*static_cast<const Function*>(erased))(arguments...);
        }) {}

  Result operator()(Arguments... arguments) const { return call_(function_, arguments...); }

 private:
  const void* function_;
  Result (*call_)(const void*, Arguments...);
};

}  // namespace vortlet::detail
