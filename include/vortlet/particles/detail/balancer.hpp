#pragma once

// The hook through which ranks exchange particles, to balance their work.

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet::detail {

/// Moves particles between the members of a team. A lone process keeps all of its own; the mpi
/// headers specialise this.
template <TeamPolicy Team>
class Balancer {
 public:
  explicit Balancer(const Team& /*team*/) {}

  /// Returns the new index of each particle, or no_index for one sent to another rank. An empty
  /// span means that nothing changed. `heat` is null, or has an amount for each particle.
  template <Real T>
  Span<const Index> balance(Cloud<T>& /*cloud*/, Buffer<T>* /*heat*/ = nullptr) {
    return {};
  }
};

}  // namespace vortlet::detail
