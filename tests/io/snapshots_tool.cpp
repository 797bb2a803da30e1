// Fills the folder that its argument names with files for vtk_test.py and plot_test.py.

#include <cmath>
#include <exception>
#include <filesystem>
#include <iostream>
#include <numbers>
#include <string>
#include <vector>

#include "vortlet/io/csv.hpp"
#include "vortlet/io/vtk.hpp"

namespace {

using namespace vortlet;

/// Particle i lies at (i, -i / 2), with circulation i + 1/4, velocity (2i, 3) and vorticity -i.
template <Real T>
void write_ramp(const std::filesystem::path& path, int first, int last) {
  Cloud<T> cloud;
  std::vector<Point<T>> velocity;
  std::vector<T> vorticity;
  for (int index = first; index < last; ++index) {
    const auto i = static_cast<T>(index);
    cloud.add({i, -i / 2}, i + T{0.25});
    velocity.push_back({2 * i, 3});
    vorticity.push_back(-i);
  }
  write_vtp(path, cloud, velocity, vorticity);
}

/// Two opposite Gaussian vortices, the positive one on top, at x = `shift`.
void write_dipole(std::filesystem::path path, double shift) {
  constexpr double spacing = 0.05;
  constexpr double core = 0.08;
  Cloud<double> cloud;
  std::vector<Point<double>> velocity;
  std::vector<double> vorticity;
  for (int row = -30; row < 30; ++row) {
    for (int column = -20; column < 20; ++column) {
      const Point<double> p{(column + 0.5) * spacing, (row + 0.5) * spacing};
      if (std::hypot(p.x, std::abs(p.y) - 0.5) > 0.8) continue;
      Point<double> u;
      double omega = 0;
      for (const double sign : {1.0, -1.0}) {
        const double dy = p.y - sign / 2;
        const double r2 = p.x * p.x + dy * dy;
        const double swirl = sign * (1 - std::exp(-r2 / core)) / (2 * std::numbers::pi * r2);
        u = {u.x - swirl * dy, u.y + swirl * p.x};
        omega += sign * std::exp(-r2 / core) / (std::numbers::pi * core);
      }
      cloud.add({p.x + shift, p.y}, omega * spacing * spacing);
      velocity.push_back(u);
      vorticity.push_back(omega);
    }
  }
  write_vtp(path, cloud, velocity, vorticity);
  write_csv(path.replace_extension(".csv"), cloud);
}

void write_all(const std::filesystem::path& folder) {
  write_ramp<double>(folder / "double.vtp", 0, 10000);
  write_ramp<float>(folder / "float.vtp", 0, 5);
  write_ramp<double>(folder / "empty.vtp", 0, 0);
  write_ramp<double>(folder / "one.vtp", 0, 1);
  write_ramp<double>(folder / "a&b.vtp", 1, 7);
  detail::write_pvtp<double>(folder / "joined.pvtp",
                             std::vector<std::string>{"one.vtp", "empty.vtp", "a&b.vtp"});
  VtkSeries series(folder / "dipole.pvd");
  for (int frame = 0; frame < 3; ++frame) {
    const auto path = folder / ("dipole" + std::to_string(frame) + ".vtp");
    write_dipole(path, 0.25 * frame);
    series.add(0.1 * frame, path);
  }
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw ParameterError("usage: snapshots_tool FOLDER");
    write_all(argv[1]);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
