#pragma once

// A velocity policy as a simulation uses it: on particles that are checked already, and for
// several sets of points at once.

#include <concepts>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "vortlet/velocity/fmm.hpp"

namespace vortlet::detail {

/// One of the library's own sums of a kernel.
template <KernelPolicy Kernel, std::move_constructible Sum>
class KernelInduction {
 public:
  /// The blobs of the fields that are not the velocity.
  using Blob = std::conditional_t<BlobKernel<Kernel>, Kernel, Gaussian<>>;

  KernelInduction(const VelocityParameters& parameters, Sum sum)
      : parameters_(parameters), sum_(std::move(sum)) {}

  void regrade(const SharedGrading& grading) {
    grading_ = grading;
    sum_.regrade(grading);
  }

  template <Real T>
  void sum(const Cloud<T>& sources, TargetSets<T> sets, const TeamPolicy auto& /*team*/) {
    sum_.sum(sources, sets);
  }

  template <Real T, TeamPolicy Team>
  [[nodiscard]] std::vector<T> vorticity_at(const Cloud<T>& sources,
                                            std::span<const Point<T>> points,
                                            const VelocityParameters& fallback,
                                            const Team& team) const {
    return detail::vorticity_at<Blob>(sources, points, blobs(fallback), team, grading_);
  }

  [[nodiscard]] const VelocityParameters& blobs(const VelocityParameters& fallback) const {
    return BlobKernel<Kernel> ? parameters_ : fallback;
  }

  /// Velocities may jump by this share of the fastest when a tree changes its shape.
  [[nodiscard]] double noise() const { return parameters_.tolerance; }
  /// Sources within about this distance of each other are summed pair by pair.
  [[nodiscard]] double core_radius() const {
    return Kernel::smoothed ? parameters_.core_radius : 0;
  }

  [[nodiscard]] VORTLET_COLD std::string describe() const {
    if constexpr (BlobKernel<Kernel>) {
      // A Gaussian blob's peak is half its order.
      return message("blobs of order ", 2 * Kernel::vorticity(0), " and radius ", core_radius());
    }
    return Kernel::smoothed ? message("blobs of radius ", core_radius()) : "point vortices";
  }

 private:
  VelocityParameters parameters_;
  Sum sum_;
  SharedGrading grading_;
};

/// Any other policy, through its public evaluate.
template <std::move_constructible Velocity>
class OwnInduction {
 public:
  using Blob = Gaussian<>;

  explicit OwnInduction(Velocity velocity) : velocity_(std::move(velocity)) {}

  /// The policy is not told: its blobs are its own affair.
  void regrade(const SharedGrading& grading) { grading_ = grading; }

  /// If the policy throws on one member of the team, it throws on all.
  template <Real T>
  void sum(const Cloud<T>& sources, TargetSets<T> sets, const TeamPolicy auto& team) {
    for (const Targets<T>& set : sets)
      team.together([&] { velocity_.evaluate(sources, set.x, set.y, set.u, set.v); });
  }

  template <Real T, TeamPolicy Team>
  [[nodiscard]] std::vector<T> vorticity_at(const Cloud<T>& sources,
                                            std::span<const Point<T>> points,
                                            const VelocityParameters& fallback, const Team& team) {
    if constexpr (requires { velocity_.vorticity_at(sources, points); }) {
      std::vector<T> values;
      team.together([&] { values = velocity_.vorticity_at(sources, points); });
      return values;
    } else {
      return detail::vorticity_at<Gaussian<>>(sources, points, fallback, team, grading_);
    }
  }

  [[nodiscard]] const VelocityParameters& blobs(const VelocityParameters& fallback) const {
    return fallback;
  }

  /// It may well wrap a fast sum.
  [[nodiscard]] double noise() const { return 1e-4; }
  [[nodiscard]] double core_radius() const { return 0; }
  [[nodiscard]] std::string describe() const {
    return std::same_as<Velocity, NoConvection> ? "none" : "the program's own";
  }

 private:
  Velocity velocity_;
  SharedGrading grading_;
};

/// The second argument says whether the spacing may vary.
template <std::move_constructible Velocity, bool Graded>
auto induction_of(Velocity velocity, std::bool_constant<Graded> /*graded*/) {
  return OwnInduction<Velocity>(std::move(velocity));
}

template <KernelPolicy Kernel, bool Graded>
auto induction_of(Fmm<Kernel> fmm, std::bool_constant<Graded> /*graded*/) {
  using Sum = MultipoleSum<KernelFor<Kernel, Graded>>;
  return KernelInduction<Kernel, Sum>(fmm.parameters(), Sum(fmm.parameters()));
}

template <KernelPolicy Kernel, bool Graded>
auto induction_of(DirectSum<Kernel> direct, std::bool_constant<Graded> /*graded*/) {
  using Sum = PairwiseSum<KernelFor<Kernel, Graded>>;
  return KernelInduction<Kernel, Sum>(direct.parameters(), Sum(direct.parameters()));
}

}  // namespace vortlet::detail
