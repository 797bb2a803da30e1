#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <type_traits>

#include "lamb_oseen.hpp"
#include "program.hpp"
#include "progress.hpp"
#include "summary.hpp"

namespace examples {

inline void add_lamb_oseen_errors(Summary& summary, const vortlet::Cloud<>& cloud,
                                  const vortlet::Parameters& parameters, double time) {
  const double age = 4 * parameters.viscosity * time;
  const VelocityErrors errors = velocity_errors(cloud, age, 3 * parameters.spacing);
  const auto [circulation, momentum, angular_momentum] = vortlet::invariants(cloud);
  summary.add("e_u", errors.total);
  summary.add("operator_error", errors.smoothed);
  summary.add("circulation_error", std::abs(circulation / lamb_oseen_circulation - 1));
  summary.add("linear_momentum_error", std::hypot(momentum.x, momentum.y));
  summary.add(
      "angular_momentum_error",
      std::abs(age > 0 ? angular_momentum / (age * lamb_oseen_circulation) - 1 : angular_momentum));
  summary.add("least_circulation", std::ranges::min(cloud.gamma()));
}

template <bool Convection>
int lamb_oseen_main(int argc, char** argv, const std::string& description) {
  vortlet::Parameters parameters{.spacing = 0.04, .viscosity = 0.02};
  double end_time = 1;
  CommonOptions options;
  CLI::App app(description);
  app.footer(
      "The summary's e_u is nearly all from smoothing with blobs of radius 3h. operator_error "
      "leaves that out.");
  app.add_option("--spacing", parameters.spacing, "The particle spacing h")->capture_default_str();
  app.add_option("--viscosity", parameters.viscosity, "The kinematic viscosity")
      ->capture_default_str();
  app.add_option("--end-time", end_time, "The time to stop at")->capture_default_str();
  options.declare(app, parameters);
  app.add_flag_callback(
         "--paper", [&] { options.scheme = "paper"; }, "The paper's exact settings")
      ->excludes("--scheme");

  return run_program(app, argc, argv, [&](bool& started) {
    require_end_time(end_time, 0);
    options.require_writable_output();
    with_scheme(options, [&]<class Base>(Base) {
      using Scheme = std::conditional_t<Convection, Base, WithoutConvection<Base>>;
      vortlet::Simulation<double, Scheme> simulation(point_vortex(), parameters);
      started = true;
      try {
        Progress progress(0, end_time);
        simulation.advance_to(end_time,
                              [&](const auto& now) { progress.show(now.time(), now.size()); });
      } catch (const std::bad_alloc&) {
        fail_for_memory(simulation.size());
      }
      if (const auto warning = options.reynolds_warning(simulation.statistics());
          warning && Convection && simulation.size() > 1)
        std::cerr << "warning: " << *warning << '\n';
      if (!options.output.empty()) vortlet::write_snapshot(options.output, simulation);

      Summary summary;
      summary.add("scheme", options.scheme);
      summary.add("spacing", parameters.spacing);
      summary.add("particles", simulation.size());
      summary.add("steps", simulation.steps());
      add_lamb_oseen_errors(summary, simulation.cloud(), parameters, end_time);
      summary.add(simulation.statistics());
      summary.print(options.json);
    });
  });
}

}  // namespace examples
