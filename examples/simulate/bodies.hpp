#pragma once

// The text of --body and --container: 'SHAPE key=value ...'.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "body_keys.hpp"

namespace examples {

inline std::optional<vortlet::Outline> ready_shape(const std::string& shape) {
  const std::size_t colon = shape.find(':');
  const std::string kind = colon == std::string::npos ? "" : shape.substr(0, colon);
  const std::string sizes = shape.substr(colon + 1);
  if (kind == "naca") return vortlet::naca(sizes);
  if (kind == "circle") return vortlet::circle(numbers_in(sizes, 1, "circle:R")[0]);
  if (kind == "ellipse" || kind == "rectangle") {
    const auto two = numbers_in(sizes, 2, kind == "ellipse" ? "ellipse:A,B" : "rectangle:W,H");
    return kind == "ellipse" ? vortlet::ellipse(two[0], two[1])
                             : vortlet::rectangle(two[0], two[1]);
  }
  return std::nullopt;
}

inline vortlet::Outline polygon_of(const vortlet::Outline& outline) {
  std::vector<vortlet::Point<>> corners;
  for (const vortlet::Outline::Node& node : outline.nodes()) corners.push_back(node.position);
  return vortlet::Outline::polygon(corners);
}

/// A ready shape, or the elements of a file.
inline std::vector<vortlet::Outline> shapes_named(const std::string& shape, const BodyKeys& keys) {
  if (keys.has_lid() && !shape.starts_with("rectangle:"))
    throw vortlet::ParameterError("lid needs a rectangle");
  if (keys.names_sides() && !shape.starts_with("rectangle:"))
    throw vortlet::ParameterError("left, right, top and bottom need a rectangle");
  if (const std::optional<vortlet::Outline> ready = ready_shape(shape)) {
    if (keys.asks_for_polygon()) throw vortlet::ParameterError("corners=all needs a file");
    return {*ready};
  }
  if (!std::filesystem::exists(shape)) {
    throw vortlet::ParameterError(
        "'" + shape +
        "' is no file, seen from the working directory, and none of circle:R, ellipse:A,B, "
        "rectangle:W,H and naca:DDDD. Keys follow it as key=value, with no spaces around the =");
  }
  std::vector<vortlet::Outline> elements = vortlet::read_outlines(shape);
  if (elements.size() > 1) keys.require_fit_for_elements();
  if (keys.asks_for_polygon()) {
    for (vortlet::Outline& element : elements) element = polygon_of(element);
  }
  return elements;
}

/// Bodies without their motions, and the keys that give those. A checkpoint keeps both.
struct DescribedBodies {
  std::vector<vortlet::Body> shapes;
  std::vector<BodyKeys> keys;

  void add(const std::string& option, const std::string& text) {
    try {
      std::string shape = text;
      const BodyKeys own = BodyKeys::taken_from(shape);
      for (const vortlet::Outline& element : shapes_named(shape, own)) {
        const vortlet::Outline outline = own.placed(element);
        keys.push_back(own);
        shapes.push_back(option == "--container" ? vortlet::Body::container(outline)
                                                 : vortlet::Body(outline));
        static_cast<void>(own.set_moving(shapes.back(), {}));  // For its errors.
      }
    } catch (const vortlet::ParameterError& error) {
      throw vortlet::ParameterError(option + " '" + text + "': " + error.what());
    }
  }

  [[nodiscard]] std::vector<vortlet::Body> moving(vortlet::Point<> gravity) const {
    std::vector<vortlet::Body> bodies = shapes;
    for (std::size_t k = 0; k < bodies.size() && k < keys.size(); ++k)
      bodies[k] = keys[k].set_moving(bodies[k], gravity);
    return bodies;
  }
};

}  // namespace examples
