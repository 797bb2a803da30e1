#pragma once

// The operator ∇·(ν∇) with a diffusivity for each particle. Its weights are
//   g_ij = f_ij (ν_i + ν_j)/2,
// which keep the sum, and are not negative if those of F are not. They need no stencils of their
// own, by the identity 2 ∇·(ν∇φ) = ν Δφ + Δ(νφ) − φ Δν:
//   2 Gᵀ a = ν Fᵀ a + Fᵀ (ν a) − (F ν) a.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/diffusion/detail/diffuser.hpp"

namespace vortlet::detail {

class VaryingDiffusion {
 public:
  /// Writes Gᵀ a to `rates`, which may be the amounts. `bound` is the a-posteriori one of F.
  /// Returns the longest stable Euler step.
  template <Real T, DomainPolicy Domain, TeamPolicy Team>
  double apply(Diffuser<T, Domain, Team>& diffuser, double bound, Span<const double> amounts,
               Span<const double> nu, Span<double> rates) {
    const std::size_t size = amounts.size();
    diffuser.team().together([&] {
      require_size("the diffusivities", nu.size(), size);
      parallel_for(size, [&](std::size_t i) {
        if (is_finite(nu[i]) && nu[i] >= 0) return;
        throw ParticleError(message("the diffusivity of particle ", i, " is ", nu[i],
                                    ", but it must be finite and at least 0"));
      });
    });
    for (Buffer<double>* values : {&plain_, &weighted_, &of_nu_}) values->resize(size);
    parallel_for(size, [&](std::size_t i) { weighted_[i] = nu[i] * amounts[i]; });
    diffuser.apply_transposed_to_doubles(amounts, plain_);
    diffuser.apply_transposed_to_doubles(weighted_, weighted_);
    diffuser.differentiate(nu, of_nu_);
    const double stiffness = stiffness_of(diffuser, bound, nu);
    parallel_for(size, [&](std::size_t i) {
      rates[i] = (nu[i] * plain_[i] + weighted_[i] - of_nu_[i] * amounts[i]) / 2;
    });
    return stiffness > 1 / unbounded ? 1 / stiffness : unbounded;
  }

 private:
  /// Half of a bound on the l¹ norm of Gᵀ. Without the correction it is the greatest
  /// |g_ii| = ν_i |f_ii| + (F ν)_i/2.
  template <Real T, DomainPolicy Domain, TeamPolicy Team>
  double stiffness_of(const Diffuser<T, Domain, Team>& diffuser, double bound,
                      Span<const double> nu) const {
    const Team& team = diffuser.team();
    const StencilView<Domain> view = diffuser.view();
    const auto greatest = [&](auto value) { return team.max(parallel_max(nu.size(), value)); };
    if (view.rows.corrections > 0)
      return greatest([&](std::size_t i) { return nu[i]; }) / bound +
             greatest([&](std::size_t i) { return std::abs(of_nu_[i]); }) / 4;
    const double per_area = 1 / (view.rows.spacing * view.rows.spacing);
    double stiffness = 0;
    view.rows.template visit<dimension_of<Domain>>([&](auto stencils) {
      stiffness = greatest([&](std::size_t i) {
        return nu[i] * per_area * stencils[slot_of(view, i)].outflow() + of_nu_[i] / 2;
      });
    });
    return stiffness;
  }

  Buffer<double> plain_, weighted_, of_nu_;  // Fᵀ a, Fᵀ (ν a) and F ν.
};

}  // namespace vortlet::detail
