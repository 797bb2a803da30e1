#pragma once

// The particles of the input file, and their heat.

#include <filesystem>
#include <iostream>
#include <optional>
#include <string>

#include "options.hpp"
#include "support/make_simulation.hpp"

namespace examples {

/// From the column heat, which snapshots have, or else from temperature. It is empty with neither.
template <Machine On>
vortlet::Cloud<> read_heat(const SimulateOptions& options, const typename On::Team& team) {
  const auto read = [&](const std::string& column) {
    return On::read_csv(options.input, {options.columns().x, options.columns().y, column}, team);
  };
  const auto read_if_present = [&](const std::string& column) -> std::optional<vortlet::Cloud<>> {
    if (vortlet::detail::CsvFile<double>::has(options.input,
                                              {options.columns().x, options.columns().y, column}))
      return read(column);
    return std::nullopt;
  };
  if (!std::filesystem::is_regular_file(options.input))
    throw vortlet::ParameterError("with heat the input is read twice, so it must be a plain file");
  const std::string chosen = options.temperature_column();
  if (auto heat = chosen.empty() ? read_if_present("heat") : std::nullopt) return *heat;
  vortlet::Cloud<> heat =
      chosen.empty() ? read_if_present("temperature").value_or(vortlet::Cloud<>()) : read(chosen);
  if (team.max(static_cast<double>(heat.size())) == 0 && team.rank() == 0)
    std::cerr << "note: the input has no column temperature, so the temperature starts at 0.\n";
  const double spacing = options.input_spacing.value_or(options.parameters.spacing);
  for (double& amount : heat.gamma()) amount *= spacing * spacing;
  return heat;
}

/// At the spacing of the run.
template <Machine On>
Input read_input(const SimulateOptions& options, const typename On::Team& team) {
  if (options.input.empty()) return {};
  Input input{On::read_csv(options.input, options.columns(), team),
              options.parameters.diffusivity ? read_heat<On>(options, team) : vortlet::Cloud<>()};
  if (!options.input_spacing) return input;
  const auto regridded = [&]<class Domain>(Domain) {
    using Scheme = typename On::template Scheme<
        Configured<vortlet::RegriddedScheme, Domain, vortlet::RungeKutta>>;
    vortlet::Regridding<double, Scheme> regridding(options.parameters, team);
    for (vortlet::Cloud<>* cloud : {&input.particles, &input.heat}) {
      if (cloud == &input.heat && !options.parameters.diffusivity) break;
      regridding.plan_from(*options.input_spacing, *cloud);
      *cloud = regridding.particles();
    }
  };
  if (options.parameters.period) {
    regridded(vortlet::Periodic{});
  } else {
    regridded(vortlet::Plane{});
  }
  return input;
}

}  // namespace examples
