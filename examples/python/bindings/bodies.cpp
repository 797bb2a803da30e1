// Outlines, bodies and wall velocities. They hold no arrays, so Python uses them as they are.

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "wall_velocity.hpp"

namespace bindings {
namespace {

using vortlet::Body, vortlet::Outline;
using Place = vortlet::Point<>;
using Places = std::vector<Place>;
using vortlet::detail::Vector;
using namespace py::literals;

void add_outlines(py::module_& module) {
  py::class_<Outline>(module, "Outline", "A closed curve that does not cross itself.")
      .def(py::init([](const Places& points) { return Outline(points); }), "points"_a,
           "Through the points, in either sense. It is smooth where they are.")
      .def_static(
          "polygon", [](const Places& points) { return Outline::polygon(points); }, "points"_a,
          "With straight sides, and a corner at every point.")
      .def("scaled", &Outline::scaled, "factor"_a, "A copy, scaled about the origin.")
      .def("rotated", &Outline::rotated, "angle"_a,
           "A copy, turned anticlockwise about the origin by an angle in radians.")
      .def("moved", &Outline::moved, "by"_a, "A copy, moved by (x, y).")
      .def_property_readonly("area", &Outline::area, "The area that it encloses.")
      .def_property_readonly("centroid", &Outline::centroid, "The centroid of that area.")
      .def_property_readonly(
          "points",
          [](const Outline& outline) {
            Places points;
            for (const Outline::Node& node : outline.nodes()) points.push_back(node.position);
            return points;
          },
          "The points that it goes through, anticlockwise.");
  module.def("circle", &vortlet::circle, "radius"_a, "A circle about the origin.");
  module.def("ellipse", &vortlet::ellipse, "a"_a, "b"_a,
             "An ellipse about the origin, with the semi-axis a along x.");
  module.def("rectangle", &vortlet::rectangle, "width"_a, "height"_a,
             "A rectangle about the origin.");
  module.def("naca", &vortlet::naca, "digits"_a,
             "A four-digit airfoil, from its nose at the origin to (1, 0).");
  module.def(
      "read_outline", [](const std::filesystem::path& path) { return vortlet::read_outline(path); },
      "path"_a, "The outline in a file of points, such as an airfoil file.");
  module.def(
      "read_outlines",
      [](const std::filesystem::path& path) { return vortlet::read_outlines(path); }, "path"_a,
      "The outlines in a file of several elements.");
}

void add_wall_velocities(py::module_& module) {
  const auto scaled = [](const WallVelocity& own, double factor) {
    return WallVelocity{[at = own.at, factor](double time, Place place) -> Place {
      return factor * Vector(at(time, place));
    }};
  };
  py::class_<WallVelocity>(module, "WallVelocity",
                           "The velocity of the fluid relative to a wall. They can be added, and "
                           "multiplied by numbers.")
      .def(py::init([](const py::function& function) {
             return WallVelocity{function.cast<examples::WallVelocity>()};
           }),
           "function"_a,
           "From function(time, (x, y)), which returns (u, v). It is called at many places in "
           "every stage, so jet() is much faster.")
      .def(
          "__call__",
          [](const WallVelocity& own, double time, Place place) { return own.at(time, place); },
          "time"_a, "place"_a)
      .def("__mul__", scaled, py::is_operator())
      .def("__rmul__", scaled, py::is_operator())
      .def("__neg__", [](const py::object& own) { return own * py::float_(-1.0); })
      .def("__sub__", [](const py::object& a, const py::object& b) { return a + -b; })
      .def(
          "__add__",
          [](const WallVelocity& a, const WallVelocity& b) {
            return WallVelocity{[a, b](double time, Place place) -> Place {
              return Vector(a.at(time, place)) + b.at(time, place);
            }};
          },
          py::is_operator());
  py::implicitly_convertible<py::function, WallVelocity>();
}

Body released(const Body& body, double mass, std::optional<double> inertia,
              std::optional<Place> centre_of_mass, Place gravity, std::vector<std::string> free,
              std::array<double, 3> stiffness, std::array<double, 3> damping) {
  vortlet::Dynamics dynamics{mass, inertia, centre_of_mass, gravity};
  const std::array freedoms{std::pair("x", &dynamics.x), std::pair("y", &dynamics.y),
                            std::pair("angle", &dynamics.angle)};
  for (std::size_t k = 0; k < freedoms.size(); ++k)
    *freedoms[k].second = {std::erase(free, freedoms[k].first) == 0, stiffness[k], damping[k]};
  if (!free.empty())
    throw vortlet::ParameterError("free lists '" + free[0] + "', which is none of x, y and angle");
  return body.released(dynamics);
}

template <std::copy_constructible Given>
void add_heat(py::class_<Body>& type, const char* temperature_doc, const char* flux_doc) {
  type.def(
          "with_temperature",
          [](const Body& body, const Given& given) { return body.with_temperature(given); },
          "temperature"_a, temperature_doc)
      .def(
          "with_heat_flux",
          [](const Body& body, const Given& given) { return body.with_heat_flux(given); }, "flux"_a,
          flux_doc);
}

void add_body(py::module_& module) {
  py::class_<Body> type(module, "Body",
                        "A solid with a no-slip wall. Its methods return changed copies.");
  type.def(py::init<Outline>(), "outline"_a, "The fluid is outside the outline.")
      .def_static("container", &Body::container, "outline"_a, "The fluid is inside the outline.")
      .def_property_readonly(
          "outline", [](const Body& body) { return body.outline(); },
          "Its shape and place at the start.")
      .def("about", &Body::about, "pivot"_a, "It turns about this point, and not its centroid.")
      .def(
          "moving",
          [](const Body& body, Place velocity, double spin) {
            return body.moving(vortlet::Motion{velocity, spin});
          },
          "velocity"_a = Place{}, "spin"_a = 0.0,
          "Its pivot has this velocity, and it spins anticlockwise.")
      .def(
          "moving",
          [](const Body& body, const std::function<vortlet::Motion(double)>& motion) {
            return body.moving(motion);
          },
          "velocity"_a.none(false), "The same from a function of time, which returns (u, v, spin).")
      .def("released", &released, "mass"_a, py::kw_only(), "inertia"_a = py::none(),
           "centre_of_mass"_a = py::none(), "gravity"_a = Place{},
           "free"_a = py::make_tuple("x", "y", "angle"), "stiffness"_a = py::make_tuple(0, 0, 0),
           "damping"_a = py::make_tuple(0, 0, 0),
           "The fluid, whose density is 1, moves it in the free degrees of freedom. Springs and "
           "dampers are for x, y and the angle.")
      .def(
          "with_wall_velocity",
          [](const Body& body, const WallVelocity& given) {
            return body.with_wall_velocity(given.at);
          },
          "velocity"_a, "The fluid at its wall has this WallVelocity, or that of a function.")
      .def(
          "with_outlet",
          [](const Body& body, const std::function<bool(Place)>& is_outlet) {
            return body.with_outlet(is_outlet);
          },
          "is_outlet"_a.none(false), "The container's wall is an outlet where is_outlet((x, y)).");
  add_heat<double>(
      type, "Its wall has this temperature.",
      "Its wall gives this heat in unit time and length, where it has no temperature.");
  add_heat<std::function<std::optional<double>(double, Place)>>(
      type, "The same from function(time, (x, y)), which returns None where there is none.",
      "The same from function(time, (x, y)).");
}

}  // namespace

void add_bodies(py::module_& module) {
  add_outlines(module);
  add_wall_velocities(module);
  add_body(module);
  module.def(
      "jet",
      [](const Body& body, Place place, double width, double speed, double angle) {
        vortlet::detail::require("the jet", place.x + place.y + speed + angle, true, "numbers");
        return WallVelocity{examples::Jet(body, place, width, angle, {speed})};
      },
      "body"_a, "place"_a, "width"_a, "speed"_a = 1.0, "angle"_a = 0.0,
      "A slot about the point of the body's wall that is nearest to the place. Fluid leaves it "
      "with "
      "a parabolic profile and this mean speed, at an angle in radians to the normal. Make it at "
      "least a few spacings wide.");
  module.def(
      "channel",
      [](double length, double height, double speed, bool parabolic) {
        vortlet::detail::require_non_negative("speed", speed);
        return examples::channel({length, height}, {speed}, parabolic);
      },
      "length"_a, "height"_a, "speed"_a, "parabolic"_a = true,
      "The container [0, length] x [0, height], with an inlet of this mean speed at x = 0 and an "
      "outlet at the other end. The inflow is parabolic or uniform.");
}

}  // namespace bindings
