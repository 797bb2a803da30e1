// A user's program with no -march. It checks the kernels against closed forms and plain loops, and
// prints the SIMD width and a digest of all the bits.

#include <bit>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <numbers>
#include <random>
#include <vector>

#include <vortlet/core/simd.hpp>
#include <vortlet/diffusion/laplacian.hpp>
#include <vortlet/regridding/regridding.hpp>
#include <vortlet/velocity/fmm.hpp>

namespace {

constexpr double spacing = 0.02;

/// It takes no packs.
struct OwnKernel {
  static constexpr bool smoothed = true;
  static double velocity(double z) { return -std::expm1(-z) / z; }
};

struct Outcome {
  std::uint64_t digest = 0;
  bool right = true;

  void note(double found, double exact, double tolerance) {
    digest = 31 * digest + std::bit_cast<std::uint64_t>(found);
    right = right && std::abs(found - exact) < tolerance;
  }
};

double moment(const vortlet::Cloud<>& cloud, std::span<const double> amounts) {
  double total = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i)
    total += amounts[i] * (cloud.x()[i] * cloud.x()[i] + cloud.y()[i] * cloud.y()[i]);
  return total;
}

template <vortlet::VelocityPolicy<double> Velocity>
void check_velocity(Velocity velocity, const vortlet::Cloud<>& cloud, Outcome& outcome) {
  std::vector<double> u(cloud.size()), v(cloud.size());
  velocity.evaluate(cloud, cloud.x(), cloud.y(), u, v);
  for (std::size_t i = 0; i < cloud.size(); i += 100) {
    double exact = 0;
    for (std::size_t j = 0; j < cloud.size(); ++j) {
      const double dx = cloud.x()[i] - cloud.x()[j], dy = cloud.y()[i] - cloud.y()[j],
                   r2 = dx * dx + dy * dy;
      if (j != i) exact -= cloud.gamma()[j] * dx * std::expm1(-r2 / (4 * spacing * spacing)) / r2;
    }
    outcome.note(v[i], exact / (2 * std::numbers::pi), 1e-6);
  }
}

}  // namespace

int main() {
  std::mt19937 random(1);
  const auto uniform = [&] { return static_cast<double>(random()) / 0x1p32; };
  vortlet::Cloud<> cloud;
  for (int i = 0; i < 2500; ++i) cloud.add({uniform(), uniform()}, 1 / 2500.0);

  Outcome outcome;
  check_velocity(vortlet::Fmm<>({.core_radius = 2 * spacing}), cloud, outcome);
  check_velocity(vortlet::Fmm<>({.core_radius = 2 * spacing, .terms = 18}), cloud, outcome);
  check_velocity(vortlet::DirectSum<OwnKernel>({.core_radius = 2 * spacing}), cloud, outcome);

  vortlet::Laplacian<> laplacian({.spacing = spacing, .undiffused_share = 0});
  for (int pass = 0; pass < 2; ++pass) {
    laplacian.update(cloud);
    std::vector<double> rates(cloud.size());
    laplacian.apply(cloud, rates);
    outcome.note(moment(cloud, rates), 4, 1e-9);
  }

  vortlet::Regridding<> regridding({.spacing = spacing});
  regridding.plan(cloud);
  outcome.note(moment(regridding.particles(), regridding.particles().gamma()),
               moment(cloud, cloud.gamma()), 1e-11);
  std::cout << vortlet::active_simd_width<double>() << ' ' << outcome.digest << '\n';
  return outcome.right ? 0 : 1;
}
