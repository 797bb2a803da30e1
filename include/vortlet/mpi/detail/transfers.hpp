#pragma once

// Point-to-point messages of any length, checked on arrival.

#include <mpi.h>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>
#include <vector>

#include "vortlet/core/detail/concepts.hpp"
#include "vortlet/mpi/detail/status.hpp"

namespace vortlet::detail {

/// MPI counts in int, so a large array goes in several messages, and an empty one in none.
template <Plain Value, Callable<Value*, int> Post>
void for_each_message(std::span<Value> values, Post post) {
  constexpr std::size_t most = (std::size_t{1} << 30) / sizeof(Value);
  for (std::size_t at = 0; at < values.size(); at += most)
    post(&values[at], static_cast<int>(std::min(most, values.size() - at)));
}

/// Messages under way, each of a size that both ends know.
class PendingMessages {
 public:
  PendingMessages(MPI_Comm handle, int tag) : handle_(handle), tag_(tag) {}
  PendingMessages(const PendingMessages&) = delete;
  PendingMessages& operator=(const PendingMessages&) = delete;

  /// After a failure, no receive may be left to write into memory that is about to be freed.
  ~PendingMessages() {
    for (Request& transfer : transfers_) {
      if (transfer.request == MPI_REQUEST_NULL) continue;
      if (transfer.incoming) {
        MPI_Cancel(&transfer.request);
        MPI_Wait(&transfer.request, MPI_STATUS_IGNORE);
      } else {
        MPI_Request_free(&transfer.request);
      }
    }
  }

  void receive(std::span<std::byte> room, int source) {
    for_each_message(room, [&](std::byte* part, int bytes) {
      transfers_.push_back({.incoming = true, .peer = source, .bytes = bytes});
      check_mpi("MPI_Irecv", MPI_Irecv(part, bytes, MPI_BYTE, source, tag_, handle_,
                                       &transfers_.back().request));
    });
  }

  void send(std::span<const std::byte> data, int target) {
    for_each_message(data, [&](const std::byte* part, int bytes) {
      transfers_.push_back({.incoming = false, .peer = target, .bytes = bytes});
      check_mpi("MPI_Isend", MPI_Isend(part, bytes, MPI_BYTE, target, tag_, handle_,
                                       &transfers_.back().request));
    });
  }

  /// Waits for all before it judges any, so that a bad message leaves no other under way.
  void finish() {
    for (Request& transfer : transfers_)
      transfer.code = MPI_Wait(&transfer.request, &transfer.status);
    for (const Request& transfer : transfers_) {
      check_mpi("MPI_Wait", transfer.code);
      if (!transfer.incoming || received_bytes(transfer.status) == transfer.bytes) continue;
      throw RunError(message("rank ", transfer.peer, " sent ", received_bytes(transfer.status),
                             " bytes in place of ", transfer.bytes,
                             ": every rank must make the same calls in the same order"));
    }
  }

 private:
  struct Request {
    bool incoming;
    int peer;
    int bytes;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Status status{};
    int code = MPI_SUCCESS;
  };

  MPI_Comm handle_;
  int tag_;
  std::vector<Request> transfers_;
};

}  // namespace vortlet::detail
