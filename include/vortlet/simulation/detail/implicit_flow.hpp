#pragma once

// A Flow as the IMEX methods need it: explicit convection, and the matrix I − w ν
// Fᵀ.

#include <algorithm>
#include <cstddef>

#include "vortlet/diffusion/detail/sparse_export.hpp"
#include "vortlet/simulation/detail/flow.hpp"

namespace vortlet::detail {

template <Real T, DomainPolicy Domain, TeamPolicy Team>
struct ImplicitFlow {
  Flow<T, Domain, Team>& flow;
  const Geometry& geometry;

  [[nodiscard]] bool viscous() const { return flow.viscous(); }

  void convect(double time, const State<T>& state, State<T>& rates) {
    rates.resize_like(state);
    flow.convect(geometry, time, state.particles, state.tracers, rates);
  }

  /// Builds stencils for the particles that matter in `amounts`, and writes I − weight·ν Fᵀ.
  template <Field Values, SparseRows Matrix>
  void assemble_implicit(Cloud<T>& particles, const Values& amounts, double weight, Matrix& matrix,
                         bool corrected = true) {
    const Stopwatch stopwatch(flow.statistics.seconds.diffusion);
    flow.team().together(
        [&] { require_valid(particles, largest_coordinate<T>(flow.settings().spacing)); });
    const Span<const double> field = span_of<double>(amounts);
    // The solution reaches farther than its guess. With a tenth of the share, one solve mostly
    // does.
    flow.build_stencils(geometry, 0.1 * flow.settings().undiffused_share, particles, {&field, 1});
    StencilRows rows = flow.diffuser->rows();
    if (!corrected) rows.corrections = 0;
    assemble(rows, 1, -weight * flow.viscosity, matrix);
  }

  /// Whether those stencils leave little enough of `amounts` undiffused, as a share of `whole`.
  template <Field Values>
  [[nodiscard]] bool covers(const Cloud<T>& particles, const Values& amounts, const Values& whole) {
    // An implicit solution has no edge, so even without reduction something must be left out.
    const double share = std::max(flow.settings().undiffused_share, 1e-12);
    return flow.diffuser->leaves_at_most(geometry, share, particles, span_of<double>(amounts),
                                         span_of<double>(whole));
  }

  void count_solve(std::size_t iterations, double seconds) {
    ++flow.statistics.linear_solves;
    flow.statistics.solver_iterations += iterations;
    flow.statistics.seconds.solver += seconds;
  }
};

}  // namespace vortlet::detail
