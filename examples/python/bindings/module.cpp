// The module vortlet._core: its errors, the parameters, and the coefficients. The files in
// ../src/vortlet wrap all that takes or gives an array.

#include <exception>
#include <string>
#include <tuple>
#include <vector>

#include "conversions.hpp"

namespace bindings {
namespace {

template <std::derived_from<vortlet::Error> Kind>
py::handle add_error(py::module_& module, const char* name, py::handle bases, const char* doc) {
  const py::handle type = py::register_local_exception<Kind>(module, name, bases);
  type.attr("__doc__") = doc;
  type.attr("__module__") = "vortlet";
  return type;
}

void add_errors(py::module_& module) {
  const py::handle error = add_error<vortlet::Error>(module, "Error", PyExc_RuntimeError,
                                                     "Any error of vortlet. Nothing has changed.");
  const py::tuple bad_value = py::make_tuple(error, py::handle(PyExc_ValueError));
  add_error<vortlet::ParameterError>(module, "ParameterError", bad_value,
                                     "A value is out of range, or a size is wrong.");
  add_error<vortlet::ParticleError>(module, "ParticleError", bad_value,
                                    "A particle is not finite, too far out, or in a solid.");
  add_error<vortlet::RunError>(module, "RunError", error, "A run cannot go on.");
  add_error<vortlet::FileError>(module, "FileError",
                                py::make_tuple(error, py::handle(PyExc_OSError)),
                                "A file cannot be read or written.");
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const py::cast_error&) {
      PyErr_SetString(PyExc_TypeError, "a function that vortlet called returned the wrong type");
    }
  });
}

void add_parameters(py::module_& module) {
  using vortlet::Parameters;
  py::class_<Parameters> type(module, "Parameters");
  type.def(py::init());
  for (const auto& [name, member] : vortlet::detail::required_parameters)
    type.def_readwrite(name, member);
  for (const auto& [name, member] : vortlet::detail::optional_parameters)
    type.def_readwrite(name, member);
  type.def_readwrite("period", &Parameters::period)
      .def_readwrite("max_particles", &Parameters::max_particles)
      .def_readwrite("stream", &Parameters::stream)
      .def_readwrite("coarsening", &Parameters::coarsening)
      .def_readwrite("keep_symmetry", &Parameters::keep_symmetry)
      .def_readwrite("refine_edges", &Parameters::refine_edges)
      .def_readwrite("buoyancy", &Parameters::buoyancy);
}

/// `rows` has fx, fy and the torque at each time.
auto coefficients(const Numbers& times, const Numbers& rows, vortlet::Point<> stream, double length,
                  vortlet::Point<> centre) {
  std::vector<vortlet::Loads> loads;
  for (std::size_t k = 0; k + 2 < rows.values.size(); k += 3)
    loads.push_back({.force = {rows.values[k], rows.values[k + 1]}, .torque = rows.values[k + 2]});
  const vortlet::Coefficients found =
      vortlet::coefficients(times.values, loads, {stream, length, centre});
  std::vector<std::array<double, 3>> parts;
  for (const vortlet::Coefficient& part : {found.drag, found.lift, found.moment})
    parts.push_back({part.mean, part.amplitude, part.drift});
  return std::tuple(static_cast<int>(found.regime), parts, found.strouhal, found.periods);
}

}  // namespace
}  // namespace bindings

PYBIND11_MODULE(_core, module) {
  module.attr("version") = vortlet::detail::message(
      VORTLET_VERSION_MAJOR, ".", VORTLET_VERSION_MINOR, ".", VORTLET_VERSION_PATCH);
  module.attr("no_period") = vortlet::no_period;
  bindings::add_errors(module);
  bindings::add_parameters(module);
  bindings::add_bodies(module);
  bindings::add_operators(module);
  bindings::add_simulation(module);
  module.def("coefficients", &bindings::coefficients);
}
