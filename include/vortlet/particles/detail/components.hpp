#pragma once

// Applies an operator on numbers to each component of vectors in space.

#include <array>
#include <cstddef>

#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/particles/access.hpp"

namespace vortlet::detail {

class Components {
 public:
  /// Calls work(input, output) for x, y and z. `to` may be `from`, and changes only if all succeed.
  template <VectorAmounts From, VectorAmounts To,
            Callable<const Buffer<double>&, Buffer<double>&> Work>
  void transform(const From& from, To& to, Work work) {
    const auto vector = [&](std::size_t i) {
      if constexpr (Particles3<From>) {
        return AccessTo<From>::gamma(from, i);
      } else {
        return from[i];
      }
    };
    if constexpr (Particles3<From>) {
      input_.resize(size_of(from));
    } else {
      input_.resize(from.size());
    }
    require_size("the output", to.size(), input_.size());
    for (std::size_t axis = 0; axis < 3; ++axis) {
      parallel_for(input_.size(), [&](std::size_t i) {
        const auto v = vector(i);
        input_[i] = axis == 0 ? v.x : axis == 1 ? v.y : v.z;
      });
      outputs_[axis].resize(input_.size());
      work(input_, outputs_[axis]);
    }
    parallel_for(input_.size(), [&](std::size_t i) {
      using Value = decltype(to[i].x);
      to[i].x = static_cast<Value>(outputs_[0][i]);
      to[i].y = static_cast<Value>(outputs_[1][i]);
      to[i].z = static_cast<Value>(outputs_[2][i]);
    });
  }

 private:
  Buffer<double> input_;
  std::array<Buffer<double>, 3> outputs_;
};

}  // namespace vortlet::detail
