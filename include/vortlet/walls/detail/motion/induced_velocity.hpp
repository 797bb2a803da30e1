#pragma once

// The velocity that all moving bodies induce. One that turns holds the vorticity 2Ω
// (interior.hpp). The solid of a container reaches to infinity, so it also carries everything
// inside it along.
//
// Where many bodies turn, each acts through a ring of point vortices that has its multipoles, so
// that one FMM sums them all. Near a body, the exact velocity replaces that of its ring.

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>
#include <numbers>
#include <vector>

#include "vortlet/velocity/detail/fast_sum.hpp"
#include "vortlet/walls/detail/motion/interior.hpp"

namespace vortlet::detail {

class InducedVelocity {
 public:
  VORTLET_COLD explicit InducedVelocity(const WallLayout& start) {
    for (Index body = 0; body < start.bodies().size(); ++body) {
      if (!start.bodies()[body].moves()) continue;
      entry_.resize(body + 1, no_index);
      entry_[body] = static_cast<Index>(solids_.size());
      solids_.push_back({body, Interior(start, body)});
      put_ring(start, solids_.back());
    }
  }

  /// That of one moving body.
  [[nodiscard]] Vector of(const WallLayout& layout, Index body, const BodyState& state,
                          Vector p) const {
    const Placement& placement = layout.placement(body);
    const Vector rigid = layout.bodies()[body].is_container() ? rigid_velocity(state, p) : Vector();
    if (state.spin == 0) return rigid;
    return rigid + state.spin * placement.turned(solids_[entry_[body]].interior.velocity_at(
                                    placement.unmoved(p)));
  }

  /// Adds that of all bodies. `left_out` is empty, or names for each target a body to leave out.
  template <Real T>
  VORTLET_NOINLINE void add(const WallLayout& layout, Span<const BodyState> states,
                            const Targets<T>& targets, Span<const Index> left_out = {}) const {
    const auto is_container = [&](const Solid& solid) {
      return layout.bodies()[solid.body].is_container();
    };
    const auto acts = [&](const Solid& solid) {
      return is_container(solid) || states[solid.body].spin != 0;
    };
    const auto acting = std::count_if(solids_.begin(), solids_.end(), acts);
    if (acting == 0 || targets.size() == 0) return;
    const bool by_rings = acting > most_without_rings;
    const Cloud<> rings = by_rings ? rings_in(layout, states) : Cloud<>();
    if (by_rings) add_sum(rings, targets);

    constexpr std::size_t chunk = 64;
    parallel_tasks(chunk_count(targets.size(), chunk), [&](std::size_t task, std::size_t) {
      const std::size_t first = task * chunk, end = std::min(targets.size(), first + chunk);
      Box box;
      for (std::size_t i = first; i < end; ++i)
        box = box.joined({targets.positions()(i), targets.positions()(i)});
      for (std::size_t k = 0; k < solids_.size(); ++k) {
        const Solid& solid = solids_[k];
        const Vector centre = layout.area(solid.body).centroid;
        const bool has_ring = by_rings && !is_container(solid);
        const double squared_reach =
            has_ring ? std::pow(exact_within * solid.radius, 2) : unbounded;
        if (!acts(solid) || box.squared_gap({centre, centre}) > squared_reach) continue;
        for (std::size_t i = first; i < end; ++i) {
          const Vector p = targets.positions()(i);
          if ((p - centre).dot(p - centre) > squared_reach) continue;
          Vector u = has_ring ? -1 * velocity_of(rings, k * ring, p) : Vector();
          if (left_out.empty() || left_out[i] != solid.body)
            u += of(layout, solid.body, states[solid.body], p);
          targets.u[i] += static_cast<T>(u.x);
          targets.v[i] += static_cast<T>(u.y);
        }
      }
    });
  }

 private:
  /// 16 vortices hold the multipoles up to order 7. At 2.5 radii the rest is below 3e-5.
  static constexpr std::size_t ring = 16;
  static constexpr double exact_within = 2.5;

