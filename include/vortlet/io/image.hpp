#pragma once

// Writes a simulation's fields on a regular grid.

#include <array>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "vortlet/io/detail/vtk/poly_data.hpp"
#include "vortlet/simulation.hpp"

namespace vortlet {

/// The points low + (i, j)·spacing, up to `high`.
struct ImageGrid {
  Point<> low{}, high{};
  double spacing = 0;
};

namespace detail {

/// How many points it has along x and along y.
inline std::array<std::size_t, 2> checked_extent(const ImageGrid& grid) {
  require_positive("the grid's spacing", grid.spacing);
  require_non_negative("the grid's width", grid.high.x - grid.low.x);
  require_non_negative("the grid's height", grid.high.y - grid.low.y);
  const auto count = [&](double side) { return std::floor(side / grid.spacing + 1e-6) + 1; };
  const double columns = count(grid.high.x - grid.low.x), rows = count(grid.high.y - grid.low.y);
  require("the number of points in the grid", columns * rows, columns * rows <= 1e8, "at most 1e8");
  return {static_cast<std::size_t>(columns), static_cast<std::size_t>(rows)};
}

template <Real T>
struct ImageData {
  std::vector<Point<T>> velocity;
  std::vector<T> vorticity, pressure, stream_function, fluid;
  std::vector<T> temperature{};  ///< Empty without heat.
};

template <Real T>
VORTLET_COLD void write_image_data(const std::filesystem::path& path, const ImageGrid& grid,
                                   const ImageData<T>& data) {
  const auto [columns, rows] = checked_extent(grid);
  Buffer<NamedArray<T>> scalars{{"vorticity", data.vorticity},
                                {"pressure", data.pressure},
                                {"stream_function", data.stream_function},
                                {"fluid", data.fluid}};
  if (!data.temperature.empty()) scalars.push_back({"temperature", data.temperature});
  const std::string extent = message("0 ", columns - 1, " 0 ", rows - 1, " 0 0");
  AtomicFile file(path);
  file.write(message(vtk_file_opening("ImageData"), "<ImageData WholeExtent=\"", extent,
                     "\" Origin=\"", grid.low.x, " ", grid.low.y, " 0\" Spacing=\"", grid.spacing,
                     " ", grid.spacing, " 1\">\n<Piece Extent=\"", extent,
                     "\">\n<PointData Scalars=\"vorticity\" Vectors=\"velocity\">\n"));
  VtkArrayList arrays;
  file.write(arrays.declare<T>("velocity", columns * rows, 3));
  for (const auto& scalar : scalars) file.write(arrays.declare<T>(scalar.name, columns * rows));
  file.write("</PointData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_");
  write_vtk_vectors<T>(file, columns * rows, [&](std::size_t i) { return data.velocity[i]; });
  for (const auto& scalar : scalars)
    write_vtk_array<T>(file, columns * rows, [&](std::size_t i) { return scalar.values[i]; });
  file.write("\n</AppendedData>\n</VTKFile>\n");
  file.commit();
}

/// As write_image.  fields_at(points) gives all but where the fluid is.
template <Real T, TeamPolicy Team>
VORTLET_COLD void write_grid(const std::filesystem::path& path, const ImageGrid& grid,
                             const Team& team,
                             FunctionRef<ImageData<T>, std::span<const Point<T>>> fields_at,
                             FunctionRef<bool, Point<>> in_fluid) {
  if (path.extension() != ".vti")
    throw ParameterError(message("the path '", path_text(path), "' must end in .vti"));
  const auto [columns, rows] = checked_extent(grid);
  const bool writes = team.rank() == 0;
  std::vector<Point<T>> points;
  std::vector<T> fluid;
  for (std::size_t row = 0; writes && row < rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column) {
      const Point<> p{grid.low.x + static_cast<double>(column) * grid.spacing,
                      grid.low.y + static_cast<double>(row) * grid.spacing};
      points.push_back(narrow<T>(p));
      fluid.push_back(in_fluid(p) ? 1 : 0);
    }
  }
  ImageData<T> data = fields_at(points);
  data.fluid = std::move(fluid);
  team.together([&] {
    if (writes) write_image_data(path, grid, data);
  });
}

#ifdef VORTLET_COMPILED
VORTLET_IN_FILES VORTLET_API void write_grid(
    const std::filesystem::path&, const ImageGrid&, const Solo&,
    FunctionRef<ImageData<double>, std::span<const Point<double>>>, FunctionRef<bool, Point<>>);
#endif

}  // namespace detail

/// Writes the velocity, vorticity, pressure and stream function, where there is fluid, and any
/// temperature, as VTK image data. On several ranks it is collective, and the first writes all.
template <Real T, SimulationScheme Scheme>
void write_image(const std::filesystem::path& path, const Simulation<T, Scheme>& simulation,
                 const ImageGrid& grid) {
  const auto fields_at = [&](std::span<const Point<T>> points) {
    detail::ImageData<T> data{simulation.velocity_at(points),
                              simulation.vorticity_at(points),
                              simulation.pressure_at(points),
                              simulation.stream_function_at(points),
                              {}};
    if constexpr (Scheme::heated) data.temperature = simulation.temperature_at(points);
    return data;
  };
  detail::write_grid<T>(path, grid, simulation.team(), fields_at,
                        [&](Point<> p) { return simulation.in_fluid(p); });
}

}  // namespace vortlet
