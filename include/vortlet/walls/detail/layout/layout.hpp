#pragma once

// The bodies of a run at one time and at its spacing: their surface, and the sites. A site is the
// place of one wall particle. Sites are about a spacing apart, and the wall between two is a panel.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/settings/geometry.hpp"
#include "vortlet/geometry/detail/clearance.hpp"
#include "vortlet/geometry/detail/sites.hpp"

namespace vortlet::detail {

struct WallSite {
  Vector position;  ///< Just inside the fluid, so that rounding never puts it in the solid.
  double arc;       ///< The arc length along its wall.
  double length;    ///< Half of the two panels beside it.
  Index body;
  Vector normal;
  double spacing;  ///< The local one, which the panels beside it come close to.
};

class WallLayout : public Geometry {
 public:
  /// The nodes of regridding in the coarse part of a channel. It is empty for other layouts.
  Buffer<Vector> coarse_nodes;

  /// With `single_precision`, every site is a pair of floats.
  WallLayout(std::vector<Body> bodies, double spacing, bool single_precision, bool refined = false)
      : bodies_(std::make_shared<const std::vector<Body>>(
            checked(std::move(bodies), spacing, single_precision))),
        surface_(*bodies_, spacing, refined),
        single_precision_(single_precision) {
    require_clearance(surface_, *bodies_);
    standoff_ = standoff_for(largest_coordinate_of(*bodies_));
    for (Index body = 0; body < bodies_->size(); ++body) {
      place_sites(body);
      Buffer<Vector> corners;
      for (const Facet& facet : surface_.wall(body)) corners.push_back(facet.from);
      areas_.push_back(Area::within(corners));
      const Vector pivot = (*bodies_)[body].pivot();
      placements_.push_back({pivot, pivot});
    }
    // Noise from a lattice that is askew to the first body would hide a small lift.
    if (container() != no_index && BodyAccess::has_wall_velocity((*bodies_)[container()]))
      lattice_.to = areas_[container() == 0 && areas_.size() > 1 ? 1 : 0].centroid;
    if (refinement().empty()) return;
    const Index first = refinement().edges()[0].body;
    lattice_ = {
        {}, areas_[first].centroid, long_axis(surface_.wall(first), areas_[first].centroid)};
  }

  /// The same bodies with coarse walls.
  WallLayout(const WallLayout& fine, Surface surface) : WallLayout(fine) {
    surface_ = std::move(surface);
    sites_.clear();
    site_on_.clear();
    by_position_.clear();
    firsts_.resize(1);
    for (Index body = 0; body < bodies_->size(); ++body) place_sites(body);
  }

  /// With one body replaced by another of the same shape.
  WallLayout(const WallLayout& layout, std::size_t number, Body body) : WallLayout(layout) {
    std::vector<Body> bodies = *bodies_;
    bodies[number] = std::move(body);
    bodies_ = std::make_shared<const std::vector<Body>>(std::move(bodies));
  }

  /// The bodies of `start` in other states. It takes over the search tables of `recent` if it can.
  WallLayout(const WallLayout& start, Span<const BodyState> states, const WallLayout& recent)
      : WallLayout(start) {
    for (std::size_t body = 0; body < states.size(); ++body)
      placements_[body] = Placement::of(placements_[body].from, states[body]);
    surface_ = Surface(start.surface_, placements_, frame(), recent.surface_);
    require_apart(surface_);
    double largest = 0;
    for (WallSite& site : sites_) {
      if (placements_[site.body].is_identity()) continue;
      site.position = placements_[site.body].moved(site.position);
      site.normal = placements_[site.body].turned(site.normal);
      largest = std::max({largest, std::abs(site.position.x), std::abs(site.position.y)});
    }
    if (!(largest * epsilon(single_precision_) <= 1e-3 * spacing()))
      throw RunError("a body has moved too far out for the scalar type to resolve the spacing");
    standoff_ = std::max(standoff_, standoff_for(largest));
    by_position_.clear();
    for (WallSite& site : sites_) {
      site.position = representable(site.position + (standoff_ - start.standoff_) * site.normal);
      by_position_.insert(key_of(site.position));
    }
    for (std::size_t body = 0; body < states.size(); ++body)
      areas_[body].centroid = placements_[body].moved(areas_[body].centroid);
  }

