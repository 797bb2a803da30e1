#pragma once

// An opt-in solver for Imex. It needs hypre: link vortlet::hypre.

#include "vortlet/core/detail/suspend_macros.inc"

#include <HYPRE.h>
#include <HYPRE_IJ_mv.h>
#include <HYPRE_parcsr_ls.h>
#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <memory>
#include <numeric>
#include <string_view>
#include <type_traits>
#include <vector>

#include "vortlet/core/errors.hpp"
#include "vortlet/time/linear_solver.hpp"

namespace vortlet {
namespace detail {

/// hypre's flags linger into every later call, so none is left set. The integrator judges
/// convergence itself.
inline void check_hypre(HYPRE_Int flags) {
  if (flags == 0) return;
  HYPRE_ClearAllErrors();
  if (flags == HYPRE_ERROR_CONV) return;
  std::array<char, 256> reason{};
  HYPRE_DescribeError(flags, reason.data());
  throw RunError(message("hypre failed with code ", flags, ": ", std::string_view(reason.data())));
}

/// Outside its lifetime MPI aborts the program.
inline void require_mpi_for_hypre() {
  int started = 0, ended = 0;
  if (MPI_Initialized(&started) != MPI_SUCCESS || started == 0)
    throw ParameterError("BoomerAmg needs MPI: call MPI_Init and HYPRE_Init first");
  if (MPI_Finalized(&ended) != MPI_SUCCESS || ended != 0)
    throw ParameterError("BoomerAmg needs MPI: make this call before MPI_Finalize");
}

inline constexpr HYPRE_Int gmres_restart = 20;

/// Whatever Eigen can index, hypre can. But it keeps all of GMRES's vectors in one array.
inline void require_rows_fit_hypre(Eigen::Index rows) {
  static_assert(sizeof(HYPRE_Int) >= sizeof(Eigen::SparseMatrix<double>::StorageIndex));
  constexpr HYPRE_Int most = std::numeric_limits<HYPRE_Int>::max() / (gmres_restart + 1);
  if (rows <= most) return;
  throw RunError(message("the system has ", rows, " rows, but this hypre's integers allow only ",
                         most, ": use BiCgStab, or a hypre built with --enable-bigint"));
}

/// hypre's GPU builds work on the device by default. While this lives, they work on the host.
class HypreOnHost {
 public:
  HypreOnHost(const HypreOnHost&) = delete;
  HypreOnHost& operator=(const HypreOnHost&) = delete;

#if HYPRE_RELEASE_NUMBER >= 22600
  HypreOnHost() {
    check_hypre(HYPRE_GetMemoryLocation(&memory_));
    check_hypre(HYPRE_GetExecutionPolicy(&execution_));
    check_hypre(HYPRE_SetMemoryLocation(HYPRE_MEMORY_HOST));
    check_hypre(HYPRE_SetExecutionPolicy(HYPRE_EXEC_HOST));
  }
  ~HypreOnHost() {
    HYPRE_SetMemoryLocation(memory_);
    HYPRE_SetExecutionPolicy(execution_);
  }

 private:
  HYPRE_MemoryLocation memory_ = HYPRE_MEMORY_HOST;
  HYPRE_ExecutionPolicy execution_ = HYPRE_EXEC_HOST;
#else
  // The caller's settings could not be read back, so only the system itself is put on the host.
  HypreOnHost() {}
#endif
};

template <auto destroy>
struct HypreDeleter {
  void operator()(auto* handle) const { destroy(handle); }
};

template <class Handle, auto destroy>
requires std::is_pointer_v<Handle>
using HypreOwner = std::unique_ptr<std::remove_pointer_t<Handle>, HypreDeleter<destroy>>;

/// A linear system in hypre's own storage, on this process alone.
class HypreSystem {
 public:
  HypreSystem(const LinearSystem& system, const Eigen::VectorXd& guess)
      : size_(static_cast<HYPRE_Int>(system.rhs.size())), rows_(static_cast<std::size_t>(size_)) {
    std::iota(rows_.begin(), rows_.end(), 0);
    std::vector<HYPRE_Int> lengths;
    std::vector<HYPRE_BigInt> columns;
    std::vector<double> values;
    for (Eigen::Index row = 0; row < size_; ++row) {
      lengths.push_back(0);
      for (std::remove_cvref_t<decltype(system.matrix)>::InnerIterator entry(system.matrix, row);
           entry; ++entry) {
        columns.push_back(entry.index());
        values.push_back(entry.value());
        ++lengths.back();
      }
    }
    HYPRE_IJMatrix matrix = nullptr;
    check_hypre(HYPRE_IJMatrixCreate(MPI_COMM_SELF, 0, size_ - 1, 0, size_ - 1, &matrix));
    matrix_.reset(matrix);
    const std::vector<HYPRE_Int> none_elsewhere(lengths.size());
    check_hypre(HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR));
    check_hypre(HYPRE_IJMatrixSetDiagOffdSizes(matrix, lengths.data(), none_elsewhere.data()));
    check_hypre(HYPRE_IJMatrixInitialize_v2(matrix, HYPRE_MEMORY_HOST));
    check_hypre(HYPRE_IJMatrixSetValues(matrix, size_, lengths.data(), rows_.data(), columns.data(),
                                        values.data()));
    check_hypre(HYPRE_IJMatrixAssemble(matrix));
    rhs_ = copy_of(system.rhs);
    solution_ = copy_of(guess);
  }

