#pragma once

// Turns MPI's failures into errors.

#include <mpi.h>

#include <array>
#include <string_view>

#include "vortlet/core/errors.hpp"

namespace vortlet::detail {

/// A communicator whose handler is MPI_ERRORS_RETURN reports failure by the code alone.
inline void check_mpi(std::string_view call, int code) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING + 1> reason{};
  int length = 0;
  if (MPI_Error_string(code, reason.data(), &length) != MPI_SUCCESS) reason = {};
  throw RunError(message(call, " failed with code ", code, ": ", std::string_view(reason.data())));
}

inline bool mpi_has_ended() noexcept {
  int ended = 0;
  return MPI_Finalized(&ended) != MPI_SUCCESS || ended != 0;
}

/// Outside its lifetime MPI aborts the program, whatever the error handler.
inline void require_mpi_running() {
  int started = 0;
  check_mpi("MPI_Initialized", MPI_Initialized(&started));
  if (started == 0) throw ParameterError("MPI is not initialised: call MPI_Init_thread first");
  if (mpi_has_ended()) throw ParameterError("MPI has ended: make this call before MPI_Finalize");
}

inline int received_bytes(const MPI_Status& status) {
  int bytes = 0;
  check_mpi("MPI_Get_count", MPI_Get_count(&status, MPI_BYTE, &bytes));
  return bytes;
}

}  // namespace vortlet::detail
