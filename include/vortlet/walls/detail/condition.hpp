#pragma once

// The no-slip condition on one set of particles: where they act from, the circulations of the wall
// particles, and the velocities with which all of them move. It trusts its input.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "vortlet/core/detail/team.hpp"
#include "vortlet/velocity/detail/multipole_sum.hpp"
#include "vortlet/walls/detail/band.hpp"
#include "vortlet/walls/detail/seating.hpp"
#include "vortlet/walls/detail/slip_solver.hpp"

namespace vortlet::detail {

/// Particles or points, moved to where they act from.
template <Real T>
class Acting {
 public:
  [[nodiscard]] const Cloud<T>& cloud() const { return cloud_; }
  [[nodiscard]] std::span<T> gamma() { return cloud_.gamma(); }
  [[nodiscard]] std::span<const Offset> offsets() const { return band_.entries(); }

  template <Particles Storage>
  void survey(const WallLayout& layout, const Storage& particles) {
    cloud_.resize(0);
    band_.survey(0, [](Index) { return std::optional<Offset>(); });
    extend(layout, particles);
  }

  /// Takes in the particles that were appended since.
  template <Particles Storage>
  void extend(const WallLayout& layout, const Storage& particles) {
    const std::size_t known = cloud_.size();
    cloud_.resize(size_of(particles));
    band_.extend(known, cloud_.size(), [&](Index i) {
      const Vector p = positions_of(particles)(i);
      const std::optional<Offset> offset = offset_of(layout, i, p);
      const Point<T> acting = narrow<T>(offset ? p + offset->shift : p);
      cloud_.x()[i] = acting.x;
      cloud_.y()[i] = acting.y;
      cloud_.gamma()[i] = static_cast<T>(amounts_of(particles)(i));
      return offset;
    });
  }

  /// Turns the velocities at cloud() into those of the particles.
  template <Field U, Field V>
  void restrain(U& u, V& v) const {
    for (const Offset& offset : offsets()) {
      entry(u, offset.particle) *= static_cast<T>(offset.damping);
      entry(v, offset.particle) *= static_cast<T>(offset.damping);
    }
  }

 private:
  Cloud<T> cloud_;
  Band<Offset> band_;
};

inline void require_no_stream_in_container(const WallLayout& layout, Point<> stream) {
  if (layout.container() == no_index || stream == Point<>{}) return;
  throw ParameterError("a stream does not work in a container, which no fluid enters");
}

template <Real T, TeamPolicy Team>
class WallCondition {
 public:
  Acting<T> acting;

  WallCondition(SharedLayout layout, const Team& team)
      : layout_(std::move(layout)),
        team_(team),
        solver_(*layout_),
        sum_({.tolerance = 1e-7}, 160),
        slips_(2 * layout_->sites().size()),
        changes_(layout_->sites().size()) {
    velocities_.resize(solver_.probes().size());
  }

  [[nodiscard]] const WallLayout& layout() const { return *layout_; }
  /// Of each site, in the last solve.
  [[nodiscard]] std::span<const double> changes() const { return changes_; }

  /// Nothing moves outside a container, so its wall must hold the opposite of all other
  /// circulation.
  template <Particles Storage, std::invocable<Index, T> Write>
  void balance_container(const Storage& particles, Write write) const {
    const Index container = layout_->container();
    if (container == no_index) return;
    double total = 0;
    for (std::size_t i = 0; i < size_of(particles); ++i) total += amounts_of(particles)(i);
    const double excess =
        team_sum(team_, total) /
        static_cast<double>(layout_->first_site(container + 1) - layout_->first_site(container));
    for (Index i = 0; i < size_of(particles); ++i) {
      const Index site = layout_->site_at(positions_of(particles)(i));
      if (site != no_index && layout_->sites()[site].body == container)
        write(i, static_cast<T>(amounts_of(particles)(i) - excess));
    }
  }

  /// Calls write(particle, gamma) for each wall particle. add_outer(targets) adds the velocity that
  /// is not the particles'.
  template <Particles Storage, std::invocable<const Targets<T>&> AddOuter,
            std::invocable<Index, T> Write>
  void solve(const Storage& particles, AddOuter add_outer, Write write) {
    team_.together([&] {
      acting.survey(*layout_, particles);
      const Targets<T> targets{solver_.probes().x(), solver_.probes().y(), velocities_.x(),
                               velocities_.y()};
      sum_.sum(acting.cloud(), {&targets, 1});
      if (team_.rank() == 0) add_outer(targets);
      require_valid(velocities_, unbounded, "the velocity at wall probe");
      solver_.integrate(positions_of(velocities_), slips_);
    });
    team_.sum(slips_);
    solver_.solve(slips_, changes_);
    for (const Offset& offset : acting.offsets()) {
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
  SlipSolver<T> solver_;
  MultipoleSum<Singular> sum_;
  Cloud<T> velocities_;
  std::vector<double> slips_, changes_;
};

}  // namespace vortlet::detail
