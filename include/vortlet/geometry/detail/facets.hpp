#pragma once

// An outline at the resolution of a run: straight facets of at most half a spacing, which turn by
// little at a time except at corners.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/geometry/body.hpp"
#include "vortlet/geometry/detail/refinement.hpp"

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
  double from_spacing, to_spacing;  ///< Of the wall particles, which is finer near an edge.

  [[nodiscard]] double spacing_at(double along) const {
    return from_spacing + along / length * (to_spacing - from_spacing);
  }
};

/// The facet of a closed wall at an arc length, which is from 0 to the perimeter.
inline const Facet& facet_at(Span<const Facet> wall, double arc) {
  return *(std::upper_bound(wall.begin() + 1, wall.end(), arc,
                            [](double a, const Facet& facet) { return a < facet.arc; }) -
           1);
}

inline double perimeter_of(Span<const Facet> wall) { return wall.back().arc + wall.back().length; }

inline Vector point_at(Span<const Facet> wall, double arc) {
  arc = std::fmod(arc + perimeter_of(wall), perimeter_of(wall));
  const Facet& facet = facet_at(wall, arc);
  return facet.from + (arc - facet.arc) * facet.normal.left();
}

/// The principal axis of a wall about a `centre` along which it is longest. One that is about as
/// long in all directions gets the x axis.
inline Vector long_axis(Span<const Facet> wall, Vector centre) {
  Vector doubled;  // ∮ z² ds, for z = x + iy. Its angle is twice that of the axis.
  double size = 0;
  for (const Facet& facet : wall) {
    const Vector z = 0.5 * (facet.from + facet.to) - centre;
    doubled += facet.length * Vector(z.x * z.x - z.y * z.y, 2 * z.x * z.y);
    size += facet.length * z.dot(z);
  }
  return doubled.length() > 0.01 * size ? Vector(1, 0).turned(std::atan2(doubled.y, doubled.x) / 2)
                                        : Vector(1, 0);
}

/// Calls visit(facet, offset) for the facets that start within `reach` of facet k along the wall.
template <Callable<const Facet&, double> Visit>
void for_each_facet_near(Span<const Facet> wall, std::size_t k, double reach, Visit visit) {
  visit(wall[k], 0);
  for (const std::size_t step : {std::size_t{1}, wall.size() - 1}) {
    for (std::size_t j = (k + step) % wall.size(); j != k; j = (j + step) % wall.size()) {
      const double offset = std::remainder(wall[j].arc - wall[k].arc, perimeter_of(wall));
      if (std::abs(offset) >= reach) break;
      visit(wall[j], offset);
    }
  }
}

/// Into the fluid. At a corner, the chord across it gives the bisector. It reaches `near_by` to
/// each side.
inline Vector normal_at(Span<const Facet> wall, double arc, double near_by) {
  const Vector on_wall = point_at(wall, arc);
  const Vector in = (on_wall - point_at(wall, arc - near_by)).unit(),
               out = (point_at(wall, arc + near_by) - on_wall).unit();
  return in.dot(out) < -0.99 && in.cross(out) >= 0 ? in : (in + out).unit().right();
}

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
inline Buffer<Vertex> vertices_of(const Outline& outline, double spacing, double finest) {
  // A facet then lies within h/160 of the curve.
  const double longest = spacing / 2, shortest = finest / 32, widest_turn = 0.1;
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

/// Halves the sides until none is longer than half of the spacing at its ends.
inline Buffer<Vertex> subdivided(Buffer<Vertex> vertices, double spacing,
                                 const Refinement& refinement) {
  for (std::size_t before = 0; before < vertices.size() && !refinement.empty();) {
    before = vertices.size();
    Buffer<Vertex> finer;
    for (std::size_t k = 0; k < before; ++k) {
      const Vector from = vertices[k].position, to = vertices[(k + 1) % before].position;
      const double ratio = std::min(refinement.ratio(from), refinement.ratio(to));
      finer.push_back(vertices[k]);
      if (ratio < 1 && (to - from).length() > ratio * spacing / 2)
        finer.push_back({0.5 * (from + to), false});
    }
    vertices = std::move(finer);
  }
  return vertices;
}

/// Details of the outline are kept for the spacing `finest`.
inline Buffer<Facet> facets_of(const Body& body, Index number, double spacing, double finest,
                               const Refinement& refinement) {
  Buffer<Vertex> vertices =
      subdivided(vertices_of(body.outline(), spacing, finest), spacing, refinement);
  if (body.is_container()) std::reverse(vertices.begin() + 1, vertices.end());
  const std::size_t count = vertices.size();
  const auto side = [&](std::size_t k) {
    return vertices[(k + 1) % count].position - vertices[k % count].position;
  };
  const auto spacing_at = [&](std::size_t vertex) {
    return spacing * refinement.ratio(vertices[vertex % count].position);
  };
  const auto curve_normal = [&](std::size_t vertex, Vector own) {
    if (vertices[vertex % count].corner) return own;
    const Vector in = side(vertex + count - 1), out = side(vertex);
    return (out.length() * in.unit() + in.length() * out.unit()).unit().right();
  };
  Buffer<Facet> facets;
  double arc = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const Vector normal = side(k).unit().right();
    facets.push_back({vertices[k].position, vertices[(k + 1) % count].position, normal,
                      curve_normal(k, normal), curve_normal(k + 1, normal), arc, side(k).length(),
                      side(k + count - 1).angle_to(side(k)), number, spacing_at(k),
                      spacing_at(k + 1)});
    arc += side(k).length();
  }
  return facets;
}

}  // namespace vortlet::detail
