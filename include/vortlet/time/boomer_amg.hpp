#pragma once

// An opt-in solver for Imex. It needs hypre: link vortlet::hypre.

#include <HYPRE.h>
#include <HYPRE_IJ_mv.h>
#include <HYPRE_parcsr_ls.h>
#include <mpi.h>

#include <cstddef>
#include <memory>
#include <numeric>
#include <type_traits>
#include <vector>

#include "vortlet/core/errors.hpp"
#include "vortlet/time/linear_solver.hpp"

namespace vortlet {
namespace detail {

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
    HYPRE_IJMatrixCreate(MPI_COMM_SELF, 0, size_ - 1, 0, size_ - 1, &matrix);
    matrix_.reset(matrix);
    const std::vector<HYPRE_Int> none_elsewhere(lengths.size());
    HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
    HYPRE_IJMatrixSetDiagOffdSizes(matrix, lengths.data(), none_elsewhere.data());
    HYPRE_IJMatrixInitialize(matrix);
    HYPRE_IJMatrixSetValues(matrix, size_, lengths.data(), rows_.data(), columns.data(),
                            values.data());
    HYPRE_IJMatrixAssemble(matrix);
    rhs_ = copy_of(system.rhs);
    solution_ = copy_of(guess);
  }

  [[nodiscard]] HYPRE_ParCSRMatrix matrix() const {
    void* object = nullptr;
    HYPRE_IJMatrixGetObject(matrix_.get(), &object);
    return static_cast<HYPRE_ParCSRMatrix>(object);
  }
  [[nodiscard]] HYPRE_ParVector rhs() const { return object_of(rhs_); }
  [[nodiscard]] HYPRE_ParVector solution() const { return object_of(solution_); }

  void read_solution(Eigen::VectorXd& x) const {
    HYPRE_IJVectorGetValues(solution_.get(), size_, rows_.data(), x.data());
  }

 private:
  using Vector = HypreOwner<HYPRE_IJVector, HYPRE_IJVectorDestroy>;

  [[nodiscard]] Vector copy_of(const Eigen::VectorXd& values) const {
    HYPRE_IJVector vector = nullptr;
    HYPRE_IJVectorCreate(MPI_COMM_SELF, 0, size_ - 1, &vector);
    HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector);
    HYPRE_IJVectorSetValues(vector, size_, rows_.data(), values.data());
    HYPRE_IJVectorAssemble(vector);
    return Vector(vector);
  }

  static HYPRE_ParVector object_of(const Vector& vector) {
    void* object = nullptr;
    HYPRE_IJVectorGetObject(vector.get(), &object);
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
    int started = 0;
    MPI_Initialized(&started);
    if (started == 0)
      throw ParameterError("BoomerAmg needs MPI: call MPI_Init and HYPRE_Init first");
    const detail::HypreSystem stored(system, x);

    HYPRE_Solver multigrid = nullptr;
    HYPRE_BoomerAMGCreate(&multigrid);
    const detail::HypreOwner<HYPRE_Solver, HYPRE_BoomerAMGDestroy> multigrid_owner(multigrid);
    HYPRE_BoomerAMGSetTol(multigrid, 0);
    HYPRE_BoomerAMGSetMaxIter(multigrid, 1);

    HYPRE_Solver gmres = nullptr;
    HYPRE_ParCSRGMRESCreate(MPI_COMM_SELF, &gmres);
    const detail::HypreOwner<HYPRE_Solver, HYPRE_ParCSRGMRESDestroy> gmres_owner(gmres);
    HYPRE_ParCSRGMRESSetKDim(gmres, 20);
    HYPRE_ParCSRGMRESSetTol(gmres, system.tolerance);
    HYPRE_ParCSRGMRESSetMaxIter(
        gmres, static_cast<HYPRE_Int>(std::min<std::size_t>(system.max_iterations, 1'000'000)));
    HYPRE_ParCSRGMRESSetPrecond(gmres, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, multigrid);
    HYPRE_ParCSRGMRESSetup(gmres, stored.matrix(), stored.rhs(), stored.solution());
    HYPRE_ParCSRGMRESSolve(gmres, stored.matrix(), stored.rhs(), stored.solution());
    // The integrator judges convergence, and hypre's flag would linger into later solves.
    HYPRE_ClearError(HYPRE_ERROR_CONV);

    HYPRE_Int iterations = 0;
    HYPRE_ParCSRGMRESGetNumIterations(gmres, &iterations);
    stored.read_solution(x);
    return static_cast<std::size_t>(iterations);
  }
};

}  // namespace vortlet
