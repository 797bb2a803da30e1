#pragma once

#include <mpi.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

#include "vortlet/core/box.hpp"
#include "vortlet/core/domain.hpp"
#include "vortlet/mpi/communicator.hpp"

namespace vortlet::detail {

template <class Value>
concept Plain = std::is_trivially_copyable_v<Value>;

/// A parcel for each rank, and one from each. Empty parcels cost no message.
template <Plain Value>
struct Mail {
  std::vector<std::vector<Value>> out, in;

  explicit Mail(const mpi::Communicator& team)
      : out(static_cast<std::size_t>(team.size())), in(out.size()) {}

  void clear() {
    for (std::vector<Value>& parcel : out) parcel.clear();
  }

  void exchange(const mpi::Communicator& team) {
    auto& shared = Internals::shared(team);
    std::vector<std::uint64_t> sizes(out.size());
    for (std::size_t rank = 0; rank < out.size(); ++rank) sizes[rank] = out[rank].size();
    ++shared.traffic.collectives;
    MPI_Alltoall(MPI_IN_PLACE, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, shared.handle);
    for (std::size_t rank = 0; rank < in.size(); ++rank) in[rank].resize(sizes[rank]);
    exchange_sized(team);
  }

  /// For when each parcel in `in` has its size already.
  void exchange_sized(const mpi::Communicator& team) {
    auto& shared = Internals::shared(team);
    std::vector<MPI_Request> requests;
    // MPI counts in int, so a large parcel goes in several messages.
    const auto post = [&](std::vector<Value>& parcel, auto start, std::size_t rank) {
      constexpr std::size_t most = (std::size_t{1} << 30) / sizeof(Value);
      for (std::size_t at = 0; at < parcel.size(); at += most) {
        const auto bytes = static_cast<int>(std::min(most, parcel.size() - at) * sizeof(Value));
        start(&parcel[at], bytes, MPI_BYTE, static_cast<int>(rank), 1, shared.handle,
              &requests.emplace_back());
      }
    };
    for (std::size_t rank = 0; rank < in.size(); ++rank) post(in[rank], MPI_Irecv, rank);
    for (std::size_t rank = 0; rank < out.size(); ++rank) {
      post(out[rank], MPI_Isend, rank);
      shared.traffic.bytes += out[rank].size() * sizeof(Value);
      shared.traffic.messages += !out[rank].empty();
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  }
};

/// The value of every rank.
template <Plain Value>
std::vector<Value> gather_all(const mpi::Communicator& team, const Value& own) {
  auto& shared = Internals::shared(team);
  std::vector<Value> all(static_cast<std::size_t>(team.size()));
  ++shared.traffic.collectives;
  MPI_Allgather(&own, sizeof(Value), MPI_BYTE, all.data(), sizeof(Value), MPI_BYTE, shared.handle);
  return all;
}

/// Whether two boxes, or any of their periodic images, come within `distance`.
inline bool near(const Box& a, const Box& b, double distance, const Period& period) {
  if (a.empty() || b.empty()) return false;
  Point<> shift;
  if (period) {
    shift = {period->x * std::round((b.centre().x - a.centre().x) / period->x),
             period->y * std::round((b.centre().y - a.centre().y) / period->y)};
  }
  return a.shifted(shift).squared_gap(b) <= distance * distance;
}

}  // namespace vortlet::detail
