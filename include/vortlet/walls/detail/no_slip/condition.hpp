#pragma once

// The no-slip condition on one set of particles: where they act from, the circulations of the wall
// particles, and the velocities with which all of them move. It trusts its input.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/filter.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/velocity/detail/multipole_sum.hpp"
#include "vortlet/walls/detail/layout/wall_particles.hpp"
#include "vortlet/walls/detail/no_slip/gauss_seidel.hpp"

namespace vortlet::detail {

/// Particles or points, moved to where they act from.
template <Real T>
class ShiftedSources {
 public:
  [[nodiscard]] const Cloud<T>& cloud() const { return cloud_; }
  [[nodiscard]] Span<T> gamma() { return cloud_.gamma(); }
  [[nodiscard]] Span<const Shift> offsets() const { return band_.entries(); }

  template <Particles Storage>
  void build(const WallLayout& layout, const Storage& particles) {
    cloud_.resize(0);
    band_.build(0, [](Index) { return std::optional<Shift>(); });
    extend(layout, particles);
  }

  /// Takes in the particles that were appended since.
  template <Particles Storage>
  void extend(const WallLayout& layout, const Storage& particles) {
    const std::size_t known = cloud_.size();
    cloud_.resize(size_of(particles));
    band_.extend(known, cloud_.size(), [&](Index i) {
      const Vector p = positions_of(particles)(i);
      const std::optional<Shift> offset = shift_of(layout, i, p);
      const Point<T> acting = narrow<T>(offset ? p + offset->shift : p);
      cloud_.x()[i] = acting.x;
      cloud_.y()[i] = acting.y;
      cloud_.gamma()[i] = static_cast<T>(amounts_of(particles)(i));
      return offset;
    });
  }

  /// Where a particle is.
  [[nodiscard]] Vector place(const Shift& offset) const {
    return Vector(cloud_.position(offset.particle)) - offset.shift;
  }

  /// The velocity of a particle, if the one at cloud() is u. With no states, the walls are at rest.
  [[nodiscard]] Vector restrained(const Shift& offset, Vector u,
                                  Span<const BodyState> states) const {
    if (states.empty()) return offset.damping * u;
    const BodyState& wall = states[offset.nearest_point.body];
    return rigid_velocity(wall, place(offset)) +
           offset.damping * (u - rigid_velocity(wall, cloud_.position(offset.particle)));
  }

  template <Field U, Field V>
  void restrain(U&& u, V&& v, Span<const BodyState> states = {}) const {
    for (const Shift& offset : offsets()) {
      const Vector own =
          restrained(offset, {entry(u, offset.particle), entry(v, offset.particle)}, states);
      entry(u, offset.particle) = static_cast<T>(own.x);
      entry(v, offset.particle) = static_cast<T>(own.y);
    }
  }

 private:
  Cloud<T> cloud_;
  ParallelFilter<Shift> band_;
};

inline void require_no_stream_in_container(const WallLayout& layout, Point<> stream) {
  if (layout.container() == no_index || stream == Point<>{}) return;
  throw ParameterError("a stream does not work in a container, which no fluid enters");
}

template <Real T, TeamPolicy Team>
class WallCondition {
 public:
  ShiftedSources<T> acting;

  WallCondition(SharedLayout layout, const Team& team)
      : layout_(std::move(layout)),
        team_(team),
        solver_(*layout_),
        sum_({.tolerance = 1e-7}, 160),
        slips_(2 * layout_->sites().size()),
        changes_(layout_->sites().size()),
        no_totals_(layout_->bodies().size()) {
    velocities_.resize(solver_.probes().points().size());
  }

  [[nodiscard]] const WallLayout& layout() const { return *layout_; }
  [[nodiscard]] GaussSeidel<T>& solver() { return solver_; }
  [[nodiscard]] const GaussSeidel<T>& solver() const { return solver_; }

  void relocate(SharedLayout layout) {
    if (layout == layout_) return;
    solver_.relocate(*layout);
    layout_ = std::move(layout);
  }

  /// Of each site, in the last solve.
  [[nodiscard]] Span<double> changes() { return changes_; }

  /// Nothing moves outside a container, so its wall must hold the opposite of all other
  /// circulation, with that `elsewhere` than in the particles. Returns what each of its wall
  /// particles gains.
  template <Particles Storage, Callable<Index, T> Write>
  double balance_container(const Storage& particles, Write write, double elsewhere = 0) const {
    const Index container = layout_->container();
    if (container == no_index) return 0;
    double total = 0;
    for (std::size_t i = 0; i < size_of(particles); ++i) total += amounts_of(particles)(i);
    const double excess =
        (team_sum(team_, total) + elsewhere) /
        static_cast<double>(layout_->first_site(container + 1) - layout_->first_site(container));
    for (Index i = 0; i < size_of(particles); ++i) {
      const Index site = layout_->site_at(positions_of(particles)(i));
      if (site != no_index && layout_->sites()[site].body == container)
        write(i, static_cast<T>(amounts_of(particles)(i) - excess));
    }
    return -excess;
  }

  /// Finds the slips of fixed walls, two for each panel. add_outer(targets) adds the velocity that
  /// is not the particles'.
  template <Particles Storage, Callable<const Targets<T>&> AddOuter>
  Span<double> measure(const Storage& particles, AddOuter add_outer) {
    team_.together([&] {
      acting.build(*layout_, particles);
      const PanelQuadrature<T>& probes = solver_.probes();
      const Targets<T> targets{probes.points().x(), probes.points().y(), velocities_.x(),
                               velocities_.y()};
      sum_.sum(acting.cloud(), {&targets, 1});
      if (team_.rank() == 0) add_outer(targets);
      require_valid(velocities_, unbounded, "the velocity at wall probe");
      std::fill(slips_.begin(), slips_.end(), 0);
      for (std::size_t panel = 0; panel < changes_.size(); ++panel)
        probes.integrate(panel, positions_of(velocities_), &slips_[2 * panel]);
    });
    team_.sum(slips_);
    return slips_;
  }

  /// For fixed walls. Calls write(particle, gamma) for each wall particle.
  template <Particles Storage, Callable<const Targets<T>&> AddOuter, Callable<Index, T> Write>
  void solve(const Storage& particles, AddOuter add_outer, Write write) {
    solver_.solve(measure(particles, add_outer), no_totals_, changes_);
    apply(particles, write);
  }

  /// Adds changes() to the particles that were measured.
  template <Particles Storage, Callable<Index, T> Write>
  void apply(const Storage& particles, Write write) {
    for (const Shift& offset : acting.offsets()) {
      const Index site = offset.damping == 0
                             ? layout_->site_at(positions_of(particles)(offset.particle))
                             : no_index;
      if (site == no_index) continue;
      T& gamma = acting.gamma()[offset.particle];
      gamma = static_cast<T>(gamma + changes_[site]);
      write(offset.particle, gamma);
    }
  }

 private:
  SharedLayout layout_;
  Team team_;
  GaussSeidel<T> solver_;
  MultipoleSum<Singular> sum_;
  Cloud<T> velocities_;
  Buffer<double> slips_, changes_, no_totals_;
};

}  // namespace vortlet::detail
