#pragma once

// Places along a closed wall, about a spacing apart, with one on each corner or sharp tip.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/sorting.hpp"
#include "vortlet/geometry/detail/facets.hpp"

namespace vortlet::detail {

/// The arc lengths at which the wall turns by over 43° within about one spacing, which takes in the
/// corners of an octagon. Two corners that are closer than that, as on a blunt trailing edge, give
/// one between them.
inline Buffer<double> sharp_places(Span<const Facet> wall) {
  const double perimeter = perimeter_of(wall);
  const auto offset = [&](double from, double to) { return std::remainder(to - from, perimeter); };
  struct Bend {
    double turn, arc, spacing;
  };
  Buffer<Bend> bends, unsorted;
  for (std::size_t k = 0; k < wall.size(); ++k) {
    double turn = 0, moment = 0, weight = 0;
    for_each_facet_near(wall, k, 0.6 * wall[k].from_spacing, [&](const Facet& facet, double along) {
      turn += facet.turn;
      weight += std::abs(facet.turn);
      moment += std::abs(facet.turn) * along;
    });
    if (std::abs(turn) > 0.75)
      bends.push_back({std::abs(turn), wall[k].arc + moment / weight, wall[k].from_spacing});
  }
  merge_sort(bends, unsorted, [](Bend a, Bend b) { return a.turn > b.turn; });
  Buffer<double> places, scratch;
  for (const Bend& bend : bends) {
    const auto too_close = [&](double place) {
      return std::abs(offset(place, bend.arc)) < 1.6 * bend.spacing;
    };
    if (std::none_of(places.begin(), places.end(), too_close)) places.push_back(bend.arc);
  }
  merge_sort(places, scratch);
  return places;
}

/// The arc length ξ = ∫ h/h(s) ds, in which the sites are evenly spaced. Without edges it is the
/// arc length itself, to the last bit.
class StretchedArc {
 public:
  StretchedArc(Span<const Facet> wall, double spacing) {
    double gain = 0;
    for (const Facet& facet : wall) {
      knots_.push_back({facet.arc, facet.arc + gain, gain});
      gain += facet.length * (2 * spacing / (facet.from_spacing + facet.to_spacing) - 1);
    }
    knots_.push_back({perimeter_of(wall), perimeter_of(wall) + gain, gain});
  }

  [[nodiscard]] double perimeter() const { return knots_.back().stretched; }
  [[nodiscard]] double of(double arc) const { return arc + gain_at(&Knot::arc, arc); }
  [[nodiscard]] double arc_at(double stretched) const {
    return stretched - gain_at(&Knot::stretched, stretched);
  }

 private:
  struct Knot {
    double arc, stretched, gain;
  };

  /// It goes on periodically.
  [[nodiscard]] double gain_at(double Knot::*coordinate, double value) const {
    const double laps = std::floor(value / knots_.back().*coordinate);
    value -= laps * knots_.back().*coordinate;
    const Knot* const to =
        std::upper_bound(knots_.begin() + 1, knots_.end() - 1, value,
                         [&](double v, const Knot& knot) { return v < knot.*coordinate; });
    const Knot* const from = to - 1;
    return laps * knots_.back().gain + from->gain +
           (to->gain - from->gain) * (value - from->*coordinate) /
               (to->*coordinate - from->*coordinate);
  }

  Buffer<Knot> knots_;
};

/// In ascending order, from 0 to the perimeter.
inline Buffer<double> site_arcs(Span<const Facet> wall, double spacing) {
  const StretchedArc stretched(wall, spacing);
  const double perimeter = stretched.perimeter();
  Buffer<double> anchors = sharp_places(wall);
  for (double& anchor : anchors) anchor = stretched.of(anchor);
  if (anchors.empty()) anchors.push_back(0);
  // An even count keeps both symmetries of a shape that has them.
  const double group = anchors.size() == 1 ? 2 : 1;
  anchors.push_back(anchors[0] + perimeter);
  Buffer<double> arcs, scratch;
  for (std::size_t k = 0; k + 1 < anchors.size(); ++k) {
    const double length = anchors[k + 1] - anchors[k];
    const double count = group * std::max(1.0, std::floor(length / (group * spacing) + 0.4999));
    for (double site = 0; site < count; ++site)
      arcs.push_back(
          stretched.arc_at(std::fmod(anchors[k] + length * site / count + perimeter, perimeter)));
  }
  merge_sort(arcs, scratch);
  return arcs;
}

}  // namespace vortlet::detail
