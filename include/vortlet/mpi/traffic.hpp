#pragma once

// The count of what a rank has communicated.

#include <cstddef>

namespace vortlet::mpi {

/// What one rank has sent.
struct Traffic {
  std::size_t bytes = 0;        ///< In point-to-point messages.
  std::size_t messages = 0;     ///< Point-to-point.
  std::size_t collectives = 0;  ///< Reductions and gathers of small headers.
};

}  // namespace vortlet::mpi
