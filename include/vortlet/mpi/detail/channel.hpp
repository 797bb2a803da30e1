#pragma once

// Every call that the library makes on a communicator.

#include <mpi.h>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "vortlet/mpi/detail/status.hpp"
#include "vortlet/mpi/detail/transfers.hpp"
#include "vortlet/mpi/traffic.hpp"

namespace vortlet::detail {

/// A private duplicate of a communicator, and the calls on it. Each throws if MPI fails or has
/// ended. Copies share the duplicate.
class Channel {
 public:
  explicit Channel(MPI_Comm given) : shared_(std::make_shared<Shared>()) {
    require_mpi_running();
    if (given == MPI_COMM_NULL) throw ParameterError("the communicator is MPI_COMM_NULL");
    int joins_two_groups = 0;
    check_mpi("MPI_Comm_test_inter", MPI_Comm_test_inter(given, &joins_two_groups));
    if (joins_two_groups != 0)
      throw ParameterError("the communicator joins two groups: use MPI_Intercomm_merge first");
    MPI_Comm duplicate = MPI_COMM_NULL;
    check_mpi("MPI_Comm_dup", MPI_Comm_dup(given, &duplicate));
    shared_->handle = duplicate;
    check_mpi("MPI_Comm_rank", MPI_Comm_rank(duplicate, &shared_->rank));
    check_mpi("MPI_Comm_size", MPI_Comm_size(duplicate, &shared_->size));
  }

  [[nodiscard]] int rank() const { return shared_->rank; }
  [[nodiscard]] int size() const { return shared_->size; }
  [[nodiscard]] const mpi::Traffic& traffic() const { return shared_->traffic; }

  [[nodiscard]] MPI_Comm handle() const {
    require_mpi_running();
    return shared_->handle;
  }

  void sum(std::span<double> values) const { reduce(values, MPI_SUM); }

  [[nodiscard]] double max(double value) const {
    reduce({&value, 1}, MPI_MAX);
    return value;
  }

  void broadcast(std::span<char> text, int source) const {
    for_each_message(text, [&](char* part, int count) {
      check_mpi("MPI_Bcast", MPI_Bcast(part, count, MPI_CHAR, source, handle()));
    });
  }

  /// Sends entry r to rank r, and replaces it by that rank's entry for this one.
  void all_to_all(std::span<std::uint64_t> entries) const {
    ++shared_->traffic.collectives;
    check_mpi("MPI_Alltoall", MPI_Alltoall(MPI_IN_PLACE, 1, MPI_UINT64_T, entries.data(), 1,
                                           MPI_UINT64_T, handle()));
  }

  /// Sends entry_for(rank) to each partner, and returns theirs.
  template <Callable<std::size_t> EntryFor>
  [[nodiscard]] std::vector<std::uint64_t> neighbour_all_to_all(
      std::span<const std::size_t> partners, EntryFor entry_for) const {
    std::vector<std::uint64_t> own(partners.size()), theirs(partners.size());
    PendingMessages transfers(handle(), parcel_tag);
    for (std::size_t k = 0; k < partners.size(); ++k) {
      own[k] = entry_for(partners[k]);
      transfers.receive(std::as_writable_bytes(std::span(&theirs[k], 1)),
                        static_cast<int>(partners[k]));
      transfers.send(std::as_bytes(std::span(&own[k], 1)), static_cast<int>(partners[k]));
    }
    shared_->traffic.bytes += partners.size() * sizeof(std::uint64_t);
    shared_->traffic.messages += partners.size();
    transfers.finish();
    return theirs;
  }

  /// `all` becomes the values of each rank in turn. All have as many.
  template <Plain Value>
  void gather(std::span<const Value> own, std::span<Value> all) const {
    ++shared_->traffic.collectives;
    const auto bytes = static_cast<int>(own.size_bytes());
    check_mpi("MPI_Allgather",
              MPI_Allgather(own.data(), bytes, MPI_BYTE, all.data(), bytes, MPI_BYTE, handle()));
  }

  /// Sends out[r] to rank r, and fills in[r], which has its size already, from that rank.
  template <Plain Value>
  void exchange(const std::vector<std::vector<Value>>& out,
                std::vector<std::vector<Value>>& in) const {
    PendingMessages transfers(handle(), parcel_tag);
    for (std::size_t rank = 0; rank < in.size(); ++rank)
      transfers.receive(std::as_writable_bytes(std::span(in[rank])), static_cast<int>(rank));
    for (std::size_t rank = 0; rank < out.size(); ++rank) {
      transfers.send(std::as_bytes(std::span(out[rank])), static_cast<int>(rank));
      shared_->traffic.bytes += out[rank].size() * sizeof(Value);
      shared_->traffic.messages += !out[rank].empty();
    }
    transfers.finish();
  }

  /// Returns once the receiver has started on it, so that pieces do not pile up there.
  template <std::semiregular Value>
  void send_piece(std::span<const Value> piece, int target) const {
    check_mpi("MPI_Ssend", MPI_Ssend(piece.data(), static_cast<int>(piece.size_bytes()), MPI_BYTE,
                                     target, piece_tag, handle()));
  }

  /// Returns the part of `room` that the piece filled.
  template <std::semiregular Value>
  [[nodiscard]] std::span<Value> receive_piece(std::span<Value> room, int source) const {
    MPI_Status status;
    check_mpi("MPI_Recv", MPI_Recv(room.data(), static_cast<int>(room.size_bytes()), MPI_BYTE,
                                   source, piece_tag, handle(), &status));
    const auto bytes = static_cast<std::size_t>(received_bytes(status));
    if (bytes % sizeof(Value) == 0) return room.first(bytes / sizeof(Value));
    throw RunError(
        message("rank ", source, " sent ", bytes, " bytes, but each value has ", sizeof(Value)));
  }

 private:
  static constexpr int piece_tag = 0;
  static constexpr int parcel_tag = 1;

  struct Shared {
    Shared() = default;
    Shared(const Shared&) = delete;
    Shared& operator=(const Shared&) = delete;
    ~Shared() {
      if (handle != MPI_COMM_NULL && !mpi_has_ended()) MPI_Comm_free(&handle);
    }

    MPI_Comm handle = MPI_COMM_NULL;
    int rank = 0;
    int size = 1;
    mpi::Traffic traffic;
  };

  VORTLET_NOINLINE void reduce(std::span<double> values, MPI_Op operation) const {
    const MPI_Comm all = handle();
    ++shared_->traffic.collectives;
    for_each_message(values, [&](double* part, int count) {
      check_mpi("MPI_Allreduce",
                MPI_Allreduce(MPI_IN_PLACE, part, count, MPI_DOUBLE, operation, all));
    });
  }

  std::shared_ptr<Shared> shared_;
};

}  // namespace vortlet::detail
