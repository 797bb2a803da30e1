#pragma once

// The CSV files of simulate.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <initializer_list>
#include <iomanip>
#include <span>
#include <string>
#include <vector>

#include "vortlet/core/errors.hpp"
#include "vortlet/geometry/detail/vectors.hpp"
#include "vortlet/geometry/motion.hpp"
#include "vortlet/io/atomic_file.hpp"
#include "vortlet/walls/heat_transfer.hpp"
#include "vortlet/walls/loads.hpp"

namespace examples {

/// A CSV file that gains a row in every step, flushed as the run goes.
class GrowingTable {
 public:
  /// Keeps the rows of an earlier file whose first column is less than `resumed_at`. If that file
  /// has fewer columns, so do the new rows.
  GrowingTable(const std::filesystem::path& path, const std::string& header, double resumed_at)
      : path_(path) {
    const std::uintmax_t kept = resumed_at > 0 ? length_before(resumed_at) : 0;
    if (kept > 0) std::filesystem::resize_file(path, kept);
    file_.open(path, kept > 0 ? std::ios::app : std::ios::trunc);
    if (kept == 0) file_ << header << '\n';
    std::string first = header;
    if (kept > 0) std::getline(std::ifstream(path), first);
    columns_ = 1 + static_cast<std::size_t>(std::count(first.begin(), first.end(), ','));
    file_ << std::setprecision(17);
  }

  void add(const std::vector<double>& row) {
    for (std::size_t k = 0; k < std::min(row.size(), columns_); ++k)
      file_ << (k > 0 ? "," : "") << row[k];
    if (!(file_ << std::endl)) throw vortlet::FileError("cannot write '" + path_.string() + "'");
  }

 private:
  /// A last line without its newline was cut short by a kill.
  [[nodiscard]] std::uintmax_t length_before(double key) const {
    if (!std::filesystem::is_regular_file(path_)) return 0;
    std::ifstream earlier(path_);
    std::uintmax_t length = 0;
    for (std::string line; std::getline(earlier, line) && !earlier.eof();
         length += line.size() + 1) {
      if (std::strtod(line.c_str(), nullptr) >= key) break;
    }
    return length;
  }

  std::filesystem::path path_;
  std::ofstream file_;
  std::size_t columns_ = 0;
};

inline constexpr const char* history_header =
    "step,time,particles,circulation,momentum_x,momentum_y,angular_momentum,energy,enstrophy";

inline std::string numbered_columns(std::initializer_list<const char*> names, std::size_t count) {
  std::string columns;
  for (std::size_t k = 0; k < count; ++k) {
    for (const char* name : names) columns += vortlet::detail::message(",", name, "_", k);
  }
  return columns;
}

inline std::string probes_header(std::size_t probes) {
  return "time" + numbered_columns({"u", "v", "vorticity", "pressure"}, probes);
}

/// The sums over all bodies, then the same for each, then the motion of each.
inline std::string forces_header(std::size_t bodies) {
  std::string header = "time";
  for (std::size_t group = 0; group <= bodies; ++group) {
    for (const char* part : {"", "pressure_", "friction_"}) {
      for (const char* name : {"fx", "fy", "torque"})
        header += group == 0 ? vortlet::detail::message(",", part, name)
                             : vortlet::detail::message(",", part, name, "_", group - 1);
    }
  }
  return header +
         numbered_columns({"x", "y", "angle", "u", "v", "spin", "pivot_torque", "power"}, bodies);
}

inline std::vector<double> forces_row(double time, std::span<const vortlet::Loads> loads,
                                      std::span<const vortlet::BodyState> states) {
  constexpr std::size_t group = 9;
  std::vector<double> row(1 + group);
  row[0] = time;
  for (const vortlet::Loads& on : loads) {
    row.insert(row.end(),
               {on.force.x, on.force.y, on.torque, on.pressure_force.x, on.pressure_force.y,
                on.pressure_torque, on.friction_force.x, on.friction_force.y, on.friction_torque});
    for (std::size_t k = 0; k < group; ++k) row[1 + k] += row[row.size() - group + k];
  }
  for (std::size_t k = 0; k < loads.size(); ++k) {
    const auto [position, angle, velocity, spin] = states[k];
    const vortlet::detail::Vector force = loads[k].force;
    const double torque = loads[k].torque + force.cross(position);
    row.insert(row.end(), {position.x, position.y, angle, velocity.x, velocity.y, spin, torque,
                           force.dot(velocity) + torque * spin});
  }
  return row;
}

/// `gauge` is the pressure field at the same places. It is noisier than the walls' own pressure, so
/// it only sets the level of that on each body. `heat` is empty without heat.
inline void write_wall_values(const std::filesystem::path& path,
                              std::span<const vortlet::WallValue> values,
                              std::span<const double> gauge,
                              std::span<const vortlet::WallHeat> heat) {
  const std::size_t bodies = values.empty() ? 0 : values.back().body + 1;
  std::vector<double> levels(bodies), counts(bodies);
  for (std::size_t k = 0; k < values.size(); ++k) {
    levels[values[k].body] += gauge[k] - values[k].pressure;
    ++counts[values[k].body];
  }
  vortlet::detail::AtomicFile file(path);
  file.write("x,y,vorticity,pressure,body,gauge_pressure");
  file.write(heat.empty() ? "\n" : ",temperature,heat_flux,length\n");
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto& [body, position, vorticity, pressure] = values[k];
    file.write(vortlet::detail::message(position.x, ",", position.y, ",", vorticity, ",", pressure,
                                        ",", body, ",", pressure + levels[body] / counts[body]));
    if (!heat.empty())
      file.write(vortlet::detail::message(",", heat[k].temperature, ",", heat[k].flux, ",",
                                          heat[k].length));
    file.write("\n");
  }
  file.commit();
}

}  // namespace examples