  /// As they were at the start.
  [[nodiscard]] Span<const Body> bodies() const { return *bodies_; }
  [[nodiscard]] const Placement& placement(std::size_t body) const { return placements_[body]; }
  /// A container's counts as negative.
  [[nodiscard]] const Area& area(std::size_t body) const { return areas_[body]; }

  /// The lattice of regridding and the search tables move with the first body.
  [[nodiscard]] Placement frame() const {
    return placements_.empty() ? Placement{} : placements_[0];
  }

  /// Takes the origin to a node of that lattice, and the x axis along its rows. With edges they
  /// start at the centroid of their body and along its length, so that the forces do not depend on
  /// where and how it lies.
  [[nodiscard]] Placement lattice_frame() const {
    return {{}, frame().moved(lattice_.to), frame().turned(lattice_.axis)};
  }

  [[nodiscard]] std::size_t moving_bodies() const {
    return static_cast<std::size_t>(std::count_if(bodies_->begin(), bodies_->end(),
                                                  [](const Body& body) { return body.moves(); }));
  }

  [[nodiscard]] const Surface& surface() const { return surface_; }
  [[nodiscard]] const Refinement& refinement() const { return surface_.refinement(); }
  /// The spacing of the nodes at a point near a wall, over that of the run.
  [[nodiscard]] double node_ratio(Vector p) const {
    return surface_.has_coarse_walls() ? grading->ratio(p) : refinement().ratio(p);
  }
  /// Whether the coarse nodes take the place of the lattice there.
  [[nodiscard]] bool is_coarse(Vector p) const {
    return surface_.has_coarse_walls() && grading->ratio(p) > 1;
  }
  /// How far sites lie inside the fluid. Rounding moves no point of a wall as far.
  [[nodiscard]] double standoff() const { return standoff_; }
  [[nodiscard]] bool single_precision() const { return single_precision_; }
  [[nodiscard]] double spacing() const { return surface_.spacing(); }
  [[nodiscard]] Span<const WallSite> sites() const { return sites_; }
  [[nodiscard]] std::size_t first_site(std::size_t body) const { return firsts_[body]; }
  [[nodiscard]] double perimeter(std::size_t body) const {
    return perimeter_of(surface_.wall(body));
  }

  /// The length of the panel from a site to the next.
  [[nodiscard]] double panel_length(std::size_t site) const {
    const double gap = sites_[next_site(site)].arc - sites_[site].arc;
    return gap > 0 ? gap : gap + perimeter(sites_[site].body);
  }

  /// no_index if there is none.
  [[nodiscard]] Index container() const {
    const auto found = std::find_if(bodies_->begin(), bodies_->end(),
                                    [](const Body& body) { return body.is_container(); });
    return found == bodies_->end() ? no_index : static_cast<Index>(found - bodies_->begin());
  }

  /// The site `steps` further along the same wall.
  [[nodiscard]] std::size_t next_site(std::size_t site, int steps = 1) const {
    const std::size_t first = firsts_[sites_[site].body];
    const auto count = static_cast<int>(firsts_[sites_[site].body + 1] - first);
    return first + static_cast<std::size_t>(
                       ((static_cast<int>(site - first) + steps) % count + count) % count);
  }

  /// The site at exactly p, or no_index. Wall particles are known by their positions alone, so a
  /// cloud may be reordered, and its particles may change ranks.
  [[nodiscard]] Index site_at(Vector p) const {
    return surface_.may_be_close(p) ? by_position_.find(key_of(p)) : no_index;
  }

  /// The last site before an arc length, or the wall's first.
  [[nodiscard]] std::size_t site_before(Index body, double arc) const {
    const WallSite* const first = &sites_[firsts_[body]];
    const WallSite* const after =
        std::upper_bound(first + 1, sites_.data() + firsts_[body + 1], arc,
                         [](double a, const WallSite& site) { return a < site.arc; });
    return static_cast<std::size_t>(after - 1 - sites_.data());
  }

  /// The site that lies on a facet, or no_index.
  [[nodiscard]] Index site_on(Index facet) const { return site_on_[facet]; }

  [[nodiscard]] Vector point_at(Index body, double arc) const {
    return detail::point_at(surface_.wall(body), arc);
  }

  /// Where a displacement from a point of the fluid ends, once a wall has reflected it. If the
  /// reflected point lies behind another wall, the point stays where it was.
  [[nodiscard]] VORTLET_INLINE Vector confined(Vector from, Vector to) const {
    const Facet* const wall = surface_.first_entered(from, to);
    if (!wall) return to;
    const Vector mirrored =
        to - 2 * ((to - wall->from).dot(wall->normal) - standoff_) * wall->normal;
    return surface_.first_entered(from, mirrored) ? from : mirrored;
  }

