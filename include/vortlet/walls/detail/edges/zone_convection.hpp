#pragma once

// Convection near an edge, by an arbitrary Lagrangian-Eulerian (ALE) method. Fine particles that
// moved with the fluid would pass many of their spacings in a step. So in a refined zone they stay
// with their body, and their circulation flows past them instead. With u the velocity of the fluid,
// and u_b that of the body,
//   dx_i/dt = u − v_i,   v_i = χ_i (u − u_b),   dΓ_j/dt = ν (Fᵀ Γ)_j + Σ_i w_ij Γ_i.
// χ is 1 in the zone, and falls smoothly to 0 around it. The weights have the moments of a
// displacement,
//   Σ_j w_ij = 0,   Σ_j w_ij r_j = v_i,   and none of degree 2 to 4,
// so the impulse changes exactly as if the particle had moved with u. They are those of least norm
// with w_ii = −κ |v_i|/h, which damps the shortest waves as an upwind scheme does.
//
// The same holds beside a permeable wall, where the fluid has no room for such weights. So those of
// the wall particles and the first row keep the moments up to degree 2 only. A wall particle's are
// one-sided, with the second moment v δ/3 across the wall, where δ is the height of a row. By the
// Euler-Maclaurin formula, a uniform vorticity then passes without piling up.

#include <algorithm>
#include <array>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/geometry/detail/visibility.hpp"
#include "vortlet/search/detail/cell_grid.hpp"
#include "vortlet/walls/detail/edges/zone_particles.hpp"
#include "vortlet/walls/detail/regridding/wall_rows.hpp"
#include "vortlet/walls/detail/regridding/wall_weights.hpp"

namespace vortlet::detail {

class ZoneConvection {
 public:
  /// In spacings from a zone: χ falls from 1 to 0 between these two. That is wide enough for the
  /// particles there to stay in order.
  static constexpr double fixed_within = Refinement::fixed_margin, free_beyond = fixed_within + 4;

  /// How far neighbours may be, in local spacings.
  static constexpr double reach = 3;

  /// At the first stage: finds χ and the neighbours, which then serve for the whole step.
  void start(const WallLayout& layout, const ZoneMap& zones, const CellGrid<Plane>& grid) {
    for (Buffer<Held>& held : held_) held.clear();
    neighbours_.clear();
    for (Index slot = 0; slot < grid.size(); ++slot) {
      const Vector p = grid.position(slot);
      const auto [body, beyond, from_wall] = zones.nearest(p);
      const double ratio = layout.refinement().ratio(p);
      const Index site = layout.site_at(p);
      const bool on_wall = site != no_index;
      if (beyond >= free_beyond || (on_wall && from_wall > 0.1 * ratio)) continue;
      const double s = std::min((free_beyond - beyond) / (free_beyond - fixed_within), 1.0);

      const std::size_t first = neighbours_.size();
      const std::size_t row = on_wall ? 0 : from_wall < 1.4 * ratio ? 1 : 2;
      add_neighbours(layout.surface(), grid, slot, rows[row].reach);
      held_[row].push_back({grid.particle(slot), body, s * s * (3 - 2 * s),
                            layout.node_ratio(p) * layout.spacing(), first, neighbours_.size(),
                            on_wall ? layout.sites()[site].normal : Vector()});
    }
  }

  /// Finds the weights, and v for each member. `bodies` is empty if none moves.
  void find_weights(Span<const ZoneMember> members, Span<const BodyState> bodies) {
    passing_.assign(members.size(), {});
    weights_.resize(neighbours_.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const Span<const Held> held = held_[row];
      batches_.run(chunk_count(held.size(), lanes), [&](std::size_t task, WeightsBatch& batch) {
        find_batch(held.subspan(task * lanes, std::min(lanes, held.size() - task * lanes)),
                   rows[row], members, bodies, batch);
      });
    }
  }

  [[nodiscard]] Span<const ZoneWeight> weights() const { return weights_; }
  [[nodiscard]] Vector passing(std::size_t member) const { return passing_[member]; }

