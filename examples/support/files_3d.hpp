#pragma once

// The files of vortex_rings.

#include <filesystem>
#include <fstream>
#include <string>
#include <vortlet/io/csv.hpp>
#include <vortlet/io/vtk_series.hpp>

#include "direct_sum_3d.hpp"

namespace examples {

/// The library's reader takes three columns at a time.
inline State read_particles(const std::filesystem::path& path) {
  const vortlet::Cloud<> positions = vortlet::read_csv(path, {"x", "y", "z"});
  const vortlet::Cloud<> strengths = vortlet::read_csv(path, {"gamma_x", "gamma_y", "gamma_z"});
  if (positions.size() != strengths.size())
    throw vortlet::FileError("'" + path.string() + "' changed while it was read");
  State state(6, static_cast<Eigen::Index>(positions.size()));
  for (std::size_t i = 0; i < positions.size(); ++i)
    state.col(static_cast<Eigen::Index>(i)) << positions.x()[i], positions.y()[i],
        positions.gamma()[i], strengths.x()[i], strengths.y()[i], strengths.gamma()[i];
  return state;
}

inline void require_writable_particles(const std::filesystem::path& path) {
  if (path.extension() != ".csv" && path.extension() != ".vtp")
    throw vortlet::ParameterError("'" + path.string() + "' must end in .csv or .vtp");
  vortlet::require_writable(path);
}

/// As CSV, or as VTK's PolyData with one cell that holds all points.
inline void write_particles(const std::filesystem::path& path, const State& state) {
  if (!state.allFinite()) throw vortlet::RunError("the run is unstable");
  std::ofstream file(path);
  const Eigen::IOFormat commas(17, Eigen::DontAlignCols, ",", "", "", "\n");
  const Eigen::IOFormat spaces(17, Eigen::DontAlignCols);
  if (path.extension() == ".csv") {
    file << "x,y,z,gamma_x,gamma_y,gamma_z\n" << state.transpose().format(commas);
  } else {
    const auto array = [&](const char* type, const char* name, const auto& rows) {
      file << "<DataArray type='" << type << "' Name='" << name << "' NumberOfComponents='"
           << rows.rows() << "' format='ascii'>\n"
           << rows.transpose().format(spaces) << "\n</DataArray>\n";
    };
    const auto size = static_cast<int>(state.cols());
    file << "<VTKFile type='PolyData' version='1.0'><PolyData><Piece NumberOfPoints='" << size
         << "' NumberOfVerts='1'>\n<PointData Vectors='strength'>\n";
    array("Float64", "strength", state.bottomRows<3>());
    file << "</PointData><Points>\n";
    array("Float64", "position", state.topRows<3>());
    file << "</Points><Verts>\n";
    array("Int32", "connectivity", Eigen::RowVectorXi::LinSpaced(size, 0, size - 1));
    array("Int32", "offsets", Eigen::RowVectorXi::Constant(1, size));
    file << "</Verts></Piece></PolyData></VTKFile>\n";
  }
  if (!file.flush()) throw vortlet::FileError("cannot write '" + path.string() + "'");
}

inline void add_frame(vortlet::VtkSeries& series, std::filesystem::path path, double time,
                      const State& state) {
  path.replace_extension() += "_" + std::to_string(series.size()) + ".vtp";
  write_particles(path, state);
  series.add(time, path);
}

}  // namespace examples
