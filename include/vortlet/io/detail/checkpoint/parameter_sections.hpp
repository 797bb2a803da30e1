#pragma once

// Parameters as sections of a checkpoint. One that is not set has no section.

#include <array>
#include <cstdint>
#include <string_view>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/parameters.hpp"

namespace vortlet::detail {

inline void save_parameters(StateSink& sink, const Parameters& parameters) {
  for (const auto& [name, member] : required_parameters) sink.value(name, parameters.*member);
  for (const auto& [name, member] : optional_parameters) {
    if (parameters.*member) sink.value(name, *(parameters.*member));
  }
  if (parameters.period) {
    sink.value("period.x", parameters.period->x);
    sink.value("period.y", parameters.period->y);
  }
  if (parameters.stream != Point<>{})
    sink.common("stream", std::array{parameters.stream.x, parameters.stream.y});
  if (parameters.buoyancy != Point<>{})
    sink.common("buoyancy", std::array{parameters.buoyancy.x, parameters.buoyancy.y});
  if (parameters.coarsening > 0) sink.value("coarsening", parameters.coarsening);
  if (parameters.keep_symmetry) sink.value("keep_symmetry", std::uint64_t{1});
  if (parameters.refine_edges) sink.value("refine_edges", std::uint64_t{1});
  sink.value("max_particles", std::uint64_t{parameters.max_particles});
}

inline Parameters load_parameters(const StateSource& source) {
  Parameters parameters;
  for (const auto& [name, member] : required_parameters) parameters.*member = source.number(name);
  for (const auto& [name, member] : optional_parameters) {
    if (source.has(name)) parameters.*member = source.number(name);
  }
  if (source.has("period.x"))
    parameters.period = {source.number("period.x"), source.number("period.y")};
  const auto vector = [&](std::string_view name) {
    std::array<double, 2> two{};
    if (source.has(name)) source.read(name, 0, Span<double>(two));
    return Point<>{two[0], two[1]};
  };
  parameters.stream = vector("stream");
  parameters.buoyancy = vector("buoyancy");
  if (source.has("coarsening")) parameters.coarsening = source.number("coarsening");
  parameters.keep_symmetry = source.has("keep_symmetry");
  // A run from before there was refinement goes on without it.
  parameters.refine_edges = source.has("refine_edges");
  parameters.max_particles = source.integer("max_particles");
  return parameters;
}

}  // namespace vortlet::detail
