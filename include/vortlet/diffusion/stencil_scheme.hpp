#pragma once

// The compile-time policies of the stencils.

#include <concepts>

#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/detail/settings/geometry.hpp"
#include "vortlet/core/domain.hpp"

namespace vortlet {

/// The compile-time policies of a Laplacian. Derive from it and restate the ones to change.
struct DefaultStencils {
  using Domain = Plane;
  using Team = detail::Solo;
  using Walls = detail::NoWalls;

  /// The paper's n: stencils meet the moment equations up to degree n + 1.
  static constexpr int order = 1;
  /// Neighbours lie between these distances, in units of the spacing.
  static constexpr double inner_radius = 0.5;
  static constexpr double outer_radius = 2;
  /// Try the closest neighbours of each segment before the complete neighbourhood.
  static constexpr bool small_neighbourhoods = true;
  /// Insert a particle into every empty segment, and not only where no stencil exists.
  static constexpr bool fill_every_segment = false;
  /// Run phase II of the simplex method, for the stencil with the least Σ f |r|⁴.
  static constexpr bool least_error = true;
  /// Keep a stencil's neighbours from one update to the next while they serve well.
  static constexpr bool keep_supports = true;
  /// Cancel the leading error of non-negative stencils, at the price of their guarantees.
  static constexpr bool corrected = false;
  /// With the correction, also cancel the next error. That pays only on a hexagonal lattice.
  static constexpr bool corrected_twice = false;
  /// The default undiffused share is at most this, however large h/L is.
  static constexpr double most_undiffused = 1e-3;
  /// Whether the spacing may vary in space: see Graded.
  static constexpr bool graded = false;
};

template <class S>
concept StencilScheme = std::derived_from<S, DefaultStencils> && DomainPolicy<typename S::Domain> &&
    (S::order == 1 || S::order == 2);

/// A scheme, or a set of stencil policies, whose spacing may vary in space. Whatever is built with
/// it takes a SpacingFunction.
template <StencilScheme Scheme = DefaultStencils>
struct Graded : Scheme {
  static constexpr bool graded = true;
};

}  // namespace vortlet
