#pragma once

// An outline at the resolution of a run: straight facets of at most half a spacing, which turn by
// little at a time except at corners.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/geometry/body.hpp"

namespace vortlet::detail {

/// The fluid is on its right.
struct Facet {
  Vector from, to;
  Vector normal;                  ///< Into the fluid.
  Vector from_normal, to_normal;  ///< Those of the curve, which are its own at a corner.
  double arc;                     ///< The length of the wall before it.
  double length;
  double turn;  ///< From the facet before it. It is positive where the solid is convex.
  Index body;
};

inline double squared_distance(const Facet& facet, Vector p) {
  const Vector offset = p - facet.from;
  const double along = offset.dot(facet.normal.left());
  const double beyond = along - std::clamp(along, 0.0, facet.length);
  return beyond * beyond + std::pow(offset.dot(facet.normal), 2);
}

inline double perimeter_of(const Outline& outline) {
  const auto nodes = outline.nodes();
  double length = 0;
  for (std::size_t k = 0; k < nodes.size(); ++k)
    length += (Vector(nodes[(k + 1) % nodes.size()].position) - nodes[k].position).length();
  return length;
}

struct Vertex {
  Vector position;
  bool corner;
};

/// Points of the curve that are never farther apart than facets may be.
inline Buffer<Vertex> sample_finely(const Outline& outline, double longest, double widest_turn) {
  const auto nodes = outline.nodes();
  const auto knot = [&](std::size_t k) {
    const auto& [position, arriving, leaving] = nodes[k % nodes.size()];
    return Knot{position, arriving, leaving};
  };
  Buffer<Vertex> samples;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const Knot from = knot(k), to = knot(k + 1);
    const Vector chord = to.position - from.position;
    const double bend =
        std::abs(from.leaving.angle_to(chord)) + std::abs(chord.angle_to(to.arriving));
    const double parts =
        std::ceil(std::max(chord.length() * (1 + bend) / longest, bend / widest_turn));
    samples.push_back({from.position, from.arriving.dot(from.leaving) < 1 - 1e-6});
    for (double part = 1; part < parts; ++part)
      samples.push_back({between(from, to, part / parts), false});
  }
  return samples;
}

/// Thins them out, so that the cost does not depend on how many points the outline was given by.
inline Buffer<Vertex> vertices_of(const Outline& outline, double spacing) {
  // A facet then lies within h/160 of the curve.
  const double longest = spacing / 2, shortest = spacing / 32, widest_turn = 0.1;
  const Buffer<Vertex> samples = sample_finely(outline, longest, widest_turn);
  Buffer<Vertex> kept{samples[0]};
  double turn = 0;
  for (std::size_t k = 1; k < samples.size(); ++k) {
    const Vector here = samples[k].position, next = samples[(k + 1) % samples.size()].position;
    turn += (here - samples[k - 1].position).angle_to(next - here);
    const bool has_room = (here - kept.back().position).length() >= shortest;
    const bool needed = (next - kept.back().position).length() > longest ||
                        (std::abs(turn) > widest_turn / 2 && has_room);
    // Dense points with rounded coordinates all look like corners, so a third corner within
    // `shortest` is dropped. Two may stay, as a thin blunt edge needs.
    const bool crowded = kept.size() > 1 && kept.back().corner &&
                         (here - kept[kept.size() - 2].position).length() < shortest;
    if (!needed && (!samples[k].corner || crowded)) continue;
    kept.push_back(samples[k]);
    turn = 0;
  }
  return kept;
}

inline Buffer<Facet> facets_of(const Body& body, Index number, double spacing) {
  Buffer<Vertex> vertices = vertices_of(body.outline(), spacing);
  if (body.is_container()) std::reverse(vertices.begin() + 1, vertices.end());
  const std::size_t count = vertices.size();
  const auto side = [&](std::size_t k) {
    return vertices[(k + 1) % count].position - vertices[k % count].position;
  };
  const auto normal_at = [&](std::size_t vertex, Vector own) {
    if (vertices[vertex % count].corner) return own;
    const Vector in = side(vertex + count - 1), out = side(vertex);
    return (out.length() * in.unit() + in.length() * out.unit()).unit().right();
  };
  Buffer<Facet> facets;
  double arc = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const Vector normal = side(k).unit().right();
    facets.push_back({vertices[k].position, vertices[(k + 1) % count].position, normal,
                      normal_at(k, normal), normal_at(k + 1, normal), arc, side(k).length(),
                      side(k + count - 1).angle_to(side(k)), number});
    arc += side(k).length();
  }
  return facets;
}

}  // namespace vortlet::detail
