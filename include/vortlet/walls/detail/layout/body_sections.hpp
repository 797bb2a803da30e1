#pragma once

// The shapes and pivots of the bodies, as sections of a checkpoint. docs/files.md has the format.

#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

VORTLET_COLD inline Buffer<double> pivots_of(const WallLayout& layout) {
  Buffer<double> numbers;
  for (std::size_t body = 0; body < layout.bodies().size(); ++body)
    numbers.append({layout.placement(body).from.x, layout.placement(body).from.y});
  return numbers;
}

VORTLET_COLD inline Buffer<double> numbers_of(Span<const Body> bodies) {
  Buffer<double> numbers;
  for (const Body& body : bodies) {
    numbers.append(
        {body.is_container() ? 1.0 : 0.0, static_cast<double>(body.outline().nodes().size())});
    for (const auto& [position, arriving, leaving] : body.outline().nodes())
      numbers.append({position.x, position.y, arriving.x, arriving.y, leaving.x, leaving.y});
  }
  return numbers;
}

VORTLET_COLD inline void save_bodies(StateSink& sink, const WallLayout& layout) {
  const Buffer<double> numbers = numbers_of(layout.bodies()), pivots = pivots_of(layout);
  sink.common("bodies", numbers);
  sink.common("bodies.pivots", pivots);
}

/// A state says where the pivot is, so with another pivot the body would be elsewhere.
VORTLET_COLD inline void require_saved_pivots(const StateSource& source, const WallLayout& layout) {
  const Buffer<double> own = pivots_of(layout);
  Buffer<double> saved = own;
  if (source.has("bodies.pivots") && source.count("bodies.pivots") == own.size())
    read_finite(source, "bodies.pivots", saved);
  for (std::size_t k = 0; k < own.size(); ++k) {
    if (std::abs(own[k] - saved[k]) > 1e-6 * layout.spacing())
      throw ParameterError(message("the pivot of body ", k / 2, " differs from the checkpoint's"));
  }
}

/// Bodies that the caller gives take the place of those that were saved.
VORTLET_COLD inline void load_bodies(const StateSource& source, std::vector<Body>& bodies) {
  if (!bodies.empty() || !source.has("bodies")) return;
  Buffer<double> numbers(source.count("bodies"));
  source.read("bodies", 0, Span(numbers));
  for (Span<const double> rest = numbers; !rest.empty();) {
    if (rest.size() < 2 || !is_within(rest[1], static_cast<double>(rest.size() - 2) / 6) ||
        rest[1] < 0)
      source.fail("is corrupt: its bodies are cut short");
    const bool is_container = rest[0] != 0;
    std::vector<Outline::Node> nodes(static_cast<std::size_t>(rest[1]));
    rest = rest.subspan(2);
    for (Outline::Node& node : nodes) {
      node = {{rest[0], rest[1]}, {rest[2], rest[3]}, {rest[4], rest[5]}};
      rest = rest.subspan(6);
    }
    Outline outline(std::move(nodes));
    bodies.push_back(is_container ? Body::container(std::move(outline)) : Body(std::move(outline)));
  }
  if (!source.has("bodies.pivots")) return;
  numbers.resize(2 * bodies.size());
  read_finite(source, "bodies.pivots", numbers);
  for (std::size_t k = 0; k < bodies.size(); ++k)
    bodies[k] = bodies[k].about({numbers[2 * k], numbers[2 * k + 1]});
}

}  // namespace vortlet::detail
