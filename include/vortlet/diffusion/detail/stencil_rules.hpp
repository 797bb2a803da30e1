#pragma once

// A scheme's stencil policies as values, so that schemes share the code that builds stencils.

#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/diffusion/stencil_scheme.hpp"

namespace vortlet::detail {

/// Those that have the name of a policy of DefaultStencils mean the same.
struct StencilRules {
  Ring ring;
  bool small_neighbourhoods = true;
  bool fill_every_segment = false;
  bool least_error = false;
  bool keep_supports = false;
  bool single_precision = false;  ///< New positions must survive being stored as float.
  bool on_lattice = false;        ///< Neighbours often lie almost exactly on a lattice.
  int corrections = 0;            ///< How many terms of the error are cancelled: 0, 1 or 2.

  template <Real T, StencilScheme Scheme>
  static StencilRules of(const Settings& settings) {
    return {.ring = settings.ring,
            .small_neighbourhoods = Scheme::small_neighbourhoods,
            .fill_every_segment = Scheme::fill_every_segment,
            .least_error = Scheme::least_error,
            .keep_supports = Scheme::keep_supports,
            .single_precision = std::same_as<T, float>,
            .on_lattice = Scheme::corrected_twice,
            .corrections = !Scheme::corrected        ? 0
                           : Scheme::corrected_twice ? 2
                                                     : 1};
  }
};

}  // namespace vortlet::detail
