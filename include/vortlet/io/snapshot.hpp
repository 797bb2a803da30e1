#pragma once

// Writes a simulation's present particles.

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "vortlet/io/detail/csv/writer.hpp"
#include "vortlet/io/vtp.hpp"
#include "vortlet/simulation.hpp"

namespace vortlet {
namespace detail {

template <Real T, TeamPolicy Team>
void write_joined_csv(const std::filesystem::path& path, const Cloud<T>& cloud, const Team& team) {
  std::optional<CsvWriter> writer;
  team.together([&] {
    if (team.rank() == 0) writer.emplace(path);
  });
  const std::vector<Packed<T>> own = packed(cloud);
  team.funnel(std::span(own), [&](std::span<const Packed<T>> piece) {
    Cloud<T> particles;
    for (const Packed<T>& particle : piece) particles.add(particle.position, particle.gamma);
    writer->append(particles);
  });
  team.together([&] {
    if (writer) writer->commit();
  });
}

/// Joins each wall particle to the next, if this member of the team has both.
template <Real T, SimulationScheme Scheme>
std::vector<Index> wall_lines(const Simulation<T, Scheme>& simulation) {
  std::vector<Index> ends;
  if constexpr (HasWalls<Scheme>) {
    const auto walls = simulation.wall_values();
    const auto key = [](auto p) { return std::pair<double, double>(p.x, p.y); };
    std::map<std::pair<double, double>, Index> particles;
    for (const auto& value : walls) particles[key(value.position)] = no_index;
    for (Index i = 0; i < simulation.cloud().size(); ++i) {
      if (const auto found = particles.find(key(simulation.cloud().position(i)));
          found != particles.end())
        found->second = i;
    }
    for (std::size_t k = 0, first = 0; k < walls.size(); ++k) {
      const bool closes = k + 1 == walls.size() || walls[k + 1].body != walls[k].body;
      const Index from = particles[key(walls[k].position)];
      const Index to = particles[key(walls[closes ? std::exchange(first, k + 1) : k + 1].position)];
      if (from != no_index && to != no_index) ends.insert(ends.end(), {from, to});
    }
  }
  return ends;
}

}  // namespace detail

/// Writes a simulation's particles as .csv or, with velocity and vorticity, as .vtp or .pvtp.
/// Those show walls as lines.
/// Returns the path that it wrote: on several ranks, a .vtp becomes a .pvtp with a piece for each.
template <Real T, SimulationScheme Scheme>
VORTLET_COLD std::filesystem::path write_snapshot(std::filesystem::path path,
                                                  const Simulation<T, Scheme>& simulation) {
  const auto& team = simulation.team();
  const Cloud<T>& cloud = simulation.cloud();
  if (path.extension() != ".vtp" && path.extension() != ".pvtp") {
    if (path.extension() != ".csv") {
      throw ParameterError(detail::message("the path '", detail::path_text(path),
                                           "' must end in .csv, .vtp or .pvtp"));
    }
    detail::write_joined_csv(path, cloud, team);
    return path;
  }
  const bool in_pieces = team.size() > 1 || path.extension() == ".pvtp";
  const std::string stem = detail::path_text(path.stem());
  if (in_pieces) detail::require_xml_name(stem);
  std::vector<Point<T>> points(cloud.size());
  for (std::size_t i = 0; i < cloud.size(); ++i) points[i] = cloud.position(i);
  const std::vector<Point<T>> velocity = simulation.velocity_at(points);
  const std::vector<T> vorticity = simulation.vorticity_at(points);
  const std::vector<detail::Index> lines = detail::wall_lines(simulation);
  if (!in_pieces) {
    detail::write_poly_data<T>(path, cloud, velocity, vorticity, lines);
    return path;
  }
  std::vector<std::string> pieces;
  for (int rank = 0; rank < team.size(); ++rank)
    pieces.push_back(detail::message(stem, ".", rank, ".vtp"));
  std::filesystem::path own = path.stem();
  own += detail::message(".", team.rank(), ".vtp");
  team.together([&] {
    detail::write_poly_data<T>(path.parent_path() / own, cloud, velocity, vorticity, lines);
  });
  path.replace_extension(".pvtp");
  team.together([&] {
    if (team.rank() == 0) detail::write_pvtp<T>(path, pieces);
  });
  return path;
}

}  // namespace vortlet
