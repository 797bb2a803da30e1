#pragma once

// The particles in and around the refined zones, through the stages of one step. They are few, so
// under MPI every rank gets all of them, and does the same work on them. Here they are called
// members.

#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/walls/detail/edges/zone_map.hpp"
#include "vortlet/walls/detail/wall_stage.hpp"

namespace vortlet::detail {

/// A member at one stage.
struct ZoneMember {
  Vector position, source;
  double gamma;
  Vector velocity;  ///< That with which it would move in open fluid, or beside a wall.
};

template <Real T, TeamPolicy Team>
class ZoneParticles {
 public:
  explicit ZoneParticles(const Team& team) : team_(team) {}

  /// At the first stage: takes all within `reach` spacings of a zone or a permeable wall.
  void select(const ZoneMap& zones, const Cloud<T>& particles, double reach) {
    own_.clear();
    for (Index i = 0; i < particles.size(); ++i) {
      if (zones.nearest(particles.position(i)).beyond < reach) own_.push_back(i);
    }
  }

  /// Collective. With no `velocities` they are taken as zero.
  Span<const ZoneMember> gather(const WallStage<T>& stage, const Cloud<T>& particles,
                                const Cloud<T>* velocities = nullptr) {
    constexpr std::size_t width = 7;
    numbers_.clear();
    for (const Index i : own_) {
      const Vector p = particles.position(i), source = stage.sources.cloud().position(i);
      const Vector u = velocities ? Vector(velocities->position(i)) : Vector();
      numbers_.append({p.x, p.y, source.x, source.y, particles.gamma()[i], u.x, u.y});
    }
    first_ = team_gather(team_, numbers_) / width;
    members_.clear();
    for (const double* n = numbers_.begin(); n != numbers_.end(); n += width)
      members_.push_back({{n[0], n[1]}, {n[2], n[3]}, n[4], {n[5], n[6]}});
    return members_;
  }

  /// Those of the last gather.
  [[nodiscard]] Span<const ZoneMember> members() const { return members_; }

  /// Calls visit(member, particle) for those that this rank has.
  template <Callable<std::size_t, Index> Visit>
  void for_each_own(Visit visit) const {
    for (std::size_t k = 0; k < own_.size(); ++k) visit(first_ + k, own_[k]);
  }

 private:
  Team team_;
  Buffer<Index> own_;
  std::size_t first_ = 0;
  Buffer<double> numbers_;
  Buffer<ZoneMember> members_;
};

/// An entry of a matrix over the members: `to` gains the circulation of `from` at this rate, and
/// `from` loses it.
struct ZoneWeight {
  Index from, to;
  double rate;
};

/// Adds what the `weights` do to the members that hold these `amounts`.
inline void add_product(Span<const ZoneWeight> weights, Span<const double> amounts,
                        Span<double> changes) {
  for (const auto& [from, to, rate] : weights) {
    changes[from] -= rate * amounts[from];
    changes[to] += rate * amounts[from];
  }
}

}  // namespace vortlet::detail
