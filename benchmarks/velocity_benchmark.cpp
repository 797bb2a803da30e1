#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "support/clouds.hpp"
#include "support/suite.hpp"
#include "vortlet/simulation/schemes.hpp"
#include "vortlet/velocity/fmm.hpp"

namespace suite {
namespace {

using vortlet::Cloud;
using vortlet::Gaussian;
using vortlet::KernelPolicy;
using vortlet::Real;
using vortlet::Singular;
using vortlet::VelocityParameters;

/// Times a velocity, and checks 200 of its results against `reference`.
template <Real T, vortlet::VelocityPolicy<T> Velocity, vortlet::VelocityPolicy<T> Reference>
void time_velocity(benchmark::State& state, const Cloud<T>& cloud, Velocity velocity,
                   Reference reference, double allowed) {
  std::vector<T> u(cloud.size()), v(cloud.size());
  const auto evaluate = [&] { velocity.evaluate(cloud, cloud.x(), cloud.y(), u, v); };
  evaluate();
  measure(state, cloud.size(), evaluate);

  constexpr std::size_t samples = 200;
  const std::size_t stride = cloud.size() / samples;
  Cloud<T> points;
  for (std::size_t k = 0; k < samples; ++k) points.add(cloud.position(k * stride), 0);
  std::vector<T> exact_u(samples), exact_v(samples);
  reference.evaluate(cloud, points.x(), points.y(), exact_u, exact_v);
  double error = 0;
  double norm = 0;
  for (std::size_t k = 0; k < samples; ++k) {
    error += std::pow(u[k * stride] - exact_u[k], 2) + std::pow(v[k * stride] - exact_v[k], 2);
    norm += std::pow(exact_u[k], 2) + std::pow(exact_v[k], 2);
  }
  state.counters["error"] = std::sqrt(error / norm);
  check(std::sqrt(error / norm) <= allowed, "the velocity");
}

VelocityParameters blobs_for(std::size_t size) { return {.core_radius = 3 * spacing_for(size)}; }

template <KernelPolicy Kernel, Real T>
void time_fmm(benchmark::State& state, const Cloud<T>& cloud, const VelocityParameters& parameters,
              double allowed = 1e-6) {
  time_velocity(state, cloud, vortlet::Fmm<Kernel>(parameters),
                vortlet::DirectSum<Kernel>(parameters), allowed);
}

template <KernelPolicy Kernel, Real T = double>
void fmm(benchmark::State& state, std::size_t size) {
  time_fmm<Kernel>(state, random_cloud<T>(size), blobs_for(size));
}

/// The tolerance allows for clusters. On this cloud a looser one still gives an error of 1e-6.
void fmm_singular(benchmark::State& state, std::size_t size) {
  time_fmm<Singular>(state, random_cloud(size), {.tolerance = 1e-4, .opening_angle = 0.65});
}

/// With its terms given, the FMM takes no mesh. These are the default tolerance's.
void fmm_tree(benchmark::State& state, std::size_t size) {
  time_fmm<Gaussian<>>(state, random_cloud(size),
                       {.core_radius = 3 * spacing_for(size), .terms = 18});
}

/// A street of 20 round vortices that fills 5% of its box, at the spacing of the other clouds.
void fmm_wake(benchmark::State& state, std::size_t size) {
  constexpr std::size_t vortices = 20;
  const double radius = 1 / std::sqrt(double{vortices});
  Cloud<> cloud = random_cloud(size);
  for (std::size_t i = 0; i < size; ++i) {
    cloud.x()[i] = radius * (cloud.x()[i] + 6 * static_cast<double>(i % vortices));
    cloud.y()[i] = radius * (cloud.y()[i] + (i % 2 == 0 ? 4.4 : -4.4));
  }
  time_fmm<Gaussian<>>(state, cloud, blobs_for(size));
}

void fmm_sheared(benchmark::State& state, std::size_t size) {
  time_fmm<Gaussian<>>(state, sheared_cloud(size), blobs_for(size));
}

void fmm_paper(benchmark::State& state, std::size_t size) {
  time_fmm<Gaussian<>>(state, random_cloud(size),
                       vortlet::PaperScheme::velocity({.spacing = spacing_for(size)}), 1e-3);
}

void fmm_periodic(benchmark::State& state, std::size_t size) {
  Cloud<> cloud = random_cloud(size);
  // Any map that spreads the disc evenly over a square of the same area will do.
  const double side = std::sqrt(std::numbers::pi);
  for (std::size_t i = 0; i < size; ++i) {
    const auto [x, y] = cloud.position(i);
    cloud.x()[i] = side * (x * x + y * y - 0.5);
    cloud.y()[i] = side * std::atan2(y, x) / (2 * std::numbers::pi);
  }
  VelocityParameters parameters = blobs_for(size);
  parameters.period = {side, side};
  const vortlet::Fmm<> velocity(parameters);
  parameters.tolerance = 1e-11;
  time_velocity(state, cloud, velocity, vortlet::Fmm<>(parameters), 1e-6);
}

/// The textbook double loop.
template <KernelPolicy Kernel>
struct PlainSum {
  double core_radius;

  void evaluate(const Cloud<>& sources, std::span<const double> x, std::span<const double> y,
                std::span<double> u, std::span<double> v) const {
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (std::size_t j = 0; j < sources.size(); ++j) {
        const double dx = x[i] - sources.x()[j];
        const double dy = y[i] - sources.y()[j];
        const double r2 = dx * dx + dy * dy;
        const double share = Kernel::smoothed ? -std::expm1(-r2 / (core_radius * core_radius)) : 1;
        const double rate = r2 > 0 ? sources.gamma()[j] * share / (2 * std::numbers::pi * r2) : 0;
        u[i] -= rate * dy;
        v[i] += rate * dx;
      }
    }
  }
};

template <KernelPolicy Kernel>
void direct(benchmark::State& state, std::size_t size) {
  const VelocityParameters parameters = blobs_for(size);
  time_velocity(state, random_cloud(size), vortlet::DirectSum<Kernel>(parameters),
                PlainSum<Kernel>{parameters.core_radius}, 1e-12);
}

}  // namespace

void add_velocity_benchmarks() {
  add("velocity/fmm", fmm<Gaussian<2>>, all_sizes);
  add("velocity/fmm_tree", fmm_tree, all_sizes);
  add("velocity/fmm_singular", fmm_singular, all_sizes);
  add("velocity/fmm_paper", fmm_paper, all_sizes);
  add("velocity/fmm_sheared", fmm_sheared, all_sizes);
  add("velocity/fmm_wake", fmm_wake, all_sizes);
  add("velocity/fmm_periodic", fmm_periodic, all_sizes);
  add("velocity/fmm_float", fmm<Gaussian<2>, float>, all_sizes);
  add("velocity/fmm_two_threads", fmm<Gaussian<2>>, all_sizes, 2);
  add("velocity/fmm_order4", fmm<Gaussian<4>>, middle_size);
  add("velocity/fmm_order6", fmm<Gaussian<6>>, middle_size);
  add("velocity/direct", direct<Gaussian<2>>, {10'000});
  add("velocity/direct_singular", direct<Singular>, {10'000});
}

}  // namespace suite