  /// The FMM costs a point about as much as so many bodies do.
  static constexpr std::ptrdiff_t most_without_rings = 6;

  struct Solid {
    Index body;
    Interior interior;
    double radius = 0;
    // At the start, and for a spin of 1. A container's strengths are zero.
    std::array<Vector, ring> places{};
    std::array<double, ring> strengths{};
  };

  /// The strengths are the discrete Fourier transform of the multipoles 2 ∫ (z/R)^k dA. By Green's
  /// theorem those are −i ∮ (z/R)^k z̄ dz, which Gauss's rule gives.
  static void put_ring(const WallLayout& start, Solid& solid) {
    using Z = std::complex<double>;
    const Vector centre = start.area(solid.body).centroid;
    const Span<const Facet> wall = start.surface().wall(solid.body);
    for (const Facet& facet : wall)
      solid.radius = std::max(solid.radius, (facet.from - centre).length());
    std::array<Z, ring / 2> multipoles{};
    for (std::size_t f = 0; f < wall.size() && !start.bodies()[solid.body].is_container(); ++f) {
      for (const double gauss : {0.5 - std::numbers::sqrt3 / 6, 0.5 + std::numbers::sqrt3 / 6}) {
        const Vector side = wall[f].to - wall[f].from, p = wall[f].from + gauss * side - centre;
        Z term = Z(p.x, -p.y) * Z(side.y, -side.x) / 2.0;
        for (Z& multipole : multipoles)
          multipole += std::exchange(term, term * Z(p.x, p.y) / solid.radius);
      }
    }
    for (std::size_t j = 0; j < ring; ++j) {
      // No vortex lies on an axis, where a wall is likely to have a point.
      const double angle = 2 * std::numbers::pi * (static_cast<double>(j) + 0.37) / ring;
      solid.places[j] = centre + Vector(solid.radius, 0).turned(angle);
      for (double k = 0; const Z multipole : multipoles) {
        solid.strengths[j] +=
            (k == 0 ? 1.0 : 2.0) / ring * (multipole * std::polar(1.0, -k * angle)).real();
        ++k;
      }
    }
  }

  [[nodiscard]] Cloud<> rings_in(const WallLayout& layout, Span<const BodyState> states) const {
    Cloud<> rings;
    for (const Solid& solid : solids_) {
      for (std::size_t j = 0; j < ring; ++j)
        rings.add(layout.placement(solid.body).moved(solid.places[j]),
                  states[solid.body].spin * solid.strengths[j]);
    }
    return rings;
  }

  template <Real T>
  static void add_sum(const Cloud<>& rings, const Targets<T>& targets) {
    Cloud<> points, velocities;
    for (std::size_t i = 0; i < targets.size(); ++i) points.add(targets.positions()(i), 0);
    velocities.resize(points.size());
    const Targets<double> wide{points.x(), points.y(), velocities.x(), velocities.y()};
    FastSum<Singular>({.tolerance = 1e-5}).sum(rings, {&wide, 1});
    for (std::size_t i = 0; i < targets.size(); ++i) {
      targets.u[i] += static_cast<T>(wide.u[i]);
      targets.v[i] += static_cast<T>(wide.v[i]);
    }
  }

  /// Of the ring that begins at `first`.
  static Vector velocity_of(const Cloud<>& rings, std::size_t first, Vector p) {
    Vector sum;
    for (std::size_t j = first; j < first + ring; ++j) {
      const Vector d = p - rings.position(j);
      sum += rings.gamma()[j] / (d.dot(d) + 1e-300) * d.left();
    }
    return 1 / (2 * std::numbers::pi) * sum;
  }

  std::vector<Solid> solids_;  // Of the bodies that move.
  Buffer<Index> entry_;        // By body: the place in solids_.
};

}  // namespace vortlet::detail
