#pragma once

// Core spreading: particles are Gaussian blobs, whose ε² grows at 4ν. That is exact for diffusion,
// but a blob does not deform, so it converges only if wide blobs are replaced by narrow ones. Rossi
// splits each and merges the parts. Here the parts lie on one lattice, which merges them exactly.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "stepping.hpp"

namespace rivals {

/// The circulation that Gaussians of this radius put into a cell around each point.
inline std::vector<double> sampled(const Cloud& blobs, double radius, double spacing,
                                   const std::vector<vortlet::Point<>>& points) {
  std::vector<double> gamma =
      vortlet::Fmm<>({.core_radius = radius, .tolerance = 1e-9}).vorticity_at(blobs, points);
  for (double& value : gamma) value *= spacing * spacing;
  return gamma;
}

/// Smooths the particles by a Gaussian, onto a square lattice.
inline Cloud smoothed(const Cloud& blobs, double radius, double h) {
  const auto [left, right] = std::ranges::minmax(blobs.x());
  const auto [bottom, top] = std::ranges::minmax(blobs.y());
  std::vector<vortlet::Point<>> nodes;
  for (int row = -3; row < (top - bottom) / h + 4; ++row) {
    for (int column = -3; column < (right - left) / h + 4; ++column)
      nodes.push_back({left + column * h, bottom + row * h});
  }
  const std::vector<double> gamma = sampled(blobs, radius, h, nodes);
  const auto [least, most] = std::ranges::minmax(gamma);
  Cloud cloud;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (std::abs(gamma[i]) > 1e-8 * std::max(most, -least)) cloud.add(nodes[i], gamma[i]);
  }
  return cloud;
}

/// Iterates until blobs of this radius add up to the vorticity that the particles sample.
inline void sharpen(Cloud& cloud, double radius, double h) {
  const Cloud wanted = cloud;
  std::vector<vortlet::Point<>> points(cloud.size());
  for (std::size_t i = 0; i < cloud.size(); ++i) points[i] = cloud.position(i);
  for (int iteration = 0; iteration < 6; ++iteration) {
    const std::vector<double> found = sampled(cloud, radius, h, points);
    for (std::size_t i = 0; i < cloud.size(); ++i) cloud.gamma()[i] += wanted.gamma()[i] - found[i];
  }
}

/// New blobs have a radius of `overlap` spacings. The lattice samples them to 4 exp(−π² overlap²).
inline void core_spreading(Cloud& cloud, const Problem& problem, double overlap) {
  const double h = problem.spacing;
  const double narrowest = overlap * h;
  double growth = 0;  // Of ε², since the blobs were last replaced.
  const auto radius = [&] { return std::sqrt(narrowest * narrowest + growth); };
  sharpen(cloud, narrowest, h);
  for (int step = 0; step < problem.steps; ++step) {
    if (growth > narrowest * narrowest) {
      cloud = smoothed(cloud, std::sqrt(growth), h);
      growth = 0;
    }
    growth += 2 * problem.viscosity * problem.step;
    vortlet::Fmm<> fmm({.core_radius = radius()});
    runge_kutta_step(cloud, problem.step, [&](const Cloud& stage, Cloud& rates) {
      fmm.evaluate(stage, stage.x(), stage.y(), rates.x(), rates.y());
    });
    growth += 2 * problem.viscosity * problem.step;
  }
  cloud = smoothed(cloud, radius(), h);
}

}  // namespace rivals
