#pragma once

// The velocities of free bodies, with implicit added mass. In each free degree of freedom,
//   momentum(V) − (impulse from the fluid)(V) = momentum at the first stage + J,
// where J is the impulse of the body's other forces. The fluid's impulse depends linearly on the
// velocities V, through the circulation that the no-slip condition creates. So one no-slip solve
// for a unit of each free velocity gives a small matrix M of the masses and the added masses, and
//   M ΔV = what the equation misses at the guessed V
// corrects the guess exactly. That is stable however light the body is.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/simd/dense.hpp"
#include "vortlet/walls/detail/loads/impulse.hpp"
#include "vortlet/walls/detail/motion/rigid_bodies.hpp"
#include "vortlet/walls/detail/no_slip/gauss_seidel.hpp"

namespace vortlet::detail {

template <Real T>
class FreeBodies {
 public:
  VORTLET_COLD explicit FreeBodies(const RigidBodies& bodies) : response_(bodies.start()) {
    for (Index body = 0; body < bodies.size(); ++body) {
      for (std::size_t k = 0; k < 3; ++k) {
        if (bodies[body].is_free(k)) free_.push_back({body, k});
      }
    }
  }

  [[nodiscard]] bool empty() const { return free_.empty(); }

  /// Corrects the free velocities and the created circulation of a stage, so that its momenta meet
  /// the `targets`, which are the right-hand sides. It fills in the stage's momenta and masses.
  /// `from_fluid` is the fluid's impulse, without that of the created circulation.
  void solve(const RigidBodies& bodies, GaussSeidel<T>& solver, Span<const Triple> targets,
             const Impulse& from_fluid, WallStage<T>& stage) {
    const Span<Triple> momenta = stage.momenta;
    // Column j has the effects of a unit of free velocity j: on each site, and on each momentum.
    const std::size_t count = free_.size(), sites = stage.created.size();
    DenseMatrix sheets(sites, count), gains(3 * bodies.size(), count), masses(count, count);
    for (std::size_t j = 0; j < count; ++j) {
      const Span<double> sheet(sheets.column(j), sites);
      const BodyState unit = solve_for_unit(bodies, solver, stage, free_[j], sheet);
      response_.clear();
      response_.add_interior(free_[j].body, stage.layout->area(free_[j].body), unit);
      add_sources(stage, sheet, response_);
      for (Index body = 0; body < bodies.size(); ++body) {
        const BodyState at_rest = state_of(coordinates_of(stage.bodies[body]), {});
        const Triple gain =
            left_hand_side(bodies, body, body == free_[j].body ? unit : at_rest, response_);
        std::copy(gain.begin(), gain.end(), &gains(3 * std::size_t{body}, j));
      }
      for (std::size_t i = 0; i < count; ++i) masses(i, j) = gains(free_[i].row(), j);
      stage.masses[free_[j].body][free_[j].freedom] = masses(j, j);
    }

    Buffer<double> corrections;
    for (const auto [body, k] : free_) corrections.push_back(targets[body][k]);
    response_ = from_fluid;
    add_sources(stage, stage.created, response_);
    for (Index body = 0; body < bodies.size(); ++body)
      momenta[body] = left_hand_side(bodies, body, stage.bodies[body], response_);
    for (std::size_t i = 0; i < count; ++i)
      corrections[i] -= momenta[free_[i].body][free_[i].freedom];
    solve_in_place(masses, corrections);

    for (std::size_t j = 0; j < count; ++j) {
      BodyState& state = stage.bodies[free_[j].body];
      Triple velocities = velocities_of(state);
      velocities[free_[j].freedom] += corrections[j];
      state = state_of(coordinates_of(state), velocities);
      for (std::size_t site = 0; site < sites; ++site)
        stage.created[site] += corrections[j] * sheets(site, j);
      for (std::size_t k = 0; k < 3 * bodies.size(); ++k)
        momenta[k / 3][k % 3] += corrections[j] * gains(k, j);
    }
  }