  /// Takes a point that is on a wall, or barely beyond it, into the fluid.
  [[nodiscard]] Vector moved_into_fluid(Vector p, const WallPoint& nearest_point) const {
    return p + (2 * standoff_ - nearest_point.distance) * nearest_point.normal;
  }
  [[nodiscard]] bool is_on_wall(const WallPoint& nearest_point) const {
    return nearest_point.distance < standoff_ / 8;
  }

 private:
  static double epsilon(bool single_precision) {
    return single_precision ? std::numeric_limits<float>::epsilon()
                            : std::numeric_limits<double>::epsilon();
  }

  [[nodiscard]] double standoff_for(double largest_coordinate) const {
    return std::max(1e-6 * spacing(), 2 * epsilon(single_precision_) * largest_coordinate);
  }

  [[nodiscard]] Vector representable(Vector p) const {
    return single_precision_ ? Vector(as_float(p.x), as_float(p.y)) : p;
  }

  static double largest_coordinate_of(Span<const Body> bodies) {
    double largest = 0;
    for (const Body& body : bodies) {
      for (const Outline::Node& node : body.outline().nodes())
        largest = std::max({largest, std::abs(node.position.x), std::abs(node.position.y)});
    }
    return largest;
  }

  /// It runs before any memory is taken for the sites.
  static std::vector<Body> checked(std::vector<Body> bodies, double spacing,
                                   bool single_precision) {
    constexpr double fewest_sites = 8, most_sites = 1e6;
    require_positive("spacing", spacing);
    double length = 0;
    for (std::size_t body = 0; body < bodies.size(); ++body) {
      const double perimeter = perimeter_of(bodies[body].outline());
      length += perimeter;
      require("spacing", spacing, perimeter >= fewest_sites * spacing, "at most ",
              rounded(0.99 * perimeter / fewest_sites), " to resolve body ", body);
    }
    require("spacing", spacing, length <= most_sites * spacing, "at least ",
            rounded(length / most_sites), " for walls of this length");
    if (largest_coordinate_of(bodies) * epsilon(single_precision) > 1e-3 * spacing)
      throw ParameterError(
          "a body is too far out for the scalar type to resolve the spacing: move the origin "
          "nearer");
    return bodies;
  }

  void place_sites(Index body) {
    const Span<const Facet> wall = surface_.wall(body);
    const Buffer<double> arcs = site_arcs(wall, spacing());
    site_on_.resize(site_on_.size() + wall.size(), no_index);
    for (std::size_t k = 0; k < arcs.size(); ++k) {
      const Facet& facet = facet_at(wall, arcs[k]);
      const Vector normal = normal_at(wall, arcs[k], std::max(1e-4 * spacing(), 10 * standoff_));
      const Vector position = representable(point_at(body, arcs[k]) + standoff_ * normal);
      const double span = arcs[(k + 1) % arcs.size()] - arcs[(k + arcs.size() - 1) % arcs.size()];
      site_on_[static_cast<std::size_t>(&facet - &surface_.facet(0))] =
          static_cast<Index>(sites_.size());
      if (by_position_.insert(key_of(position)) != sites_.size())
        throw ParameterError("an outline touches itself at " + describe(position));
      sites_.push_back({position, arcs[k], (span > 0 ? span : span + perimeter(body)) / 2, body,
                        normal, facet.spacing_at(arcs[k] - facet.arc)});
    }
    firsts_.push_back(sites_.size());
  }

  std::shared_ptr<const std::vector<Body>> bodies_;
  Surface surface_;
  bool single_precision_;
  Buffer<Placement> placements_;
  Buffer<Area> areas_;
  double standoff_ = 0;
  Placement lattice_;  // At the start.
  Buffer<WallSite> sites_;
  Buffer<std::size_t> firsts_ = {0};  // Of each body's sites, then the end.
  Buffer<Index> site_on_;
  SparseIndex by_position_;
};

using SharedLayout = std::shared_ptr<const WallLayout>;

/// Every geometry of a Walled scheme is a layout.
inline const WallLayout& layout_of(const Geometry& geometry) {
  return static_cast<const WallLayout&>(geometry);
}

}  // namespace vortlet::detail
