#pragma once

// The velocities of free bodies, with implicit added mass. In each free degree of freedom,
//   momentum(V) − (impulse from the fluid)(V) = momentum at the first stage + J,
// where J is the impulse of the body's other forces. The fluid's impulse depends linearly on the
// velocities V, through the circulation that the no-slip condition creates. So a no-slip solve on
// one body, for a unit of each of its free velocities, gives a 3 × 3 matrix M of its mass and its
// added mass, and
//   M ΔV = what the equation misses at the guessed V
// corrects the guess. That is stable however light the body is. block_jacobi.hpp couples the
// bodies.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/walls/detail/loads/impulse.hpp"
#include "vortlet/walls/detail/motion/rigid_bodies.hpp"
#include "vortlet/walls/detail/no_slip/block_jacobi.hpp"

namespace vortlet::detail {

template <Real T, TeamPolicy Team>
class FreeBodies {
  using Solver = BlockJacobi<T, Team>;

 public:
  VORTLET_COLD FreeBodies(const RigidBodies& bodies, const Team& team)
      : team_(team),
        response_(bodies.start()),
        masses_(bodies.size()),
        missing_(bodies.size()),
        scales_(bodies.size()) {
    const WallLayout& start = bodies.start();
    for (Index body = 0; body < bodies.size(); ++body) {
      for (std::size_t k = 0; k < 3; ++k) {
        if (bodies[body].is_free(k)) free_.push_back({body, k});
        scales_[body][k] =
            bodies[body].lever(k) * std::sqrt(start.spacing() * start.perimeter(body));
      }
    }
  }

  [[nodiscard]] bool empty() const { return free_.empty(); }

  /// Corrects the free velocities and the created circulation of a stage, so that its momenta meet
  /// the `targets`, which are the right-hand sides. The circulation that it adds also cancels the
  /// `slips` and has the `totals`. It fills in the stage's momenta and masses. `from_fluid` is the
  /// fluid's impulse, without that of the created circulation.
  void solve(const RigidBodies& bodies, Solver& solver, Span<const double> slips,
             Span<const double> totals, Span<const Triple> targets, const Impulse& from_fluid,
             WallStage<T>& stage) {
    find_masses(bodies, solver, stage);
    response_ = from_fluid;
    for (Index body = 0; body < bodies.size(); ++body)
      stage.momenta[body] = left_hand_side(bodies, stage, body, stage.bodies[body], stage.created);
    for (const auto [body, k] : free_)
      missing_[body][k] = targets[body][k] - stage.momenta[body][k];

    const std::size_t sites = stage.created.size();
    const auto changes_in = [&](Span<const double> y, Index body) {
      Triple changes{};
      for (std::size_t k = 0; k < 3; ++k)
        changes[k] = y[sites + 3 * std::size_t{body} + k] / scales_[body][k];
      return changes;
    };
    const auto respond = [&](Index body, bool is_first, Span<double> y) {
      correct_alone(bodies, stage, body, is_first ? missing_[body] : Triple{}, y);
    };
    const auto induce = [&](Span<const double> y, const Targets<double>& at,
                            Span<const Index> on_body) {
      states_.clear();
      for (Index body = 0; body < bodies.size(); ++body)
        states_.push_back(state_of(coordinates_of(stage.bodies[body]), changes_in(y, body)));
      bodies.induced().add(*stage.layout, states_, at, on_body);
    };
    const FreeMotion motion{respond, induce};
    solution_.resize(sites + 3 * bodies.size());
    solver.solve(stage.panels, slips, totals, solution_, &motion);

    for (std::size_t site = 0; site < sites; ++site) stage.created[site] += solution_[site];
    for (Index body = 0; body < bodies.size(); ++body) {
      const Triple place = coordinates_of(stage.bodies[body]),
                   changes = changes_in(solution_, body);
      const Triple gained = gain(bodies, stage, body, state_of(place, changes), solution_);
      Triple velocities = velocities_of(stage.bodies[body]);
      for (std::size_t k = 0; k < 3; ++k) {
        velocities[k] += changes[k];
        stage.momenta[body][k] += gained[k];
      }
      stage.bodies[body] = state_of(place, velocities);
    }
  }

