#pragma once

// From a scheme's velocity policy to the Induction that the engine calls.

#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "vortlet/simulation/detail/scheme_values.hpp"
#include "vortlet/velocity/fmm.hpp"

namespace vortlet::detail {

/// A policy of the user's, through its public evaluate. If it throws on one member of the team, it
/// throws on all.
template <Real T, TeamPolicy Team, std::move_constructible Velocity>
class UsersBiotSavart final : public BiotSavart<T, Team> {
 public:
  UsersBiotSavart(const typename BiotSavart<T, Team>::Setup& setup, Velocity velocity)
      : team_(setup.team), velocity_(std::move(velocity)) {}

  /// The policy chooses its own blobs, so it is not told of the grading.
  void sum(const Cloud<T>& sources, TargetSets<T> sets, const Grading* /*grading*/) override {
    for (const Targets<T>& set : sets)
      team_.together([&] {
        velocity_.evaluate(sources, std::span<const T>(set.x), std::span<const T>(set.y),
                           std::span<T>(set.u), std::span<T>(set.v));
      });
  }

  [[nodiscard]] Velocity& policy() { return velocity_; }

 private:
  Team team_;
  Velocity velocity_;
};

/// For a policy of the user's. The library's own specialise it.
template <std::move_constructible Velocity, Real T, TeamPolicy Team, bool Graded>
class VelocityPart {
  using Own = UsersBiotSavart<T, Team, Velocity>;

 public:
  using Blob = Gaussian<>;

  /// `defaults` are the scheme's.
  VelocityPart(std::optional<Velocity>&& given, const VelocityParameters& defaults,
               const Team& team)
      : biot_savart({defaults, team}, given ? std::move(*given) : made_from(defaults, team)),
        // It may well wrap a fast sum, whose tree changes its shape now and then.
        traits{defaults, 1e-4, 0,
               std::same_as<Velocity, NoConvection> ? "none" : "the program's own"} {}

  [[nodiscard]] Velocity& policy() const { return static_cast<Own&>(*biot_savart).policy(); }

  Part<BiotSavart<T, Team>, Own> biot_savart;
  VelocityTraits traits;

 private:
  static Velocity made_from(const VelocityParameters& parameters, const Team& team) {
    if constexpr (std::constructible_from<Velocity, VelocityParameters, Team>) {
      return Velocity(parameters, team);
    } else if constexpr (std::constructible_from<Velocity, VelocityParameters>) {
      return Velocity(parameters);
    } else if constexpr (std::default_initializable<Velocity>) {
      return {};
    } else {
      throw ParameterError("this scheme's Velocity has no defaults: pass one as {.velocity = ...}");
    }
  }
};

/// Of the library's own policies, only the parameters are taken.
template <KernelPolicy Kernel, Real T, TeamPolicy Team, Class Sum>
class KernelVelocityPart {
 public:
  using Blob = std::conditional_t<BlobKernel<Kernel>, Kernel, Gaussian<>>;

  template <Class Velocity>
  KernelVelocityPart(const std::optional<Velocity>& given, const VelocityParameters& defaults,
                     const Team& team)
      : biot_savart({given ? given->parameters() : defaults, team}),
        traits(traits_of(given ? given->parameters() : defaults, defaults)) {}

  BiotSavartOf<T, Team, Sum> biot_savart;
  VelocityTraits traits;

 private:
  VORTLET_COLD static VelocityTraits traits_of(const VelocityParameters& own,
                                               const VelocityParameters& defaults) {
    const double radius = Kernel::smoothed ? own.core_radius : 0;
    if constexpr (BlobKernel<Kernel>) {
      // A Gaussian blob's peak is half its order.
      return {own, own.tolerance, radius,
              message("blobs of order ", 2 * Kernel::vorticity(0), " and radius ", radius)};
    } else {
      return {defaults, own.tolerance, radius,
              Kernel::smoothed ? message("blobs of radius ", radius) : "point vortices"};
    }
  }
};

template <KernelPolicy Kernel, Real T, bool Graded>
class VelocityPart<Fmm<Kernel>, T, Solo, Graded>
    : public KernelVelocityPart<Kernel, T, Solo, FastSum<KernelFor<Kernel, Graded>>> {
  using VelocityPart::KernelVelocityPart::KernelVelocityPart;
};

template <KernelPolicy Kernel, Real T, bool Graded>
class VelocityPart<DirectSum<Kernel>, T, Solo, Graded>
    : public KernelVelocityPart<Kernel, T, Solo, PairwiseSum<KernelFor<Kernel, Graded>>> {
 public:
  VelocityPart(const std::optional<DirectSum<Kernel>>& given, const VelocityParameters& defaults,
               Solo team)
      : VelocityPart::KernelVelocityPart(
            std::optional(given ? *given : DirectSum<Kernel>(defaults)), defaults, team) {}
};

}  // namespace vortlet::detail