  /// Calls visit(member, body) for those with χ = 1, but for wall particles.
  template <Callable<Index, Index> Visit>
  void for_each_fixed(Visit visit) const {
    for (std::size_t row = 1; row < rows.size(); ++row) {
      for (const Held& held : held_[row]) {
        if (held.share == 1) visit(held.member, held.body);
      }
    }
  }

 private:
  static constexpr std::size_t lanes = widest_pack;

  /// Where the preference of the weights would fade to zero, in local spacings.
  static constexpr double fade = 5.8;

  /// How the weights are made at some distance from a permeable wall.
  struct Row {
    std::size_t degree;
    double reach, upwind_bias;
  };
  /// On the wall, in the first row, and everywhere else. Upwind schemes of third and fifth order on
  /// a line have κ = 1/2 and 1/3. At 0.8 the airfoil of the validation is unstable.
  static constexpr std::array<Row, 3> rows{
      {{2, 2.3, 4 / (3 * row_height)}, {2, reach, 0.4}, {4, reach, 0.4}}};

  /// A member with χ > 0.
  struct Held {
    Index member, body;
    double share, spacing;
    std::size_t first, end;  ///< Of its neighbours.
    Vector normal;           ///< It is zero unless this is a wall particle.
  };

  void add_neighbours(const Surface& surface, const CellGrid<Plane>& grid, Index slot,
                      double within) {
    visibility_.look(surface, grid.position(slot), grid.ratio(slot) * within);
    grid.find_around(slot, {0.01, within}, found_);
    for (std::size_t k = 0; k < found_.size; ++k) {
      if (visibility_.sees(grid.position(found_.slot(k))))
        neighbours_.push_back(grid.particle(found_.slot(k)));
    }
  }

  /// A wall particle's weights for an outflow are those for an inflow, negated.
  [[nodiscard]] double sign_of(const Held& held) const {
    return passing_[held.member].dot(held.normal) < 0 ? -1 : 1;
  }

  void find_batch(Span<const Held> held, Row row, Span<const ZoneMember> members,
                  Span<const BodyState> bodies, WeightsBatch& batch) {
    for (Neighbours& recipients : batch.recipients) recipients.size = 0;
    for (std::size_t lane = 0; lane < held.size(); ++lane) {
      const Held& own = held[lane];
      const ZoneMember& member = members[own.member];
      const Vector of_body =
          bodies.empty() ? Vector() : rigid_velocity(bodies[own.body], member.position);
      passing_[own.member] = own.share * (member.velocity - of_body);
      const Vector along = sign_of(own) * passing_[own.member].unit(),
                   mean = 1 / row.upwind_bias * along,
                   second = own.normal == Vector() ? Vector() : row_height / 3 * mean;
      batch.wanted[lane] = {
          {1, mean.x, mean.y, second.x * along.x, second.x * along.y, second.y * along.y},
          3 + 2 / row.upwind_bias};
      for (std::size_t k = own.first; k < own.end; ++k)
        batch.recipients[lane].add(
            1 / own.spacing * (members[neighbours_[k]].position - member.position), neighbours_[k]);
    }
    batch.solve(row.degree, fade, (1U << held.size()) - 1);
    for (std::size_t lane = 0; lane < held.size(); ++lane) {
      const Held& own = held[lane];
      const double rate =
          sign_of(own) * row.upwind_bias * passing_[own.member].length() / own.spacing;
      for (std::size_t k = own.first; k < own.end; ++k)
        weights_[k] = {own.member, neighbours_[k], rate * batch.weights[lane][k - own.first]};
    }
  }

  Visibility visibility_;
  Neighbours found_;
  std::array<Buffer<Held>, rows.size()> held_;
  Buffer<Index> neighbours_;
  Buffer<Vector> passing_;
  Buffer<ZoneWeight> weights_;
  PerThread<WeightsBatch> batches_;
};

}  // namespace vortlet::detail