  /// An impulsive start puts a vortex sheet γ on the walls. A true sheet has no thickness, but wall
  /// particles act from a distance δ, so the fluid within δ moves with the body at no cost. The
  /// next step makes up for that by taking this layer's momentum from the body. In a degree of
  /// freedom it is ∮ δ γ γ₁ ds, where γ₁ is the sheet of a unit velocity in that one. This adds
  /// that to `momenta`, which has three entries for each body. `sheet` is γ ds at each site.
  VORTLET_COLD void add_layer_momenta(const RigidBodies& bodies, Solver& solver,
                                      const WallStage<T>& stage, Span<const double> sheet,
                                      Span<double> momenta) {
    const WallLayout& layout = *stage.layout;
    // A solve on all walls for each degree of freedom would cost the square of their number. With
    // many, γ₁ is that of the body alone, which changes a term of order h by a part of itself.
    const bool alone = free_.size() > 24;
    Buffer<double> unit_sheet(sheet.size()), gains(momenta.size());
    totals_.assign(bodies.size(), 0);
    for (const Free free : free_) {
      if (alone && !solver.works_on(free.body)) continue;
      find_unit_slips(bodies, stage, free, alone);
      if (alone) {
        solver.solve_alone(free.body, slips_, totals_, unit_sheet);
      } else {
        solver.solve(stage.panels, slips_, totals_, unit_sheet);
      }
      totals_[free.body] = 0;
      const auto [first, end] = sites_of(layout, free.body, alone);
      for (std::size_t k = first; k < end && solver.owns(free.body); ++k) {
        const WallSite& site = layout.sites()[k];
        const double thickness = (stage.panels.source(k) - site.position).length();
        double momentum = thickness * sheet[k] * unit_sheet[k] / site.length;
        // In the angular momentum −½ Σ Γ |x + δ n|², that was only the term of first order in δ.
        if (free.freedom == 2 && site.body == free.body)
          momentum -= sheet[k] * thickness * thickness / 2;
        gains[3 * std::size_t{free.body} + free.freedom] += momentum;
      }
    }
    team_.sum(gains);
    for (std::size_t k = 0; k < gains.size(); ++k) momenta[k] += gains[k];
  }

 private:
  struct Free {
    Index body;
    std::size_t freedom;
  };

  using Matrix = std::array<Triple, 3>;  // By columns.

  /// The first and the end: of a body's own, or else of all.
  static std::array<std::size_t, 2> sites_of(const WallLayout& layout, Index body,
                                             bool own = true) {
    return {own ? layout.first_site(body) : 0,
            own ? layout.first_site(body + 1) : layout.sites().size()};
  }

  static BodyState unit_state(const WallStage<T>& stage, Free free) {
    Triple velocities{};
    velocities[free.freedom] = 1;
    return state_of(coordinates_of(stage.bodies[free.body]), velocities);
  }

  /// Writes slips_ and totals_ for a unit of one free velocity: on the body's `own` wall, or on
  /// all.
  void find_unit_slips(const RigidBodies& bodies, const WallStage<T>& stage, Free free, bool own) {
    const WallLayout& layout = *stage.layout;
    const BodyState unit = unit_state(stage, free);
    slips_.resize(2 * layout.sites().size());
    totals_.resize(bodies.size());
    totals_[free.body] = -2 * unit.spin * layout.area(free.body).size;
    const auto [first, end] = sites_of(layout, free.body, own);
    for (std::size_t panel = first; panel < end; ++panel) {
      const auto velocity = [&](std::size_t k) {
        const Vector p = stage.panels.points().position(k);
        return bodies.induced().of(layout, free.body, unit, p) -
               (layout.sites()[panel].body == free.body ? rigid_velocity(unit, p) : Vector());
      };
      slips_[2 * panel] = slips_[2 * panel + 1] = 0;
      stage.panels.integrate(panel, velocity, &slips_[2 * panel]);
    }
  }

