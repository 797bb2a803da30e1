#pragma once

#include <string>
#include <type_traits>

#include "lamb_oseen.hpp"
#include "program.hpp"
#include "progress.hpp"

namespace examples {

template <bool Convection>
int lamb_oseen_main(int argc, char** argv, const std::string& description) {
  vortlet::Parameters parameters = lamb_oseen_parameters;
  double end_time = lamb_oseen_end_time;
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
      if (Convection) {
        for (const vortlet::Warning& warning : simulation.warnings()) print(warning);
      }
      if (!options.output.empty()) vortlet::write_snapshot(options.output, simulation);

      lamb_oseen_summary(simulation, options.scheme).print(options.json);
    });
  });
}

}  // namespace examples
