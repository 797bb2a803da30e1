#pragma once

// Streams the values of all ranks through rank 0.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <exception>
#include <span>
#include <vector>

#include "vortlet/mpi/detail/together.hpp"

namespace vortlet::detail {

/// Calls sink on rank 0 with the values of each rank in turn. A piece that is not full ends a turn.
template <std::semiregular Value, Callable<std::span<const Value>> Sink>
void funnel(const Channel& channel, std::span<const Value> values, Sink& sink) {
  constexpr std::size_t full = 4096;
  require_mpi_running();
  if (channel.rank() > 0) {
    for (std::size_t at = 0; at <= values.size(); at += full)
      channel.send_piece(values.subspan(at, std::min(full, values.size() - at)), 0);
    return share_failure(channel, nullptr);
  }
  // After a failure rank 0 still takes every piece, so that no sender is left waiting.
  std::exception_ptr error = failure_of([&] { sink(values); });
  std::vector<Value> room(channel.size() > 1 ? full : 0);
  for (int source = 1; source < channel.size(); ++source) {
    for (bool more = true; more;) {
      more = false;
      const std::exception_ptr failure = failure_of([&] {
        const std::span<const Value> piece = channel.receive_piece(std::span(room), source);
        more = piece.size() == full;
        if (!error) sink(piece);
      });
      if (!error) error = failure;
    }
  }
  share_failure(channel, error);
}

}  // namespace vortlet::detail
