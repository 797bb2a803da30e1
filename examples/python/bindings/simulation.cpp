// The Simulation of ../src/vortlet/simulation.py. Results with several members go as flat rows.

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "guarded.hpp"
#include "support/make_simulation.hpp"
#include "wall_velocity.hpp"

namespace bindings {
namespace {

using examples::AnySimulation;
using Path = std::filesystem::path;
using GuardedSimulation = Guarded<AnySimulation>;

std::unique_ptr<GuardedSimulation> make(examples::Setup setup) {
  const py::gil_scoped_release released;
  return std::make_unique<GuardedSimulation>(
      examples::make_simulation<examples::OneProcess>(std::move(setup), {}));
}

using StreamAt = std::function<vortlet::Point<>(double)>;

void add_constructors(py::module_& module) {
  py::class_<vortlet::Checkpoint>(module, "Checkpoint")
      .def(py::init<const Path&>())
      .def_readonly("parameters", &vortlet::Checkpoint::parameters)
      .def_property_readonly(
          "note", [](const vortlet::Checkpoint& saved) { return py::bytes(saved.note()); })
      .def_property_readonly("bodies", [](const vortlet::Checkpoint& saved) {
        return saved.bodies<vortlet::Walled<vortlet::DefaultScheme>>();
      });
  module.def(
      "start", [](const std::string& scheme, const std::string& integrator,
                  const vortlet::Parameters& parameters, const std::vector<vortlet::Body>& bodies,
                  const StreamAt& stream_at, const Numbers& positions, const Numbers& gamma,
                  const std::optional<Numbers>& heat) {
        return make(
            {{scheme},
             integrator,
             parameters,
             bodies,
             stream_at,
             {cloud_of(positions, gamma), heat ? cloud_of(positions, *heat) : vortlet::Cloud<>()}});
      });
  module.def("resume", [](const std::string& scheme, int order, const std::string& integrator,
                          const vortlet::Checkpoint& saved,
                          const std::vector<vortlet::Body>& bodies, const StreamAt& stream_at) {
    return make({{scheme, order}, integrator, saved.parameters, bodies, stream_at, {}, &saved});
  });
}

template <std::copyable Item>
const Item& of_body(const std::vector<Item>& all, std::size_t body) {
  if (all.empty()) throw vortlet::ParameterError("this flow has no bodies");
  vortlet::detail::require("the body's number", static_cast<double>(body), body < all.size(),
                           "less than ", all.size());
  return all[body];
}

void add_state(py::class_<GuardedSimulation>& type) {
  type.def("time", guarded([](AnySimulation& sim) { return sim.time(); }))
      .def("steps", guarded([](AnySimulation& sim) { return sim.steps(); }))
      .def("size", guarded([](AnySimulation& sim) { return sim.size(); }))
      .def("x", guarded([](AnySimulation& sim) { return numbers_of(sim.cloud().x()); }))
      .def("y", guarded([](AnySimulation& sim) { return numbers_of(sim.cloud().y()); }))
      .def("gamma", guarded([](AnySimulation& sim) { return numbers_of(sim.cloud().gamma()); }))
      .def("heat", guarded([](AnySimulation& sim) { return numbers_of(sim.heat()); }))
      .def("total_heat", guarded([](AnySimulation& sim) { return sim.total_heat(); }))
      .def("tracers", guarded([](AnySimulation& sim) {
             std::vector<vortlet::Point<>> points;
             while (points.size() < sim.tracers().size())
               points.push_back(sim.tracers().position(points.size()));
             return numbers_of(points);
           }))
      .def("invariants", guarded([](AnySimulation& sim) {
             const auto [circulation, linear, angular] = sim.invariants();
             return std::tuple(circulation, linear, angular);
           }))
      .def("energetics", guarded([](AnySimulation& sim) {
             const auto [energy, enstrophy] = sim.energetics();
             return std::tuple(energy, enstrophy);
           }))
      .def("warnings", guarded([](AnySimulation& sim) {
             std::vector<std::string> texts;
             for (const vortlet::Warning& warning : sim.warnings()) texts.push_back(warning.text);
             return texts;
           }));
}

void add_fields(py::class_<GuardedSimulation>& type) {
  const auto field = [&](const char* name, auto at) {
    type.def(name, guarded([at](AnySimulation& sim, const Numbers& points) {
               return numbers_of((sim.*at)(points_of(points)));
             }));
  };
  field("velocity_at", &AnySimulation::velocity_at);
  field("vorticity_at", &AnySimulation::vorticity_at);
  field("pressure_at", &AnySimulation::pressure_at);
  field("stream_function_at", &AnySimulation::stream_function_at);
  field("temperature_at", &AnySimulation::temperature_at);
  type.def("in_fluid", guarded([](AnySimulation& sim, const Numbers& points) {
             Numbers flags;
             for (const vortlet::Point<> p : points_of(points))
               flags.values.push_back(sim.in_fluid(p) ? 1 : 0);
             return flags;
           }));
}

void add_walls(py::class_<GuardedSimulation>& type) {
  type.def("loads", guarded([](AnySimulation& sim, std::size_t body) {
             const vortlet::Loads on = of_body(sim.loads(), body);
             return std::tuple(on.force, on.torque, on.pressure_force, on.pressure_torque,
                               on.friction_force, on.friction_torque);
           }))
      .def("body_state", guarded([](AnySimulation& sim, std::size_t body) {
             const auto [position, angle, velocity, spin] = of_body(sim.body_states(), body);
             return std::tuple(position, angle, velocity, spin);
           }))
      .def("heat_from", guarded([](AnySimulation& sim, std::size_t body) {
             const auto [rate, total] = of_body(sim.heat_transfers(), body);
             return std::tuple(rate, total);
           }))
      .def("wall_values", guarded([](AnySimulation& sim) {
             Numbers rows;
             for (const auto& [body, p, vorticity, pressure] : sim.wall_values())
               rows.values.insert(rows.values.end(),
                                  {static_cast<double>(body), p.x, p.y, vorticity, pressure});
             return rows;
           }))
      .def("wall_heat", guarded([](AnySimulation& sim) {
             Numbers rows;
             for (const auto& [body, p, temperature, flux, length] : sim.wall_heat())
               rows.values.insert(rows.values.end(),
                                  {static_cast<double>(body), p.x, p.y, temperature, flux, length});
             return rows;
           }));
}

void add_changes(py::class_<GuardedSimulation>& type) {
  using MotionAt = std::function<vortlet::Motion(double)>;
  type.def("step_towards", guarded([](AnySimulation& sim, double time) {
             const std::size_t before = sim.steps();
             sim.step_towards(time);
             return sim.steps() > before;
           }))
      .def("add_particles",
           guarded([](AnySimulation& sim, const Numbers& positions, const Numbers& gamma) {
             sim.add_particles(cloud_of(positions, gamma));
           }))
      .def("add_tracers", guarded([](AnySimulation& sim, const Numbers& points) {
             sim.add_tracers(points_of(points));
           }))
      .def("set_motion", guarded([](AnySimulation& sim, std::size_t body, vortlet::Motion motion) {
             sim.set_motion(body, [motion](double) { return motion; });
           }))
      .def("set_motion",
           guarded([](AnySimulation& sim, std::size_t body, const MotionAt& motion_at) {
             sim.set_motion(body, motion_at);
           }))
      .def("set_wall_velocity",
           guarded([](AnySimulation& sim, std::size_t body, const WallVelocity& given) {
             sim.set_wall_velocity(body, given.at);
           }));
}

void add_files(py::class_<GuardedSimulation>& type) {
  type.def("write_snapshot",
           guarded([](AnySimulation& sim, const Path& path) { sim.write_snapshot(path); }))
      .def("write_image", guarded([](AnySimulation& sim, const Path& path, vortlet::Point<> low,
                                     vortlet::Point<> high, double spacing) {
             sim.write_image(path, {low, high, spacing});
           }))
      .def("write_checkpoint",
           guarded([](AnySimulation& sim, const Path& path, const std::string& note) {
             sim.write_checkpoint(path, note);
           }));
}

}  // namespace

void add_simulation(py::module_& module) {
  py::class_<GuardedSimulation> type(module, "Simulation");
  add_constructors(module);
  add_state(type);
  add_fields(type);
  add_walls(type);
  add_changes(type);
  add_files(type);
}

}  // namespace bindings
