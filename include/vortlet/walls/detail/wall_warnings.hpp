#pragma once

// The warnings about a body: a doubtful outline, a feature of it, a boundary layer or a near wake
// that the spacing does not resolve, and an external velocity in a container.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>

#include "vortlet/core/warning.hpp"
#include "vortlet/walls/detail/layout/features.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"
#include "vortlet/walls/loads.hpp"

namespace vortlet::detail {

VORTLET_COLD inline std::optional<Warning> outline_warning(const WallLayout& layout, Index body) {
  const std::optional<Point<>> place =
      OutlineAccess::doubtful_place(layout.bodies()[body].outline());
  if (!place) return std::nullopt;
  return Warning{Warning::Kind::outline,
                 message("the points of body ", body, " were joined by a curve, which near (",
                         rounded(place->x), ", ", rounded(place->y),
                         ") leaves their polygon by over 1% of the body's size. Give more points "
                         "there, or make the outline a polygon.")};
}

/// It names the first of them, and counts the others.
VORTLET_COLD inline std::optional<Warning> feature_warning(const WallLayout& layout, Index body) {
  const Buffer<Feature> features = unresolved_features(layout, body);
  if (features.empty()) return std::nullopt;
  constexpr std::array names{"a sharp edge", "a crevice", "a detail"};
  constexpr std::array causes{
      ", so its forces may be off by 10%. The regridded scheme refines the spacing there, unless "
      "refine_edges is off.",
      ", so the flow in it is wrong. It is narrower than the spacing: use a smaller one, if that "
      "flow matters.",
      ", so its effect is lost. It is smaller than the spacing: use a smaller one, if it matters."};
  const auto [kind, place] = features[0];
  const std::size_t others = features.size() - 1;
  return Warning{
      Warning::Kind::feature,
      message("body ", body, " has ", names[static_cast<std::size_t>(kind)], " near (",
              rounded(place.x), ", ", rounded(place.y), ") that is not resolved",
              causes[static_cast<std::size_t>(kind)],
              others > 0 ? message(" Further such places on this body: ", others, ".") : "")};
}

/// `values` are those of all walls.
VORTLET_COLD inline std::optional<Warning> boundary_layer_warning(const WallLayout& layout,
                                                                  Index body,
                                                                  Span<const WallValue> values,
                                                                  double spin, double viscosity) {
  // The mean of h²|ω|/ν is 3 to 10 at the manual's spacings, and up to 30 at twice those.
  constexpr double coarsest = 35;
  double mean = 0;
  for (std::size_t k = layout.first_site(body); k < layout.first_site(body + 1); ++k)
    mean += std::abs(values[k].vorticity - 2 * spin) * layout.sites()[k].length *
            std::pow(layout.surface().coarseness(layout.sites()[k].spacing), 2) /
            layout.perimeter(body);
  const double coarseness = mean * layout.spacing() * layout.spacing() / viscosity;
  if (coarseness <= coarsest) return std::nullopt;
  return Warning{
      Warning::Kind::boundary_layer,
      message("the boundary layer of body ", body,
              " is not resolved, so its forces may be far off: h^2 |vorticity|/viscosity is ",
              rounded(coarseness),
              " on its wall, and should be below about 10. Use a spacing of about 0.3 L/sqrt(Re), "
              "for a body of length L.")};
}

/// `stream` is the velocity of the distant fluid relative to the body.
VORTLET_COLD inline std::optional<Warning> near_wake_warning(const WallLayout& layout, Index body,
                                                             Vector stream, double viscosity) {
  // In widths of the body. Vortices form within this distance behind it.
  constexpr double formation_length = 3;
  // From a cylinder at Re 100: see the manual's page on long wakes.
  constexpr double coarsest = 0.28;
  // Below this Reynolds number no body sheds vortices.
  constexpr double steady_below = 40;

  if (layout.container() != no_index || stream.length() == 0) return std::nullopt;
  const Vector along = stream.unit();
  Box extent;
  for (const Facet& facet : layout.surface().wall(body)) {
    const Vector p{facet.from.dot(along), along.cross(facet.from)};
    extent = extent.joined({p, p});
  }
  const double width = extent.sides().y;
  const double spacing =
      layout.spacing() *
      ratio_at(layout.grading, (extent.high.x + formation_length * width) * along +
                                   extent.centre().y * along.left());
  if (spacing <= std::max(coarsest * width, 2 * layout.spacing()) ||
      stream.length() * width < steady_below * viscosity)
    return std::nullopt;
  return Warning{
      Warning::Kind::near_wake,
      message("the near wake of body ", body, " is not resolved, so its shedding may be far off: ",
              formation_length, " widths behind it the spacing is ", rounded(spacing),
              ", and should be below ", rounded(coarsest * width), ". Use less coarsening.")};
}

VORTLET_COLD inline Warning tracers_warning(std::size_t count) {
  return {Warning::Kind::tracers,
          message("tracers have left the fluid through a wall, ", count,
                  " so far. Each stays where it left, and is no longer in the fluid.")};
}

/// Wall particles act from just inside the fluid. What they induce on the wall therefore decays
/// outwards, and can only cancel a velocity that does so too.
VORTLET_COLD inline Warning external_in_container_warning() {
  return {
      Warning::Kind::container,
      "the wall of a container can only cancel an external velocity that comes from vortices "
      "inside it. With any other, such as a stream or a strain, fluid passes through the wall."};
}

}  // namespace vortlet::detail
