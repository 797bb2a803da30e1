#pragma once

// Moves particles between ranks.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/mpi/communicator.hpp"
#include "vortlet/mpi/detail/exchange.hpp"
#include "vortlet/mpi/detail/partition.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/particles/detail/balancer.hpp"
#include "vortlet/particles/detail/compaction.hpp"

namespace vortlet::detail {

/// Particles migrate to the rank whose rectangle they are in. The rectangles are cut anew when one
/// rank would have 3% more than its share.
template <>
class Balancer<mpi::Communicator> {
 public:
  explicit Balancer(const Channel& channel) : channel_(channel) {}

  template <Real T>
  VORTLET_NOINLINE std::span<const Index> balance(Cloud<T>& cloud, Buffer<T>* heat = nullptr) {
    auto total = static_cast<double>(cloud.size());
    channel_.sum({&total, 1});
    if (channel_.size() == 1 || total == 0) return {};
    owners_.resize(cloud.size());
    if (!partition_ || assign(cloud) > 1.03 * total / channel_.size() + 8)
      partition_.emplace(channel_, cloud, owners_);

    Mail<Packed<T>> migrants(channel_);
    new_index_.resize(cloud.size());
    Index kept = 0;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const int owner = owners_[i];
      new_index_[i] = owner == channel_.rank() ? kept++ : no_index;
      if (owner == channel_.rank()) continue;
      migrants.out[static_cast<std::size_t>(owner)].push_back(
          {cloud.position(i), cloud.gamma()[i]});
    }
    migrants.exchange(channel_);
    close_gaps(cloud, new_index_);
    for (const auto& parcel : migrants.in) {
      for (const Packed<T>& particle : parcel) cloud.add(particle.position, particle.gamma);
    }
    if (heat) migrate(*heat);
    return new_index_;
  }

 private:
  /// Sends amounts after their particles.
  template <Real T>
  void migrate(Buffer<T>& amounts) {
    Mail<T> migrants(channel_);
    for (std::size_t i = 0; i < amounts.size(); ++i) {
      if (new_index_[i] == no_index)
        migrants.out[static_cast<std::size_t>(owners_[i])].push_back(amounts[i]);
    }
    migrants.exchange(channel_);
    amounts.resize(close_gaps(Span<T>(amounts), new_index_));
    for (const auto& parcel : migrants.in) amounts.append(parcel);
  }

  /// Finds the owners under the present cuts, and returns the most particles that one would have.
  template <Real T>
  double assign(const Cloud<T>& cloud) {
    loads_.assign(static_cast<std::size_t>(channel_.size()), 0);
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const std::optional<int> owner = partition_->owner(positions_of(cloud)(i));
      if (!owner) {
        loads_[0] = unbounded;  // Every rank then cuts anew.
        break;
      }
      owners_[i] = *owner;
      ++loads_[static_cast<std::size_t>(*owner)];
    }
    channel_.sum(loads_);
    return *std::max_element(loads_.begin(), loads_.end());
  }

  Channel channel_;
  std::optional<Partition> partition_;
  std::vector<int> owners_;
  std::vector<double> loads_;
  std::vector<Index> new_index_;
};

}  // namespace vortlet::detail
