#pragma once

#include <mpi.h>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "vortlet/core/errors.hpp"
#include "vortlet/core/internals.hpp"

namespace vortlet::mpi {

/// What one rank has sent.
struct Traffic {
  std::size_t bytes = 0;        ///< In point-to-point messages.
  std::size_t messages = 0;     ///< Point-to-point.
  std::size_t collectives = 0;  ///< Reductions and gathers of small headers.
};

/// The ranks that share a cloud: the Team policy under MPI. It talks on a private duplicate of the
/// communicator, from the calling thread only. Making one is collective; copies share it.
class Communicator {
 public:
  Communicator() : Communicator(MPI_COMM_WORLD) {}
  Communicator(MPI_Comm communicator) : shared_(std::make_shared<Shared>(communicator)) {}

  [[nodiscard]] int rank() const { return shared_->rank; }
  [[nodiscard]] int size() const { return shared_->size; }
  [[nodiscard]] const Traffic& traffic() const { return shared_->traffic; }

  /// Replaces each value by its sum over all ranks.
  void sum(std::span<double> values) const { reduce(values, MPI_SUM); }

  [[nodiscard]] double max(double value) const {
    reduce({&value, 1}, MPI_MAX);
    return value;
  }

  /// Runs work that does not communicate. If it throws on any rank, every rank throws the
  /// exception of the lowest such rank. One of a type that is not the library's becomes a RunError.
  template <std::invocable Work>
  void together(Work work) const {
    std::exception_ptr error;
    try {
      work();
    } catch (...) {
      error = std::current_exception();
    }
    const int first_failed = size() - static_cast<int>(max(error ? size() - rank() : 0));
    if (first_failed < size()) throw_everywhere(error, first_failed);
  }

  /// Calls sink on rank 0 with the values of each rank in turn, a bounded piece at a time.
  template <std::semiregular Value, std::invocable<std::span<const Value>> Sink>
  void funnel(std::span<const Value> values, Sink sink) const;

 private:
  friend struct detail::Internals;

  struct Shared {
    explicit Shared(MPI_Comm given) {
      int started = 0;
      MPI_Initialized(&started);
      if (started == 0) throw ParameterError("MPI is not initialised: call MPI_Init_thread first");
      if (given == MPI_COMM_NULL) throw ParameterError("the communicator is MPI_COMM_NULL");
      MPI_Comm_dup(given, &handle);
      MPI_Comm_rank(handle, &rank);
      MPI_Comm_size(handle, &size);
    }
    Shared(const Shared&) = delete;
    Shared& operator=(const Shared&) = delete;
    ~Shared() {
      int ended = 0;
      MPI_Finalized(&ended);
      if (ended == 0) MPI_Comm_free(&handle);
    }

    MPI_Comm handle = MPI_COMM_NULL;
    int rank = 0;
    int size = 1;
    Traffic traffic;
  };

  void reduce(std::span<double> values, MPI_Op operation) const {
    ++shared_->traffic.collectives;
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE,
                  operation, shared_->handle);
  }

  /// A letter for the exception's type, then its message.
  [[nodiscard]] std::string describe(const std::exception_ptr& error) const {
    const std::string place = size() > 1 ? detail::message("on rank ", rank(), ": ") : "";
    try {
      std::rethrow_exception(error);
    } catch (const ParameterError& known) {
      return "A" + place + known.what();
    } catch (const ParticleError& known) {
      return "P" + place + known.what();
    } catch (const FileError& known) {
      return "F" + place + known.what();
    } catch (const std::exception& other) {
      return "R" + place + other.what();
    } catch (...) {
      return "R" + place + "an exception of unknown type";
    }
  }

  [[noreturn]] void throw_everywhere(const std::exception_ptr& error, int source) const {
    std::string text = rank() == source ? describe(error) : "";
    text.resize(static_cast<std::size_t>(max(static_cast<double>(text.size()))));
    MPI_Bcast(text.data(), static_cast<int>(text.size()), MPI_CHAR, source, shared_->handle);
    if (text[0] == 'A') throw ParameterError(text.substr(1));
    if (text[0] == 'P') throw ParticleError(text.substr(1));
    if (text[0] == 'F') throw FileError(text.substr(1));
    throw RunError(text.substr(1));
  }

  std::shared_ptr<Shared> shared_;
};

template <std::semiregular Value, std::invocable<std::span<const Value>> Sink>
void Communicator::funnel(std::span<const Value> values, Sink sink) const {
  constexpr std::size_t piece = 4096;
  // After a failure rank 0 still takes every piece, so that no sender is left waiting.
  std::exception_ptr error;
  const auto deliver = [&](std::span<const Value> part) {
    try {
      if (!error) sink(part);
    } catch (...) {
      error = std::current_exception();
    }
  };
  if (rank() == 0) deliver(values);
  for (int source = 1; source < size() && rank() == 0; ++source) {
    std::vector<Value> part(piece);
    while (part.size() == piece) {
      MPI_Status status;
      MPI_Recv(part.data(), piece * sizeof(Value), MPI_BYTE, source, 0, shared_->handle, &status);
      int bytes = 0;
      MPI_Get_count(&status, MPI_BYTE, &bytes);
      part.resize(static_cast<std::size_t>(bytes) / sizeof(Value));
      deliver(part);
    }
  }
  for (std::size_t at = 0; at <= values.size() && rank() > 0; at += piece) {
    const std::size_t bytes = std::min(piece, values.size() - at) * sizeof(Value);
    // A synchronous send keeps the pieces from piling up on rank 0.
    MPI_Ssend(values.data() + at, static_cast<int>(bytes), MPI_BYTE, 0, 0, shared_->handle);
  }
  together([&] {
    if (error) std::rethrow_exception(error);
  });
}

}  // namespace vortlet::mpi
