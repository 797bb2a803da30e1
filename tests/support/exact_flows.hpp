#pragma once

// Exact solutions of the Navier-Stokes equations, and their errors in a container whose wall has
// the exact velocity.

#include <cmath>
#include <functional>
#include <numbers>
#include <vector>

#include "vortlet/simulation/regridded_scheme.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace vortlet::test {

struct ExactFlow {
  double viscosity;
  std::function<Point<>(double, Point<>)> velocity;
  std::function<double(double, Point<>)> vorticity;
};

/// Kovasznay's steady flow behind a grid, at Re 40.
inline const double kovasznay_decay = 20 - std::hypot(20, 2 * std::numbers::pi);

inline ExactFlow kovasznay_flow() {
  constexpr double k = 2 * std::numbers::pi;
  const double decay = kovasznay_decay;
  return {1.0 / 40,
          [=](double, Point<> p) {
            const double size = std::exp(decay * p.x);
            return Point<>{1 - size * std::cos(k * p.y), decay / k * size * std::sin(k * p.y)};
          },
          [=](double, Point<> p) {
            return (decay * decay / k - k) * std::exp(decay * p.x) * std::sin(k * p.y);
          }};
}

inline ExactFlow taylor_green_flow() {
  constexpr double viscosity = 0.01, k = 3;
  const auto size = [](double time) { return std::exp(-2 * k * k * viscosity * time); };
  return {viscosity,
          [=](double time, Point<> p) {
            return Point<>{size(time) * std::sin(k * p.x + 0.3) * std::cos(k * p.y),
                           -size(time) * std::cos(k * p.x + 0.3) * std::sin(k * p.y)};
          },
          [=](double time, Point<> p) {
            return 2 * k * size(time) * std::sin(k * p.x + 0.3) * std::sin(k * p.y);
          }};
}

/// A Lamb-Oseen vortex of radius 0.15 in a stream of 1. It starts at (start, 0).
inline constexpr double drifting_peak_speed = 0.638 * 0.5 / (2 * std::numbers::pi * 0.15);

inline ExactFlow drifting_vortex(double start) {
  constexpr double viscosity = 0.002, gamma = 0.5;
  const auto core = [](double time) { return 0.0225 + 4 * viscosity * time; };
  return {viscosity,
          [=](double time, Point<> p) {
            const double x = p.x - start - time, squared = x * x + p.y * p.y + 1e-30;
            const double spin =
                -gamma / (2 * std::numbers::pi * squared) * std::expm1(-squared / core(time));
            return Point<>{1 - spin * p.y, spin * x};
          },
          [=](double time, Point<> p) {
            const double x = p.x - start - time;
            return gamma / (std::numbers::pi * core(time)) *
                   std::exp(-(x * x + p.y * p.y) / core(time));
          }};
}

/// The centres of those cells of [−1, 1]² that are in the fluid, and a `margin` from the walls.
template <class Run>
std::vector<Point<>> fluid_points(const Run& run, double cell, double margin = 0) {
  std::vector<Point<>> points;
  for (double x = cell / 2 - 1; x < 1; x += cell) {
    for (double y = cell / 2 - 1; y < 1; y += cell) {
      bool inside = true;
      for (double angle = 0; angle < (margin > 0 ? 6.28 : 0.1); angle += std::numbers::pi / 8)
        inside =
            inside && run.in_fluid({x + margin * std::cos(angle), y + margin * std::sin(angle)});
      if (inside) points.push_back({x, y});
    }
  }
  return points;
}

/// A run in a container within [−1, 1]², from the flow at time 0.
template <class Scheme = RegriddedScheme, class T = double>
Simulation<T, Walled<Scheme>> exact_start(const ExactFlow& flow, const Body& container,
                                          double spacing, double cells_a_spacing = 4) {
  Simulation<T, Walled<Scheme>> run({}, {.spacing = spacing, .viscosity = flow.viscosity},
                                    {.bodies = {container}});
  const double cell = spacing / cells_a_spacing;
  Cloud<T> cloud;
  for (const Point<> p : fluid_points(run, cell))
    cloud.add(detail::narrow<T>(p), static_cast<T>(flow.vorticity(0, p) * cell * cell));
  return {cloud, run.parameters(), {.bodies = {container}}};
}

/// The relative L² error, beyond a `margin` from the walls.
template <class Run>
double velocity_error(const Run& run, const ExactFlow& flow, double margin = 0) {
  using T = typename Run::Scalar;
  std::vector<Point<T>> points;
  for (const Point<> p : fluid_points(run, 0.031, margin)) points.push_back(detail::narrow<T>(p));
  const std::vector<Point<T>> found = run.velocity_at(points);
  double error = 0, size = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const detail::Vector exact = flow.velocity(run.time(), detail::Vector(points[i])),
                         wrong = exact - found[i];
    error += wrong.dot(wrong);
    size += exact.dot(exact);
  }
  return std::sqrt(error / size);
}

/// A cylinder of radius 1/2 and of the fluid's density, whose wall slips with sin θ.
inline Body squirmer() {
  return Body(circle(0.5))
      .released({.mass = std::numbers::pi / 4})
      .with_wall_velocity([](double, Point<> p) {
        const double squared = p.x * p.x + p.y * p.y;
        return Point<>{-p.y * p.y / squared, p.x * p.y / squared};
      });
}

}  // namespace vortlet::test
