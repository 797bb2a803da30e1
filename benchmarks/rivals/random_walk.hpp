#pragma once

// The random walk: after convection, each particle jumps by a normal variate of variance 2νΔt along
// each axis. It needs no neighbours and no new particles, and its error falls as 1/√N.

#include <cmath>
#include <random>
#include <span>

#include "stepping.hpp"

namespace rivals {

inline void random_walk(Cloud& cloud, const Problem& problem) {
  std::mt19937_64 random(1);
  std::normal_distribution jump(0.0, std::sqrt(2 * problem.viscosity * problem.step));
  advance_split(cloud, problem, Splitting::strang, {problem, vortlet::PositiveScheme{}}, [&] {
    for (const std::span<double> axis : {cloud.x(), cloud.y()}) {
      for (double& coordinate : axis) coordinate += jump(random);
    }
  });
}

}  // namespace rivals
