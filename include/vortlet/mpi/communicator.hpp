#pragma once

// The team of ranks.

#include <mpi.h>

#include <concepts>
#include <span>

#include "vortlet/mpi/detail/channel.hpp"
#include "vortlet/mpi/detail/funnel.hpp"
#include "vortlet/mpi/detail/together.hpp"

namespace vortlet::mpi {

/// The ranks that share a cloud: the Team policy under MPI. It talks on a private duplicate of the
/// communicator, from the calling thread only. Making one is collective; copies share it.
class Communicator {
 public:
  Communicator() : Communicator(MPI_COMM_WORLD) {}
  Communicator(MPI_Comm communicator) : channel_(communicator) {}

  [[nodiscard]] int rank() const { return channel_.rank(); }
  [[nodiscard]] int size() const { return channel_.size(); }
  [[nodiscard]] const Traffic& traffic() const { return channel_.traffic(); }

  /// Replaces each value by its sum over all ranks.
  void sum(std::span<double> values) const { channel_.sum(values); }

  [[nodiscard]] double max(double value) const { return channel_.max(value); }

  /// Runs work that does not communicate. If it throws on any rank, every rank throws the
  /// exception of the lowest such rank. One of a type that is not the library's becomes a RunError.
  template <std::invocable Work>
  void together(Work work) const {
    detail::together(channel_, work);
  }

  /// Calls sink on rank 0 with the values of each rank in turn, a bounded piece at a time.
  template <std::semiregular Value, std::invocable<std::span<const Value>> Sink>
  void funnel(std::span<const Value> values, Sink sink) const {
    detail::funnel(channel_, values, sink);
  }

  /// The library's own parts take a communicator as the channel that it is a front for.
  operator const detail::Channel&() const { return channel_; }

 private:
  detail::Channel channel_;
};

}  // namespace vortlet::mpi
