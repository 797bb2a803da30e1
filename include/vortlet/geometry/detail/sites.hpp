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
inline Buffer<double> sharp_places(Span<const Facet> wall, double spacing) {
  const double perimeter = wall.back().arc + wall.back().length;
  const auto offset = [&](double from, double to) { return std::remainder(to - from, perimeter); };
  struct Bend {
    double turn, arc;
  };
  Buffer<Bend> bends, unsorted;
  for (std::size_t k = 0; k < wall.size(); ++k) {
    double turn = wall[k].turn, moment = 0, weight = std::abs(turn);
    for (const std::size_t step : {std::size_t{1}, wall.size() - 1}) {
      for (std::size_t j = (k + step) % wall.size();
           std::abs(offset(wall[k].arc, wall[j].arc)) < 0.6 * spacing;
           j = (j + step) % wall.size()) {
        turn += wall[j].turn;
        weight += std::abs(wall[j].turn);
        moment += std::abs(wall[j].turn) * offset(wall[k].arc, wall[j].arc);
      }
    }
    if (std::abs(turn) > 0.75) bends.push_back({std::abs(turn), wall[k].arc + moment / weight});
  }
  merge_sort(bends, unsorted, [](Bend a, Bend b) { return a.turn > b.turn; });
  Buffer<double> places, scratch;
  for (const Bend& bend : bends) {
    const auto too_close = [&](double place) {
      return std::abs(offset(place, bend.arc)) < 1.6 * spacing;
    };
    if (std::none_of(places.begin(), places.end(), too_close)) places.push_back(bend.arc);
  }
  merge_sort(places, scratch);
  return places;
}

/// In ascending order, from 0 to the perimeter.
inline Buffer<double> site_arcs(Span<const Facet> wall, double spacing) {
  const double perimeter = wall.back().arc + wall.back().length;
  Buffer<double> anchors = sharp_places(wall, spacing);
  if (anchors.empty()) anchors.push_back(0);
  // An even count keeps both symmetries of a shape that has them.
  const double group = anchors.size() == 1 ? 2 : 1;
  anchors.push_back(anchors[0] + perimeter);
  Buffer<double> arcs, scratch;
  for (std::size_t k = 0; k + 1 < anchors.size(); ++k) {
    const double length = anchors[k + 1] - anchors[k];
    const double count = group * std::max(1.0, std::floor(length / (group * spacing) + 0.4999));
    for (double site = 0; site < count; ++site)
      arcs.push_back(std::fmod(anchors[k] + length * site / count + perimeter, perimeter));
  }
  merge_sort(arcs, scratch);
  return arcs;
}

}  // namespace vortlet::detail
