#pragma once

// The text of --body and --container: 'SHAPE key=value ...'.

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "support/program.hpp"

namespace examples {

inline std::vector<double> numbers_in(const std::string& text, std::size_t count,
                                      const std::string& form) {
  std::vector<double> numbers;
  for (const std::string& field : CLI::detail::split(text + ",0", ',')) {
    double number = 0;
    if (!CLI::detail::lexical_cast(field, number)) numbers.resize(count + 1);
    numbers.push_back(number);
  }
  if (numbers.size() != count + 1)
    throw vortlet::ParameterError("'" + text + "' does not fit " + form);
  return numbers;
}

inline vortlet::Outline shape_named(const std::string& shape) {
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
  if (std::filesystem::exists(shape)) return vortlet::read_outline(shape);
  throw vortlet::ParameterError(
      "'" + shape + "' is no file, and none of circle:R, ellipse:A,B, rectangle:W,H and naca:DDDD");
}

/// Scales, then turns, then moves. The name of a file may hold spaces.
inline vortlet::Outline outline_described(std::string text) {
  std::map<std::string, std::string> keys;
  for (std::size_t space = 0;
       (space = CLI::detail::trim(text).find_last_of(" \t")) != std::string::npos;
       text.resize(space)) {
    const std::size_t equals = text.find('=', space);
    if (equals == std::string::npos) break;
    const std::string key = text.substr(space + 1, equals - space - 1);
    if (key != "at" && key != "angle" && key != "scale")
      throw vortlet::ParameterError("'" + key + "' is none of the keys at, angle and scale");
    if (!keys.emplace(key, text.substr(equals + 1)).second)
      throw vortlet::ParameterError(key + " is given twice");
  }
  keys.insert({{"at", "0,0"}, {"angle", "0"}, {"scale", "1"}});
  const std::vector<double> at = numbers_in(keys["at"], 2, "at=X,Y");
  return shape_named(text)
      .scaled(numbers_in(keys["scale"], 1, "scale=S")[0])
      .rotated(numbers_in(keys["angle"], 1, "angle=DEGREES")[0] * vortlet::degrees)
      .moved({at[0], at[1]});
}

/// The container comes last.
inline std::vector<vortlet::Body> bodies_described(const std::vector<std::string>& bodies,
                                                   const std::string& container) {
  const auto outline = [](const std::string& option, const std::string& text) {
    try {
      return outline_described(text);
    } catch (const vortlet::ParameterError& error) {
      throw vortlet::ParameterError(option + " '" + text + "': " + error.what());
    }
  };
  std::vector<vortlet::Body> all;
  for (const std::string& text : bodies) all.emplace_back(outline("--body", text));
  if (!container.empty())
    all.push_back(vortlet::Body::container(outline("--container", container)));
  return all;
}

}  // namespace examples
