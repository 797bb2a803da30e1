#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "vortlet/core/team.hpp"
#include "vortlet/mpi/exchange.hpp"
#include "vortlet/mpi/partition.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/particles/balancer.hpp"
#include "vortlet/particles/compaction.hpp"

namespace vortlet::detail {

/// Particles migrate to the rank whose rectangle they are in. The rectangles are cut anew when one
/// rank has 3% more than its share.
template <>
class Balancer<mpi::Communicator> {
 public:
  explicit Balancer(const mpi::Communicator& team) : team_(team) {}

  template <Real T>
  std::span<const Index> balance(Cloud<T>& cloud) {
    const auto own = static_cast<double>(cloud.size());
    const double share = team_sum(team_, own) / team_.size();
    if (team_.size() == 1 || share == 0) return {};
    if (team_.max(own) > 1.03 * share + 8 || !partition_) partition_.emplace(team_, cloud);

    Mail<Packed<T>> migrants(team_);
    new_index_.resize(cloud.size());
    Index kept = 0;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const int owner = partition_->owner(positions_of(cloud)(i));
      new_index_[i] = owner == team_.rank() ? kept++ : no_index;
      if (owner == team_.rank()) continue;
      migrants.out[static_cast<std::size_t>(owner)].push_back(
          {cloud.position(i), cloud.gamma()[i]});
    }
    migrants.exchange(team_);
    close_gaps(cloud, new_index_);
    for (const auto& parcel : migrants.in) {
      for (const Packed<T>& particle : parcel) cloud.add(particle.position, particle.gamma);
    }
    return new_index_;
  }

 private:
  mpi::Communicator team_;
  std::optional<Partition> partition_;
  std::vector<Index> new_index_;
};

}  // namespace vortlet::detail
