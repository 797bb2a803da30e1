#pragma once

// What a scheme's Walls must do, and the Walls of a fluid that has none.

#include <concepts>
#include <initializer_list>
#include <memory>
#include <vector>

#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/detail/settings/grading.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/core/parameters.hpp"

namespace vortlet::detail {

class WallLayout;
using SharedLayout = std::shared_ptr<const WallLayout>;

template <class W>
concept WallsPolicy = requires(typename W::Bodies bodies) {
  { W::lay_out(bodies, 1.0, false, Solo{}) } -> std::same_as<SharedLayout>;
};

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

  static SharedLayout lay_out(Bodies /*bodies*/, double /*spacing*/, bool /*single_precision*/,
                              const TeamPolicy auto& /*team*/) {
    return nullptr;
  }

  static SharedGrading grade(const SharedLayout& /*layout*/, const Parameters& parameters,
                             SharedGrading given) {
    if (parameters.coarsening == 0 && !parameters.wake_cutoff) return given;
    throw ParameterError("coarsening and wake_cutoff count from bodies, but there are none");
  }

  static void require_in_fluid(const SharedLayout& /*layout*/, const auto& /*particles*/) {}

  static void load(const StateSource& source, Bodies /*bodies*/) {
    if (source.has("bodies"))
      throw ParameterError("the checkpoint has bodies: resume it with a Walled scheme");
  }
};

template <class Scheme>
concept HasWalls = !std::same_as<typename Scheme::Walls, NoWalls>;

}  // namespace vortlet::detail