  /// An impulsive start puts a vortex sheet γ on the walls. A true sheet has no thickness, but wall
  /// particles act from a distance δ, so the fluid within δ moves with the body at no cost. The
  /// next step makes up for that by taking this layer's momentum from the body. In a degree of
  /// freedom it is ∮ δ γ γ₁ ds, where γ₁ is the sheet of a unit velocity in that one. This adds
  /// that to `momenta`, which has three entries for each body. `sheet` is γ ds at each site.
  VORTLET_COLD void add_layer_momenta(const RigidBodies& bodies, GaussSeidel<T>& solver,
                                      const WallStage<T>& stage, Span<const double> sheet,
                                      Span<double> momenta) const {
    Buffer<double> unit_sheet(sheet.size());
    for (const Free free : free_) {
      solve_for_unit(bodies, solver, stage, free, unit_sheet);
      for (std::size_t k = 0; k < sheet.size(); ++k) {
        const WallSite& site = stage.layout->sites()[k];
        const double thickness = (stage.panels.source(k) - site.position).length();
        double momentum = thickness * sheet[k] * unit_sheet[k] / site.length;
        // In the angular momentum −½ Σ Γ |x + δ n|², that was only the term of first order in δ.
        if (free.freedom == 2 && site.body == free.body)
          momentum -= sheet[k] * thickness * thickness / 2;
        momenta[free.row()] += momentum;
      }
    }
  }

 private:
  struct Free {
    Index body;
    std::size_t freedom;

    [[nodiscard]] std::size_t row() const { return 3 * std::size_t{body} + freedom; }
  };

  /// Writes the circulation that a unit of one free velocity creates, and returns the body's state
  /// with that velocity.
  static BodyState solve_for_unit(const RigidBodies& bodies, GaussSeidel<T>& solver,
                                  const WallStage<T>& stage, Free free, Span<double> sheet) {
    Triple velocities{};
    velocities[free.freedom] = 1;
    const BodyState unit = state_of(coordinates_of(stage.bodies[free.body]), velocities);
    Buffer<double> slips(2 * sheet.size()), totals(bodies.size());
    bodies.add_slips(stage, free.body, unit, slips);
    totals[free.body] = -2 * unit.spin * stage.layout->area(free.body).size;
    solver.solve(stage.panels, slips, totals, sheet);
    return unit;
  }

  /// Adds the impulse of new circulation on the wall particles, with their shifts.
  static void add_sources(const WallStage<T>& stage, Span<const double> sheet, Impulse& impulse) {
    for (std::size_t site = 0; site < sheet.size(); ++site)
      impulse.create(stage.layout->sites()[site].body, Cause::pressure, sheet[site],
                     stage.panels.source(site));
  }

  static Triple left_hand_side(const RigidBodies& bodies, Index body, const BodyState& state,
                               const Impulse& from_fluid) {
    Triple momentum = bodies[body].momentum(state);
    const Triple given = from_fluid.given_to(body, state.position);
    for (std::size_t k = 0; k < 3; ++k) momentum[k] -= given[k];
    return momentum;
  }

  /// M is symmetric only up to the errors of the walls, so this goes by its normal equations.
  /// Scaling the rows makes them independent of the units.
  static void solve_in_place(DenseMatrix& matrix, Span<double> values) {
    DenseMatrix scaled(values.size(), 1);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double scale = 1 / std::sqrt(std::abs(matrix(i, i)));
      for (std::size_t j = 0; j < values.size(); ++j) matrix(i, j) *= scale;
      scaled(i, 0) = scale * values[i];
    }
    matrix.transposed_product(scaled, values);
    Cholesky normal(matrix.normal_matrix());
    if (!normal.positive_definite())
      throw RunError("the masses of the free bodies make a singular matrix");
    normal.solve(values);
  }

  Buffer<Free> free_;
  Impulse response_;
};

}  // namespace vortlet::detail