  [[nodiscard]] HYPRE_ParCSRMatrix matrix() const {
    void* object = nullptr;
    check_hypre(HYPRE_IJMatrixGetObject(matrix_.get(), &object));
    return static_cast<HYPRE_ParCSRMatrix>(object);
  }
  [[nodiscard]] HYPRE_ParVector rhs() const { return object_of(rhs_); }
  [[nodiscard]] HYPRE_ParVector solution() const { return object_of(solution_); }

  void read_solution(Eigen::VectorXd& x) const {
    check_hypre(HYPRE_IJVectorGetValues(solution_.get(), size_, rows_.data(), x.data()));
  }

 private:
  using Vector = HypreOwner<HYPRE_IJVector, HYPRE_IJVectorDestroy>;

  [[nodiscard]] Vector copy_of(const Eigen::VectorXd& values) const {
    HYPRE_IJVector vector = nullptr;
    check_hypre(HYPRE_IJVectorCreate(MPI_COMM_SELF, 0, size_ - 1, &vector));
    Vector owner(vector);
    check_hypre(HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR));
    check_hypre(HYPRE_IJVectorInitialize_v2(vector, HYPRE_MEMORY_HOST));
    check_hypre(HYPRE_IJVectorSetValues(vector, size_, rows_.data(), values.data()));
    check_hypre(HYPRE_IJVectorAssemble(vector));
    return owner;
  }

  static HYPRE_ParVector object_of(const Vector& vector) {
    void* object = nullptr;
    check_hypre(HYPRE_IJVectorGetObject(vector.get(), &object));
    return static_cast<HYPRE_ParVector>(object);
  }

  HYPRE_Int size_;
  std::vector<HYPRE_BigInt> rows_;
  HypreOwner<HYPRE_IJMatrix, HYPRE_IJMatrixDestroy> matrix_;
  Vector rhs_, solution_;
};

}  // namespace detail

/// hypre's GMRES, preconditioned with a cycle of BoomerAMG. Call MPI_Init and HYPRE_Init first.
struct BoomerAmg {
  std::size_t solve(const LinearSystem& system, Eigen::VectorXd& x) const {
    using detail::check_hypre;
    detail::require_mpi_for_hypre();
    detail::require_matching_sizes(system, x);
    detail::require_rows_fit_hypre(system.matrix.rows());
    if (system.rhs.isZero(0)) {
      x.setZero();
      return 0;
    }
    HYPRE_ClearAllErrors();  // A flag from the caller's own use of hypre would pass for ours.
    const detail::HypreOnHost on_host;
    const detail::HypreSystem stored(system, x);

    HYPRE_Solver multigrid = nullptr;
    check_hypre(HYPRE_BoomerAMGCreate(&multigrid));
    const detail::HypreOwner<HYPRE_Solver, HYPRE_BoomerAMGDestroy> multigrid_owner(multigrid);
    check_hypre(HYPRE_BoomerAMGSetTol(multigrid, 0));
    check_hypre(HYPRE_BoomerAMGSetMaxIter(multigrid, 1));

    HYPRE_Solver gmres = nullptr;
    check_hypre(HYPRE_ParCSRGMRESCreate(MPI_COMM_SELF, &gmres));
    const detail::HypreOwner<HYPRE_Solver, HYPRE_ParCSRGMRESDestroy> gmres_owner(gmres);
    check_hypre(HYPRE_ParCSRGMRESSetKDim(gmres, detail::gmres_restart));
    check_hypre(HYPRE_ParCSRGMRESSetTol(gmres, system.tolerance));
    check_hypre(HYPRE_ParCSRGMRESSetMaxIter(
        gmres, static_cast<HYPRE_Int>(std::min<std::size_t>(system.max_iterations, 1'000'000))));
    check_hypre(
        HYPRE_ParCSRGMRESSetPrecond(gmres, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, multigrid));
    check_hypre(HYPRE_ParCSRGMRESSetup(gmres, stored.matrix(), stored.rhs(), stored.solution()));
    check_hypre(HYPRE_ParCSRGMRESSolve(gmres, stored.matrix(), stored.rhs(), stored.solution()));

    HYPRE_Int iterations = 0;
    check_hypre(HYPRE_ParCSRGMRESGetNumIterations(gmres, &iterations));
    stored.read_solution(x);
    return static_cast<std::size_t>(iterations);
  }
};

}  // namespace vortlet

#include "vortlet/core/detail/restore_macros.inc"