  /// Finds M, and the circulation that a unit of each free velocity creates on the body alone.
  void find_masses(const RigidBodies& bodies, Solver& solver, WallStage<T>& stage) {
    std::fill(masses_.begin(), masses_.end(), Matrix{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}});
    diagonal_.assign(3 * bodies.size(), 0);
    for (const Free free : free_) {
      const auto [body, k] = free;
      if (!solver.works_on(body)) continue;
      unit_sheets_[k].resize(stage.created.size());
      find_unit_slips(bodies, stage, free, true);
      solver.solve_alone(body, slips_, totals_, unit_sheets_[k]);
      masses_[body][k] = gain(bodies, stage, body, unit_state(stage, free), unit_sheets_[k]);
      if (solver.owns(body)) diagonal_[3 * std::size_t{body} + k] = masses_[body][k][k];
    }
    team_.sum(diagonal_);
    for (const auto [body, k] : free_) stage.masses[body][k] = diagonal_[3 * std::size_t{body} + k];
  }

  /// Solves M ΔV = `missing` − the effect of the circulations in y, and adds ΔV to y.
  void correct_alone(const RigidBodies& bodies, const WallStage<T>& stage, Index body,
                     Triple missing, Span<double> y) {
    if (!bodies[body].is_free(0) && !bodies[body].is_free(1) && !bodies[body].is_free(2)) return;
    const Triple gained =
        gain(bodies, stage, body, state_of(coordinates_of(stage.bodies[body]), {}), y);
    for (std::size_t k = 0; k < 3; ++k) missing[k] -= gained[k];
    const auto [first, end] = sites_of(*stage.layout, body);
    for (std::size_t k = 0; k < 3; ++k) {
      if (!bodies[body].is_free(k)) continue;
      Matrix replaced = masses_[body];  // Cramer's rule.
      replaced[k] = missing;
      const double change = determinant(replaced) / determinant(masses_[body]);
      y[stage.created.size() + 3 * std::size_t{body} + k] = change * scales_[body][k];
      for (std::size_t site = first; site < end; ++site) y[site] += change * unit_sheets_[k][site];
    }
  }

  static double determinant(const Matrix& m) {
    double sum = 0;
    for (std::size_t k = 0; k < 3; ++k)
      sum +=
          m[0][k] * (m[1][(k + 1) % 3] * m[2][(k + 2) % 3] - m[1][(k + 2) % 3] * m[2][(k + 1) % 3]);
    return sum;
  }

  /// The change of a body's left-hand side with a `change` of its velocities and a `sheet` on its
  /// wall.
  Triple gain(const RigidBodies& bodies, const WallStage<T>& stage, Index body,
              const BodyState& change, Span<const double> sheet) {
    response_.clear(body);
    response_.add_interior(body, stage.layout->area(body), change);
    return left_hand_side(bodies, stage, body, change, sheet);
  }

  /// It adds the impulse of a `sheet` of new circulation to that in response_.
  Triple left_hand_side(const RigidBodies& bodies, const WallStage<T>& stage, Index body,
                        const BodyState& state, Span<const double> sheet) {
    const auto [first, end] = sites_of(*stage.layout, body);
    for (std::size_t site = first; site < end; ++site)
      response_.create(body, Cause::pressure, sheet[site], stage.panels.source(site));
    Triple momentum = bodies[body].momentum(state);
    const Triple given = response_.given_to(body, state.position);
    for (std::size_t k = 0; k < 3; ++k) momentum[k] -= given[k];
    return momentum;
  }

  Team team_;
  Buffer<Free> free_;
  Impulse response_;
  // By body. A locked degree of freedom has a column of the identity in M.
  Buffer<Matrix> masses_;
  Buffer<Triple> missing_;
  Buffer<Triple> scales_;  // They make a velocity in y about as large as the norm of its sheet.
  std::array<Buffer<double>, 3> unit_sheets_;  // By degree of freedom and site.
  Buffer<BodyState> states_;
  Buffer<double> slips_, totals_, diagonal_, solution_;
};

}  // namespace vortlet::detail
