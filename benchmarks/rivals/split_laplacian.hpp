#pragma once

// The operators of RegriddedScheme, but split. Beside that scheme, it shows what splitting costs.

#include "stepping.hpp"
#include "vortlet/diffusion/laplacian.hpp"
#include "vortlet/regridding/regridding.hpp"

namespace rivals {

inline void split_laplacian(Cloud& cloud, const Problem& problem, Splitting splitting) {
  using Scheme = vortlet::RegriddedScheme;
  vortlet::Regridding<double, Scheme> regridding(problem.parameters());
  vortlet::Laplacian<double, Scheme> laplacian(problem.parameters());
  advance_split(cloud, problem, splitting, {problem, Scheme{}}, [&] {
    regridding.apply(cloud);
    laplacian.update(cloud);
    runge_kutta_step(
        cloud, problem.viscosity * problem.step,
        [&](const Cloud& stage, Cloud& rates) { laplacian.apply(stage, rates.gamma()); });
  });
}

}  // namespace rivals
