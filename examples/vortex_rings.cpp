// A vortex particle code in three dimensions, as a user might have one: it has its own storage,
// velocities and time loop, and takes only the viscosity from vortlet. With the strength α, which
// is the vorticity times the volume, and the transposed form of stretching,
//   dx/dt = u(x)        dα/dt = (∇u)ᵀ α + ν Fᵀ α

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <limits>
#include <optional>
#include <string>
#include <vortlet/io/vtk_series.hpp>
#include <vortlet/space.hpp>

#include "support/direct_sum_3d.hpp"
#include "support/files_3d.hpp"

namespace {

using examples::State;  // A column for each particle: x, y, z and the strength.

// In spacings. On the ring of the tests, blobs of 1 and of 1.5 both have larger errors.
constexpr double blob_radius = 1.3, most_travel = 1.5;

struct Corrected : vortlet::SpaceStencils {
  static constexpr bool corrected = true;
};

class Flow {
 public:
  Flow(double spacing, double viscosity)
      : spacing_(spacing),
        viscosity_(viscosity),
        laplacian_({.spacing = spacing}),
        removal_({.spacing = spacing}) {}

  /// Takes one step of the classical Runge-Kutta method, of at most `longest`. Returns its length.
  double step(State& state, double longest) {
    if (viscosity_ > 0) remove_crowded(state);
    std::array<State, 4> rates;
    const double stable = evaluate(state, rates[0]);
    const double speed = rates[0].topRows<3>().colwise().norm().maxCoeff();
    const double step =
        longest / std::ceil(longest / std::min({stable, longest, most_travel * spacing_ / speed}));
    for (std::size_t k = 1; k < 4; ++k) {
      const double elapsed = k < 3 ? step / 2 : step;
      State stage = state + elapsed * rates[k - 1];
      evaluate(stage, rates[k]);
      // A particle that this stage has inserted was empty so far. It gets a past along its path.
      State past = rates[k].rightCols(stage.cols() - state.cols());
      past.bottomRows<3>().setZero();
      append(state, stage.rightCols(past.cols()) - elapsed * past);
      for (std::size_t earlier = 0; earlier < k; ++earlier) append(rates[earlier], past);
    }
    state += step / 6 * (rates[0] + 2 * rates[1] + 2 * rates[2] + rates[3]);
    return step;
  }

 private:
  /// Appends the particles that the stencils need, and writes all rates. Returns the longest step
  /// for which diffusion is stable.
  double evaluate(State& state, State& rates) {
    double stable = std::numeric_limits<double>::max();
    if (viscosity_ > 0)
      stable = laplacian_.update(vortlet::matrix3<3>(state)).a_posteriori_bound / viscosity_;
    rates = examples::convection_and_stretching(state, blob_radius * spacing_);
    Eigen::RowVectorXd diffusion(state.cols());
    for (int row = 3; viscosity_ > 0 && row < 6; ++row) {
      laplacian_.apply(state.row(row), diffusion);
      rates.row(row) += viscosity_ * diffusion;
    }
    return stable;
  }

  void remove_crowded(State& state) {
    const auto removed = static_cast<Eigen::Index>(removal_.plan(vortlet::matrix3<3>(state)));
    for (int row = 3; row < 6; ++row) removal_.redistribute(state.row(row));
    for (Eigen::Index i = 0; i < state.cols(); ++i) {
      if (const auto index = removal_.new_index(static_cast<std::size_t>(i)))
        state.col(static_cast<Eigen::Index>(*index)) = state.col(i);
    }
    state.conservativeResize(6, state.cols() - removed);
  }

  static void append(State& state, const State& more) {
    state.conservativeResize(6, state.cols() + more.cols());
    state.rightCols(more.cols()) = more;
  }

  double spacing_, viscosity_;
  vortlet::Laplacian<double, Corrected> laplacian_;
  vortlet::Removal<double, Corrected> removal_;
};

}  // namespace

int main(int argc, char** argv) {
  CLI::App app("Solves the Navier-Stokes equations in three dimensions, with direct sums.");
  std::string input, output, snapshots;
  double spacing = 0, viscosity = 0, end_time = 0;
  app.add_option("input", input, "CSV with x, y, z, gamma_x, gamma_y and gamma_z")->required();
  app.add_option("--spacing", spacing, "That of the particles")
      ->required()
      ->check(CLI::PositiveNumber);
  app.add_option("--viscosity", viscosity)->required()->check(CLI::NonNegativeNumber);
  app.add_option("--end-time", end_time)->required()->check(CLI::NonNegativeNumber);
  app.add_option("--output", output, "The final particles, as .csv or .vtp")->required();
  app.add_option("--snapshots", snapshots, "A .pvd series with a .vtp file for every step");
  bool started = false;
  try {
    app.parse(argc, argv);
    if (!std::isfinite(viscosity + end_time))
      throw vortlet::ParameterError("--viscosity and --end-time must be finite");
    State state = examples::read_particles(input);
    examples::require_writable_particles(output);
    std::optional<vortlet::VtkSeries> series;
    if (!snapshots.empty()) series.emplace(snapshots);
    Flow flow(spacing, viscosity);
    started = true;
    for (double time = 0;;) {
      if (series) examples::add_frame(*series, snapshots, time, state);
      if (time >= end_time * (1 - 1e-12) || state.cols() == 0) break;
      time += flow.step(state, end_time - time);
      std::cerr << "t = " << time << ", N = " << state.cols() << '\n';
    }
    examples::write_particles(output, state);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return started ? 1 : 2;
  }
}
