#pragma once

// The features of an outline that its wall particles do not resolve.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/geometry/detail/edges.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

struct Feature {
  enum class Kind { edge, crevice, detail };
  Kind kind;
  Vector place;
};

/// What is wrong, if anything, between a site and the next.
inline std::optional<Feature> feature_on_panel(const WallLayout& layout, std::size_t site) {
  const Surface& surface = layout.surface();
  const WallSite &own = layout.sites()[site], &next = layout.sites()[layout.next_site(site)];
  const Span<const Facet> wall = surface.wall(own.body);
  // The limits are in local spacings and in radians.
  constexpr double sharp = 1, narrow = 1, winding = 1.15;
  const Facet& facet = facet_at(wall, own.arc);
  const auto k = static_cast<std::size_t>(&facet - wall.data()), after = (k + 1) % wall.size();
  const bool refined = std::min(own.spacing, next.spacing) < 0.8 * layout.spacing();
  if (!refined &&
      std::max(turn_within(wall, k, own.spacing), turn_within(wall, after, own.spacing)) > sharp)
    return Feature{Feature::Kind::edge, own.position};
  // The wall is this much longer than the straight line to the next site.
  if (!refined && layout.panel_length(site) > winding * (next.position - own.position).length())
    return Feature{Feature::Kind::detail,
                   layout.point_at(own.body, own.arc + layout.panel_length(site) / 2)};
  const Facet* const facing =
      surface.first_entered(own.position, own.position + narrow * own.spacing * own.normal);
  if (facing && facing->body == own.body) return Feature{Feature::Kind::crevice, own.position};
  return std::nullopt;
}

/// Those of neighbouring panels count as one.
inline Buffer<Feature> unresolved_features(const WallLayout& layout, Index body) {
  Buffer<Feature> features;
  Vector last;
  for (std::size_t site = layout.first_site(body); site < layout.first_site(body + 1); ++site) {
    const std::optional<Feature> feature = feature_on_panel(layout, site);
    if (!feature) continue;
    const auto is_near = [&](Vector p) {
      return (p - feature->place).length() < 2.5 * layout.spacing();
    };
    if (features.empty() || !(is_near(last) || is_near(features[0].place)))
      features.push_back(*feature);
    last = feature->place;
  }
  return features;
}

}  // namespace vortlet::detail
