#pragma once

// Sends arrays between ranks, and finds which ranks are near each other.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/domain.hpp"
#include "vortlet/mpi/detail/channel.hpp"

namespace vortlet::detail {

/// An array for each rank, and one from each. Empty ones cost no message.
template <Plain Value>
struct Mail {
  std::vector<std::vector<Value>> out, in;

  explicit Mail(const Channel& channel)
      : out(static_cast<std::size_t>(channel.size())), in(out.size()) {}

  void clear() {
    for (std::vector<Value>& parcel : out) parcel.clear();
  }

  void exchange(const Channel& channel) {
    std::vector<std::uint64_t> sizes(out.size());
    for (std::size_t rank = 0; rank < out.size(); ++rank) sizes[rank] = out[rank].size();
    channel.all_to_all(sizes);
    for (std::size_t rank = 0; rank < in.size(); ++rank) in[rank].resize(sizes[rank]);
    exchange_sized(channel);
  }

  /// For when only `partners` have arrays for this rank or get any, and know it too. No message
  /// goes to the others.
  void exchange(const Channel& channel, std::span<const std::size_t> partners) {
    const std::vector<std::uint64_t> sizes =
        channel.neighbour_all_to_all(partners, [&](std::size_t rank) { return out[rank].size(); });
    for (std::vector<Value>& parcel : in) parcel.clear();
    for (std::size_t k = 0; k < partners.size(); ++k) in[partners[k]].resize(sizes[k]);
    exchange_sized(channel);
  }

  /// For when each array in `in` has its size already.
  void exchange_sized(const Channel& channel) { channel.exchange(out, in); }
};

/// The value of every rank.
template <Plain Value>
std::vector<Value> gather_all(const Channel& channel, const Value& own) {
  std::vector<Value> all(static_cast<std::size_t>(channel.size()));
  channel.gather(std::span(&own, 1), std::span(all));
  return all;
}

/// The squared distance between the nearest images of two boxes. Neither may be empty.
inline double squared_gap_of_images(const Box& a, const Box& b, const Period& period) {
  Point<> shift;
  if (period) {
    shift = {period->x * std::round((b.centre().x - a.centre().x) / period->x),
             period->y * std::round((b.centre().y - a.centre().y) / period->y)};
  }
  return a.shifted(shift).squared_gap(b);
}

inline bool come_within(const Box& a, const Box& b, double distance, const Period& period) {
  return !a.empty() && !b.empty() && squared_gap_of_images(a, b, period) <= distance * distance;
}

}  // namespace vortlet::detail
