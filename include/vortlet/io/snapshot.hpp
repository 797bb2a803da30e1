#pragma once

// Writes a simulation's present particles.

#include <array>
#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/sparse_index.hpp"
#include "vortlet/io/detail/csv/writer.hpp"
#include "vortlet/io/vtp.hpp"
#include "vortlet/simulation.hpp"
#include "vortlet/walls/loads.hpp"

namespace vortlet {
namespace detail {

template <Real T, TeamPolicy Team>
VORTLET_COLD void write_joined_csv(const std::filesystem::path& path, const Cloud<T>& cloud,
                                   const Team& team) {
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

/// The same with the columns temperature and heat.
template <Real T, TeamPolicy Team>
VORTLET_COLD void write_heated_csv(const std::filesystem::path& path, const Cloud<T>& cloud,
                                   Span<const T> temperature, Span<const T> heat,
                                   const Team& team) {
  using Row = std::array<T, 5>;
  std::vector<Row> own;
  for (std::size_t i = 0; i < cloud.size(); ++i)
    own.push_back({cloud.x()[i], cloud.y()[i], cloud.gamma()[i], temperature[i], heat[i]});
  std::optional<AtomicFile> file;
  team.together([&] {
    if (team.rank() == 0) file.emplace(path).write("x,y,gamma,temperature,heat\n");
  });
  team.funnel(std::span<const Row>(own), [&](std::span<const Row> piece) {
    for (const Row& row : piece)
      file->write(message(row[0], ",", row[1], ",", row[2], ",", row[3], ",", row[4], "\n"));
  });
  team.together([&] {
    if (file) file->commit();
  });
}

template <Real T>
std::vector<Point<T>> points_of(const Cloud<T>& cloud) {
  std::vector<Point<T>> points(cloud.size());
  for (std::size_t i = 0; i < cloud.size(); ++i) points[i] = cloud.position(i);
  return points;
}

/// What a .vtp file holds besides the particles.
template <Real T>
struct SnapshotValues {
  std::vector<Point<T>> velocity;
  std::vector<T> vorticity;
  std::vector<WallValue> walls;
};

/// Joins each wall particle to the next, if this member of the team has both.
template <Real T>
Buffer<Index> wall_lines(const Cloud<T>& cloud, Span<const WallValue> walls) {
  SparseIndex sites;
  for (const WallValue& value : walls) sites.insert(key_of(value.position));
  Buffer<Index> particles(walls.size(), no_index), ends;
  for (Index i = 0; i < cloud.size(); ++i) {
    if (const Index site = sites.find(key_of({cloud.x()[i], cloud.y()[i]})); site != no_index)
      particles[site] = i;
  }
  for (std::size_t k = 0, first = 0; k < walls.size(); ++k) {
    const bool closes = k + 1 == walls.size() || walls[k + 1].body != walls[k].body;
    const Index from = particles[k], to = particles[closes ? std::exchange(first, k + 1) : k + 1];
    if (from != no_index && to != no_index) ends.append({from, to});
  }
  return ends;
}

/// As write_snapshot. values_at(points) is only called for the formats that need it.
template <Real T, TeamPolicy Team>
VORTLET_COLD std::filesystem::path write_particles(
    std::filesystem::path path, const Cloud<T>& cloud, const Team& team,
    FunctionRef<SnapshotValues<T>, std::span<const Point<T>>> values_at,
    Span<const NamedArray<T>> more) {
  const std::string extension = path_text(path.extension());
  if (extension == ".csv") {
    write_joined_csv(path, cloud, team);
    return path;
  }
  if (extension != ".vtp" && extension != ".pvtp")
    throw ParameterError(
        message("the path '", path_text(path), "' must end in .csv, .vtp or .pvtp"));

  const bool in_pieces = team.size() > 1 || extension == ".pvtp";
  const std::string stem = path_text(path.stem());
  if (in_pieces) require_xml_name(stem);

  const SnapshotValues<T> values = values_at(points_of(cloud));
  const Buffer<Index> lines = wall_lines(cloud, values.walls);
  if (!in_pieces) {
    write_poly_data<T>(path, cloud, values.velocity, values.vorticity, lines, more);
    return path;
  }

  std::vector<std::string> pieces;
  for (int rank = 0; rank < team.size(); ++rank) pieces.push_back(message(stem, ".", rank, ".vtp"));
  std::filesystem::path own = path.stem();
  own += message(".", team.rank(), ".vtp");
  team.together([&] {
    write_poly_data<T>(path.parent_path() / own, cloud, values.velocity, values.vorticity, lines,
                       more);
  });
  path.replace_extension(".pvtp");
  team.together([&] {
    if (team.rank() == 0) write_pvtp<T>(path, pieces, more);
  });
  return path;
}

}  // namespace detail

/// Writes a simulation's particles as .csv or, with velocity and vorticity, as .vtp or .pvtp.
/// Those show walls as lines. With heat, each also has the temperature and the heat.
/// Returns the path that it wrote: on several ranks, a .vtp becomes a .pvtp with a piece for each.
template <Real T, SimulationScheme Scheme>
std::filesystem::path write_snapshot(std::filesystem::path path,
                                     const Simulation<T, Scheme>& simulation) {
  std::vector<T> temperature;
  detail::Buffer<detail::NamedArray<T>> more;
  if constexpr (Scheme::heated) {
    temperature = simulation.temperature_at(detail::points_of(simulation.cloud()));
    more = {{"temperature", temperature}, {"heat", simulation.heat()}};
    if (path.extension() == ".csv") {
      detail::write_heated_csv<T>(path, simulation.cloud(), temperature, simulation.heat(),
                                  simulation.team());
      return path;
    }
  }
  return detail::write_particles<T>(
      std::move(path), simulation.cloud(), simulation.team(),
      [&](std::span<const Point<T>> points) {
        detail::SnapshotValues<T> values{
            simulation.velocity_at(points), simulation.vorticity_at(points), {}};
        if constexpr (detail::HasWalls<Scheme>) values.walls = simulation.wall_values();
        return values;
      },
      more);
}

#ifdef VORTLET_COMPILED
namespace detail {
VORTLET_IN_FILES VORTLET_API std::filesystem::path write_particles(
    std::filesystem::path, const Cloud<double>&, const Solo&,
    FunctionRef<SnapshotValues<double>, std::span<const Point<double>>>,
    Span<const NamedArray<double>>);
}  // namespace detail
#endif

}  // namespace vortlet
