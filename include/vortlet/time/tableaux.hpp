#pragma once

// The explicit integrators.

#include <vector>

namespace vortlet {

/// An explicit Runge-Kutta method, as its Butcher tableau. Derive from it to add one.
struct RungeKutta {
  /// Row s holds the weights of the earlier stages in stage s + 1. The last row gives the result.
  std::vector<std::vector<double>> rows{{1}};
  int order = 1;
  /// The longest stable step, in Euler steps: the radius of the largest disc |z + C| ≤ C in the
  /// region of stability or, for a strong-stability-preserving method, its SSP coefficient.
  double stability = 1;
};

struct Euler : RungeKutta {};

/// Heun's method.
struct SspRk2 : RungeKutta {
  SspRk2() : RungeKutta{{{1}, {0.5, 0.5}}, 2, 1} {}
};

/// Shu and Osher's method.
struct SspRk3 : RungeKutta {
  SspRk3() : RungeKutta{{{1}, {0.25, 0.25}, {1.0 / 6, 1.0 / 6, 2.0 / 3}}, 3, 1} {}
};

/// The classical method. It does not preserve signs.
struct Rk4 : RungeKutta {
  Rk4() : RungeKutta{{{0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}}, 4, 1.39} {}
};

/// Spiteri and Ruuth's method of five stages, the cheapest of fourth order that preserves signs.
struct SspRk4 : RungeKutta {
  SspRk4()
      : RungeKutta{{{0.391752226571890},
                    {0.217669096261169, 0.368410593050371},
                    {0.082692086657811, 0.139958502191895, 0.251891774271694},
                    {0.067966283637115, 0.115034698504632, 0.207034898597386, 0.544974750228521},
                    {0.146811876084787, 0.248482909444976, 0.104258830331981, 0.274438900901351,
                     0.226007483236906}},
                   4,
                   1.508} {}
};

}  // namespace vortlet
