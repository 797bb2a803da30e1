#pragma once

// The FMM on a cloud that is spread over ranks.

#include <span>
#include <type_traits>
#include <vector>

#include "vortlet/mpi/detail/halo.hpp"
#include "vortlet/mpi/detail/tree_exchange.hpp"
#include "vortlet/simulation/detail/velocity_part.hpp"
#include "vortlet/velocity/detail/fmm/fmm_engine.hpp"
#include "vortlet/velocity/detail/vorticity.hpp"

namespace vortlet::detail {

template <KernelPolicy Kernel>
class DistributedFmm {
 public:
  DistributedFmm(const VelocityParameters& parameters, const mpi::Communicator& team)
      : parameters_(parameters),
        team_(team),
        engine_(parameters),
        exchange_(team, parameters.period) {}

  template <Real T>
  void evaluate(const Cloud<T>& sources, std::span<const T> x, std::span<const T> y, std::span<T> u,
                std::span<T> v) {
    const Targets<T> targets{x, y, u, v};
    team_.together([&] { targets.require_valid_with(sources); });
    sum(sources, {&targets, 1}, nullptr);
  }

  /// It trusts its input, and all the sets share one tree of the sources.
  template <Real T>
  VORTLET_NOINLINE void sum(const Cloud<T>& sources, std::type_identity_t<TargetSets<T>> sets,
                            const Grading* grading) {
    const double largest = team_.max(largest_gamma(sources));
    engine_.fit_images(sources, team_);
    for (const Targets<T>& targets : sets) {
      const Tree* tree = nullptr;
      team_.together([&] {
        if (&targets == sets.data()) engine_.build(sources, largest, grading);
        engine_.forest().drop_remote_trees();
        tree = engine_.tree_of(targets, sources);
      });
      exchange_.complete(engine_.accuracy(), engine_.grading(), tree, engine_.forest());
      team_.together([&] {
        if (tree) engine_.evaluate(*tree, targets);
      });
    }
  }

  [[nodiscard]] const VelocityParameters& parameters() const { return parameters_; }
  [[nodiscard]] const mpi::Communicator& team() const { return team_; }

  template <Real T>
  requires BlobKernel<Kernel>
  [[nodiscard]] std::vector<T> vorticity_at(const Cloud<T>& sources,
                                            std::span<const Point<T>> points) const {
    return BlobSum<Kernel, T, mpi::Communicator>::at(sources, points, parameters_, team_, {});
  }

 private:
  VelocityParameters parameters_;
  mpi::Communicator team_;
  FmmEngine<Kernel> engine_;
  TreeExchange<mpi::Communicator> exchange_;
};

template <KernelPolicy Kernel, Real T, bool Graded>
class VelocityPart<DistributedFmm<Kernel>, T, mpi::Communicator, Graded>
    : public KernelVelocityPart<Kernel, T, mpi::Communicator,
                                DistributedFmm<KernelFor<Kernel, Graded>>> {
  using VelocityPart::KernelVelocityPart::KernelVelocityPart;
};

}  // namespace vortlet::detail
