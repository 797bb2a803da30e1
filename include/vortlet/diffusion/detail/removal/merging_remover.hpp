#pragma once

// The Remover for stencils of one order. It decides what is negligible, runs merging.hpp, and
// renumbers the particles that stay.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/diffusion/detail/reduction.hpp"
#include "vortlet/diffusion/detail/removal/merging.hpp"
#include "vortlet/particles/detail/compaction.hpp"
#include "vortlet/particles/detail/validation.hpp"

namespace vortlet::detail {

template <Real T, int Order, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
class MergingRemover final : public Remover<T, Domain, Team> {
 public:
  VORTLET_COLD explicit MergingRemover(const typename Remover<T, Domain, Team>::Setup& setup)
      : settings_(setup.settings),
        team_(setup.team),
        merging_(setup.settings, setup.keep_signs, setup.team) {}

  [[nodiscard]] const Settings& settings() const override { return settings_; }
  [[nodiscard]] const Team& team() const override { return team_; }

  void require_valid(const CloudIn<T, Domain>& particles, FieldSpans fields) const override {
    require_valid_input<Walls>(settings_, particles, fields);
  }

  void swap_storage(GridStorage<Domain> other) override { merging_.swap_storage(other); }

  std::size_t plan(const Geometry& geometry, const CloudIn<T, Domain>& particles,
                   FieldSpans fields) override {
    const std::size_t size = particles.size();
    content_.clear();
    content_.resize(fields.empty() ? 0 : size);
    densities_.measure(geometry.grading, particles, team_);
    for (const Span<const double> field : fields) note_content(densities_.of(field));
    const Span<const double> circulation = densities_.of<T>(particles.gamma());
    const double weak = weakest_.threshold(circulation, rim_budget(), team_);
    // A cloud with no circulation has no rim.
    merging_.survey(geometry, particles, weakest_.total() > 0 ? weak : 0, content_);
    spare_weak_vortices(circulation);
    for (const Span<const double> field : fields) spare_weak_vortices(densities_.of(field));
    merging_.run();
    new_index_.resize(size);
    Index kept = 0;
    for (std::size_t i = 0; i < size; ++i) new_index_[i] = merging_.removed(i) ? no_index : kept++;
    return size - kept;
  }

  void carry_out(CloudIn<T, Domain>& cloud) const override {
    parallel_for(cloud.size(), [&](std::size_t i) {
      if (!merging_.removed(i)) cloud.gamma()[i] = static_cast<T>(merging_.gamma(i));
    });
    if (std::find(new_index_.begin(), new_index_.end(), no_index) != new_index_.end())
      close_gaps(cloud, new_index_);
  }

  [[nodiscard]] Span<const Index> new_index() const override { return new_index_; }
  [[nodiscard]] Span<const Transfer> transfers() const override { return merging_.transfers(); }

 private:
  /// The share of Σ|Γ| that one removal may move at the rim: little, even beside what does not
  /// diffuse.
  [[nodiscard]] double rim_budget() const { return settings_.undiffused_share / 100; }

  void spare_weak_vortices(Span<const double> amounts) {
    merging_.spare_weak_vortices(amounts,
                                 weakest_.threshold(amounts, settings_.undiffused_share, team_));
  }

  void note_content(Span<const double> amounts) {
    const double weak = weakest_.threshold(amounts, rim_budget(), team_);
    for (std::size_t i = 0; i < content_.size(); ++i) {
      if (amounts[i] == 0) continue;
      content_[i] = std::max(content_[i], std::abs(amounts[i]) < weak ? FieldContent::negligible
                                                                      : FieldContent::significant);
    }
  }

  Settings settings_;
  Team team_;
  Merging<Order, Domain, Team, Walls> merging_;
  WeakestShare weakest_;
  Densities densities_;
  Buffer<FieldContent> content_;
  Buffer<Index> new_index_;
};

#ifdef VORTLET_COMPILED
VORTLET_IN_PLANE struct VORTLET_API
    Factory<Remover<double, Plane, Solo>, MergingRemover<double, 1, Plane, Solo, NoWalls>>;
VORTLET_IN_PLANE struct VORTLET_API
    Factory<Remover<double, Plane, Solo>, MergingRemover<double, 2, Plane, Solo, NoWalls>>;
VORTLET_IN_PERIODIC struct VORTLET_API
    Factory<Remover<double, Periodic, Solo>, MergingRemover<double, 1, Periodic, Solo, NoWalls>>;
VORTLET_IN_PERIODIC struct VORTLET_API
    Factory<Remover<double, Periodic, Solo>, MergingRemover<double, 2, Periodic, Solo, NoWalls>>;
#endif

}  // namespace vortlet::detail
