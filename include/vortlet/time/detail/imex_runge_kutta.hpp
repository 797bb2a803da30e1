#pragma once

// The implicit-explicit Runge-Kutta method ARS(3,4,3) of Ascher, Ruuth and Spiteri (1997). It has
// third order, and its implicit part is L-stable. With E the explicit rates and D the implicit
// ones, stage s is
//   Y_s = y + Δt Σ_{r<s} (a_sr E_r + â_sr D_r) + γ Δt D(Y_s).
// Both parts have the same weights in the result. So an explicit stepper can run it on the rates E
// + D, if the system adds Δt Σ (â_sr − a_sr) D_r to each stage and then solves for the last term.

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>

#include "vortlet/time/detail/runge_kutta.hpp"
#include "vortlet/time/tableaux.hpp"

namespace vortlet::detail {

struct Ars343 {
  static constexpr double diagonal = 0.4358665215;  ///< γ

  /// Stages count from 0, and stage 0 has no implicit part.
  static constexpr std::size_t stages = 4;
  using Row = std::array<double, stages>;
  static constexpr Row result{0, 1.208496649, 1 - diagonal - 1.208496649, diagonal};
  static constexpr std::array<Row, stages> explicit_rows{
      {{}, {diagonal}, {0.3212788860, 0.3966543747}, {-0.105858296, 0.5529291479, 0.5529291479}}};
  static constexpr std::array<Row, stages> implicit_rows{
      {{}, {}, {0, (1 - diagonal) / 2}, {0, result[1], result[2]}}};

  /// The explicit part has the region of stability of the classical method.
  static constexpr double stability = 1.39;

  static RungeKutta explicit_tableau() {
    RungeKutta method{{}, 3, stability};
    for (std::size_t s = 1; s <= stages; ++s) {
      const Row& row = s < stages ? explicit_rows[s] : result;
      method.rows.emplace_back(row.data(), row.data() + s);
    }
    return method;
  }
};

template <Real T>
class ImexRungeKuttaStepper : public RungeKuttaStepper<T> {
 public:
  static constexpr bool overshoots = true;

  ImexRungeKuttaStepper() : RungeKuttaStepper<T>(Ars343::explicit_tableau()) {}

  [[nodiscard]] std::string describe() const { return "IMEX Runge-Kutta"; }

  /// Any step is stable. It may be as long as without walls: see imex_stepper.hpp.
  [[nodiscard]] StepBounds bounds(double a_priori) const {
    return {.stability = Ars343::stability,
            .a_posteriori = std::min(32 / Ars343::stability * a_priori, unbounded)};
  }
};

}  // namespace vortlet::detail
