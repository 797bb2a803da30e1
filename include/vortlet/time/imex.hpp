#pragma once

// The integrator whose diffusion is implicit.

#include <cstddef>

#include "vortlet/core/errors.hpp"
#include "vortlet/core/parallel.hpp"
#include "vortlet/particles/cloud.hpp"
#include "vortlet/time/linear_solver.hpp"

namespace vortlet {

/// A second-order multistep method with variable steps and one velocity evaluation a step:
/// Adams-Bashforth for the positions, and BDF2 for the circulations at the new positions. With
/// walls it is a Runge-Kutta method of third order, whose stages solve for the no-slip condition
/// too.
template <SolverPolicy Solver = BiCgStab>
struct Imex {
  using SolverType = Solver;
  double tolerance = 1e-7;  ///< Of the linear solver. Circulation is kept whatever it is.
  std::size_t max_iterations = 1000;
};

}  // namespace vortlet
