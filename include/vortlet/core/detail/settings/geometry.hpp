#pragma once

// The geometry in which the operators work: the local spacing, and any walls. It never changes, so
// each stage of a flow with moving bodies has its own, and the operators take it as an argument.

#include <concepts>
#include <initializer_list>
#include <memory>
#include <utility>
#include <vector>

#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/detail/settings/grading.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/core/parameters.hpp"

namespace vortlet::detail {

/// A scheme's Walls may make a class that derives from it, and only they look into that.
struct Geometry {
  SharedGrading grading;  ///< Null if there is one spacing.
};

using SharedGeometry = std::shared_ptr<const Geometry>;

template <class W>
concept WallsPolicy = requires(typename W::Bodies bodies, const Parameters& parameters) {
  {
    W::geometry(bodies, parameters, SharedGrading(), false, Solo{})
    } -> std::same_as<SharedGeometry>;
};

/// The Walls of a fluid that has none.
struct NoWalls {
  struct Bodies {
    Bodies() = default;
    template <std::copyable Given>
    Bodies(std::initializer_list<Given> given) : Bodies(std::vector<Given>(given)) {}
    template <std::copyable Given>
    Bodies(const std::vector<Given>& /*given*/) {
      static_assert(sizeof(Given) == 0, "bodies need a scheme with walls: use Walled<Scheme>");
    }
  };

  /// `given` is the grading of the user's spacing function, if there is one.
  static SharedGeometry geometry(Bodies /*bodies*/, const Parameters& parameters,
                                 SharedGrading given, bool /*single_precision*/,
                                 const TeamPolicy auto& /*team*/) {
    require_no_distances(parameters);
    return std::make_shared<const Geometry>(Geometry{std::move(given)});
  }

  static void require_no_distances(const Parameters& parameters) {
    if (parameters.coarsening == 0 && !parameters.wake_cutoff) return;
    throw ParameterError("coarsening and wake_cutoff count from bodies, but there are none");
  }

  static void require_in_fluid(const Geometry& /*geometry*/, const auto& /*particles*/) {}

  static void load(const StateSource& source, Bodies /*bodies*/) {
    if (source.has("bodies"))
      throw ParameterError("the checkpoint has bodies: resume it with a Walled scheme");
  }
};

template <class Scheme>
concept HasWalls = !std::same_as<typename Scheme::Walls, NoWalls>;

}  // namespace vortlet::detail
