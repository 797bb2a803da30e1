#pragma once

// The Walls of a Walled scheme: how its bodies become a layout, and sections of a checkpoint.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/walls/detail/layout/coarsening.hpp"
#include "vortlet/walls/detail/layout/wall_particles.hpp"

namespace vortlet::detail {

struct SolidWalls {
  using Bodies = std::vector<Body>;

  template <TeamPolicy Team>
  VORTLET_COLD static SharedLayout lay_out(const Bodies& bodies, double spacing,
                                           bool single_precision, const Team& team) {
    require_agreed(team, "the number of bodies", static_cast<double>(bodies.size()));
    if (team.size() > 1) require_agreed(team, "a body", hash_of(numbers_of(bodies)));
    for (std::size_t k = 0; team.size() > 1 && k < bodies.size(); ++k) {
      const Dynamics dynamics = bodies[k].dynamics().value_or(Dynamics{});
      for (const bool flag :
           {bodies[k].moves(), dynamics.x.locked, dynamics.y.locked, dynamics.angle.locked})
        require_agreed(team, "the motion of a body", flag ? 1 : 0);
      for (const double number : {dynamics.mass, dynamics.inertia.value_or(0), dynamics.gravity.x,
                                  dynamics.gravity.y, bodies[k].pivot().x, bodies[k].pivot().y})
        require_agreed(team, "the pivot or the dynamics of a body", number);
    }
    return std::make_shared<const WallLayout>(bodies, spacing, single_precision);
  }

  VORTLET_COLD static SharedGrading grade(const SharedLayout& layout, const Parameters& parameters,
                                          SharedGrading given) {
    const double growth = parameters.coarsening;
    require("coarsening", growth, growth >= 0 && growth <= steepest_spacing, "from 0 to ",
            steepest_spacing);
    if (layout->bodies().empty()) return NoWalls::grade(layout, parameters, std::move(given));
    if (growth == 0 && !given) return nullptr;
    return std::make_shared<WallGrading>(*layout, growth > 0 ? growth : steepest_spacing,
                                         std::move(given));
  }

  template <Particles Storage>
  static void require_in_fluid(const SharedLayout& layout, const Storage& particles) {
    detail::require_in_fluid(*layout, particles);
  }

  /// For the operators, which know no time.
  static const Bodies& fixed(const Bodies& bodies) {
    if (std::none_of(bodies.begin(), bodies.end(), [](const Body& body) { return body.moves(); }))
      return bodies;
    throw ParameterError("only a Simulation moves bodies: give this one fixed ones");
  }

  VORTLET_COLD static void save(StateSink& sink, const WallLayout& layout) {
    const Buffer<double> numbers = numbers_of(layout.bodies()), pivots = pivots_of(layout);
    sink.common("bodies", numbers);
    sink.common("bodies.pivots", pivots);
  }

  /// A state says where the pivot is, so with another pivot the body would be elsewhere.
  VORTLET_COLD static void require_saved_pivots(const StateSource& source,
                                                const WallLayout& layout) {
    const Buffer<double> own = pivots_of(layout);
    Buffer<double> saved = own;
    if (source.has("bodies.pivots") && source.count("bodies.pivots") == own.size())
      read_finite(source, "bodies.pivots", saved);
    for (std::size_t k = 0; k < own.size(); ++k) {
      if (std::abs(own[k] - saved[k]) > 1e-6 * layout.spacing())
        throw ParameterError(
            message("the pivot of body ", k / 2, " differs from the checkpoint's"));
    }
  }

  /// Bodies that the caller gives take the place of those that were saved.
  VORTLET_COLD static void load(const StateSource& source, Bodies& bodies) {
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
      bodies.push_back(is_container ? Body::container(std::move(outline))
                                    : Body(std::move(outline)));
    }
    if (!source.has("bodies.pivots")) return;
    numbers.resize(2 * bodies.size());
    read_finite(source, "bodies.pivots", numbers);
    for (std::size_t k = 0; k < bodies.size(); ++k)
      bodies[k] = bodies[k].about({numbers[2 * k], numbers[2 * k + 1]});
  }

 private:
  /// 52 bits, which a double holds exactly. The factor is Knuth's for multiplicative hashing.
  static double hash_of(Span<const double> numbers) {
    std::uint64_t hash = 0;
    for (const double number : numbers) {
      hash = (hash ^ std::bit_cast<std::uint64_t>(number == 0 ? 0.0 : number)) * 0x9e3779b97f4a7c15;
      hash ^= hash >> 32;
    }
    return static_cast<double>(hash >> 12);
  }

  VORTLET_COLD static Buffer<double> pivots_of(const WallLayout& layout) {
    Buffer<double> numbers;
    for (std::size_t body = 0; body < layout.bodies().size(); ++body)
      numbers.append({layout.placement(body).from.x, layout.placement(body).from.y});
    return numbers;
  }

  VORTLET_COLD static Buffer<double> numbers_of(Span<const Body> bodies) {
    Buffer<double> numbers;
    for (const Body& body : bodies) {
      numbers.append(
          {body.is_container() ? 1.0 : 0.0, static_cast<double>(body.outline().nodes().size())});
      for (const auto& [position, arriving, leaving] : body.outline().nodes())
        numbers.append({position.x, position.y, arriving.x, arriving.y, leaving.x, leaving.y});
    }
    return numbers;
  }
};

}  // namespace vortlet::detail
