#pragma once

// The keys of --body and --container, which place a shape, move it, and give its wall a velocity
// or a temperature.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <map>
#include <string>
#include <vector>

#include "numbers.hpp"
#include "support/wall_velocities.hpp"
#include "thermal_walls.hpp"

namespace examples {

class BodyKeys {
 public:
  /// Takes the keys off the end of the text. What is left may be the name of a file with spaces.
  static BodyKeys taken_from(std::string& text) {
    BodyKeys keys;
    for (std::size_t space = 0;
         (space = CLI::detail::rtrim(text).find_last_of(" \t")) != std::string::npos;
         text.resize(space)) {
      const std::size_t equals = text.find('=', space);
      if (equals == std::string::npos) break;
      const std::string key = text.substr(space + 1, equals - space - 1);
      if (!forms().contains(key))
        throw vortlet::ParameterError("'" + key + "' is none of the keys " + names());
      if (key == "jet") {
        keys.jets_.insert(keys.jets_.begin(), text.substr(equals + 1));
      } else if (!keys.values_.emplace(key, text.substr(equals + 1)).second) {
        throw vortlet::ParameterError(key + " is given twice");
      }
    }
    CLI::detail::trim(text);
    return keys;
  }

  static std::string names() {
    return CLI::detail::join(
        forms(), [](const auto& form) { return form.first + '=' + form.second; }, " ");
  }

  /// With a space before each, as taken_from reads them.
  [[nodiscard]] std::string text() const {
    std::string all;
    for (const auto& [key, value] : values_) all.append(" ").append(key).append("=").append(value);
    for (const std::string& jet : jets_) all.append(" jet=").append(jet);
    return all;
  }

  [[nodiscard]] bool is_free() const { return has_any({"density", "mass"}); }
  [[nodiscard]] bool has_lid() const { return has_any({"lid"}); }
  [[nodiscard]] bool names_sides() const { return has_any({"left", "right", "bottom", "top"}); }
  [[nodiscard]] bool give_heat() const { return names_sides() || has_any({"temperature", "flux"}); }
  /// Whether they give the body anything that a checkpoint does not hold.
  [[nodiscard]] bool give_code() const {
    return is_free() || is_driven() || has_lid() || !jets_.empty() || give_heat();
  }

  /// The steady velocity that it is towed at.
  [[nodiscard]] vortlet::Point<> towing() const {
    return is_free() ? vortlet::Point<>{} : point("velocity");
  }

  [[nodiscard]] bool asks_for_polygon() const {
    if (has_any({"corners"}) && values_.at("corners") != "all")
      throw vortlet::ParameterError("corners can only be 'all'");
    return has_any({"corners"});
  }

  /// The samples of the wall velocity could miss a narrower one.
  void require_jets_wider_than(double spacing) const {
    for (const std::string& jet : jets_) {
      const double width = scale() * numbers_of_jet(jet)[2];
      vortlet::detail::require("the width of a jet", width, width >= spacing,
                               "at least the spacing, ", spacing);
    }
  }

  /// Each element of a file is a body of its own, so the keys must move them all as one.
  void require_fit_for_elements() const {
    if (is_free())
      throw vortlet::ParameterError("a file of several elements cannot be a free body");
    if (!jets_.empty())
      throw vortlet::ParameterError("a file of several elements cannot have a jet");
    if (has_any({"spin", "pitch"}) && !has_any({"pivot"}))
      throw vortlet::ParameterError("a file of several elements needs a pivot to turn about");
  }

  /// Scales, turns and moves a shape, and takes it to where its oscillations start.
  [[nodiscard]] vortlet::Outline placed(const vortlet::Outline& shape) const {
    const vortlet::Outline mean = shape.scaled(scale()).rotated(angle()).moved(point("at"));
    if (!has_any({"surge", "heave", "pitch"})) return mean;
    const Vector pivot = has_any({"pivot"}) ? mean_place("pivot") : Vector(mean.centroid());
    return mean.moved(-1 * pivot).rotated(pitch().at(0)).moved(pivot + start_shift());
  }

  /// For --channel, which takes no other keys. A temperature or a flux leaves out its two ends.
  [[nodiscard]] vortlet::Body heat_only(vortlet::Body body, double length) const {
    BodyKeys others = *this;
    for (const char* key : {"temperature", "flux", "left", "right", "bottom", "top"})
      others.values_.erase(key);
    if (others != BodyKeys())
      throw vortlet::ParameterError("--channel takes only the keys of temperatures and of a flux");
    if (has_any({"flux"}) && has_any({"temperature"})) return heated(body);  // For its error.
    others = *this;
    if (const auto whole = others.values_.extract("temperature")) {
      for (const char* side : {"bottom", "top"}) others.values_.emplace(side, whole.mapped());
    }
    body = others.heated(body);
    if (!has_any({"flux"})) return body;
    return body.with_heat_flux([=, flux = numbers("flux", 1)[0]](double, vortlet::Point<> p) {
      return std::abs(p.x / length - 0.5) < 0.5 - 1e-12 ? flux : 0;
    });
  }

  /// For a body whose outline was placed.
  [[nodiscard]] vortlet::Body set_moving(vortlet::Body body, vortlet::Point<> gravity) const {
    if (has_any({"pivot"})) body = body.about(mean_place("pivot") + start_shift());
    if (has_lid() || !jets_.empty()) body = body.with_wall_velocity(wall_velocity(body));
    body = heated(body);
    if (is_driven()) {
      body = body.moving([velocity = point("velocity"), spin = numbers("spin", 1)[0],
                          surge = wave("surge"), heave = wave("heave"),
                          turning = pitch()](double time) {
        return vortlet::Motion{{velocity.x + surge.rate_at(time), velocity.y + heave.rate_at(time)},
                               spin + turning.rate_at(time)};
      });
    }
    if (is_free()) return body.released(dynamics(body, gravity));
    if (has_any({"inertia", "centre", "free", "spring", "damper"}))
      throw vortlet::ParameterError(
          "inertia, centre, free, spring and damper need a density or a mass");
    return body;
  }

  friend bool operator==(const BodyKeys&, const BodyKeys&) = default;

 private:
  using Vector = vortlet::detail::Vector;

  static const std::map<std::string, std::string>& forms() {
    static const std::map<std::string, std::string> all{
        {"at", "X,Y"},
        {"angle", "DEGREES"},
        {"scale", "S"},
        {"corners", "all"},
        {"pivot", "X,Y"},
        {"velocity", "U,V"},
        {"spin", "OMEGA"},
        {"surge", "A,F[,PHASE]"},
        {"heave", "A,F[,PHASE]"},
        {"pitch", "DEGREES,F[,PHASE]"},
        {"density", "RHO"},
        {"mass", "M"},
        {"lid", "U"},
        {"jet", "X,Y,WIDTH,SPEED[,DEGREES[,F[,PHASE]]]"},
        {"temperature", "T"},
        {"left", "T"},
        {"right", "T"},
        {"bottom", "T"},
        {"top", "T"},
        {"flux", "Q"},
        {"inertia", "I"},
        {"centre", "X,Y"},
        {"free", "x,y,angle"},
        {"spring", "KX,KY[,KANGLE]"},
        {"damper", "CX,CY[,CANGLE]"}};
    return all;
  }

  [[nodiscard]] bool has_any(std::initializer_list<const char*> keys) const {
    return std::any_of(keys.begin(), keys.end(),
                       [&](const char* key) { return values_.contains(key); });
  }

  [[nodiscard]] bool is_driven() const {
    return has_any({"velocity", "spin", "surge", "heave", "pitch"});
  }

  /// Zeros for a key that is not given.
  [[nodiscard]] std::vector<double> numbers(const std::string& key, std::size_t count,
                                            std::size_t optional = 0) const {
    if (!values_.contains(key)) return std::vector<double>(count);
    return numbers_in(values_.at(key), count, key + '=' + forms().at(key), optional);
  }

  static std::vector<double> numbers_of_jet(const std::string& jet) {
    return numbers_in(jet, 7, "jet=" + forms().at("jet"), 3);
  }
  [[nodiscard]] vortlet::Point<> point(const std::string& key) const {
    return {numbers(key, 2)[0], numbers(key, 2)[1]};
  }

  [[nodiscard]] Wave wave(const std::string& key, double unit = 1) const {
    const std::vector<double> three = numbers(key, 3, 1);
    return {unit * three[0], three[1], three[2]};
  }

  [[nodiscard]] Wave pitch() const { return wave("pitch", vortlet::degrees); }
  [[nodiscard]] double scale() const { return has_any({"scale"}) ? numbers("scale", 1)[0] : 1; }
  [[nodiscard]] double angle() const { return numbers("angle", 1)[0] * vortlet::degrees; }
  [[nodiscard]] Vector start_shift() const { return {wave("surge").at(0), wave("heave").at(0)}; }

  /// Of a point that is given in the shape's own coordinates.
  [[nodiscard]] Vector mean_place(const std::string& key) const {
    return scale() * Vector(point(key)).turned(angle()) + point("at");
  }

  /// The same, once the oscillations have taken the body to its start.
  [[nodiscard]] Vector start_place(const vortlet::Body& body, Vector own) const {
    const Vector mean = scale() * own.turned(angle()) + point("at");
    return Vector(body.pivot()) + (mean + start_shift() - body.pivot()).turned(pitch().at(0));
  }

  /// A side that is not named takes the temperature of the body, or else its flux.
  [[nodiscard]] vortlet::Body heated(vortlet::Body body) const {
    const auto given = [&](const char* key) {
      return has_any({key}) ? std::optional(numbers(key, 1)[0]) : std::nullopt;
    };
    if (has_any({"flux"}) && has_any({"temperature"}))
      throw vortlet::ParameterError("give a temperature or a flux, not both");
    if (const auto flux = given("flux")) body = body.with_heat_flux(*flux);
    const std::optional<double> whole = given("temperature");
    if (!names_sides()) return whole ? body.with_temperature(*whole) : body;
    SideTemperatures sides;
    for (std::size_t k = 0; k < sides.size(); ++k)
      sides[k] = has_any({side_names[k]}) ? given(side_names[k]) : whole;
    return body.with_temperature(
        temperature_on_sides(body.outline(), Vector(1, 0).turned(angle() + pitch().at(0)), sides));
  }

  /// The sum of the lid and the jets.
  [[nodiscard]] WallVelocity wall_velocity(const vortlet::Body& body) const {
    std::vector<WallVelocity> parts;
    if (has_lid())
      parts.push_back(lid_on(body.outline(), Vector(1, 0).turned(angle() + pitch().at(0)),
                             numbers("lid", 1)[0]));
    for (const std::string& jet : jets_) {
      const std::vector<double> given = numbers_of_jet(jet);
      parts.emplace_back(Jet(body, start_place(body, {given[0], given[1]}), scale() * given[2],
                             given[4] * vortlet::degrees, {given[3], given[5], given[6]}));
    }
    return [parts](double time, vortlet::Point<> place) -> vortlet::Point<> {
      Vector sum;
      for (const WallVelocity& part : parts) sum += part(time, place);
      return sum;
    };
  }

  [[nodiscard]] vortlet::Dynamics dynamics(const vortlet::Body& body,
                                           vortlet::Point<> gravity) const {
    if (has_any({"mass"}) && has_any({"density"}))
      throw vortlet::ParameterError("give a density or a mass, not both");
    vortlet::Dynamics result{
        .mass = numbers("mass", 1)[0] + numbers("density", 1)[0] * body.outline().area(),
        .gravity = gravity};
    if (has_any({"inertia"})) result.inertia = numbers("inertia", 1)[0];
    if (has_any({"centre"})) result.centre_of_mass = start_place(body, point("centre"));
    std::vector<std::string> loose =
        CLI::detail::split(has_any({"free"}) ? values_.at("free") : forms().at("free"), ',');
    const std::array freedoms{std::pair("x", &result.x), std::pair("y", &result.y),
                              std::pair("angle", &result.angle)};
    const std::array oscillations{"surge", "heave", "pitch"};
    for (std::size_t k = 0; k < 3; ++k) {
      const bool locked = std::erase(loose, freedoms[k].first) == 0;
      *freedoms[k].second = {locked, numbers("spring", 3, 1)[k], numbers("damper", 3, 1)[k]};
      if (!locked && has_any({oscillations[k]}))
        throw vortlet::ParameterError(
            vortlet::detail::message(oscillations[k], " drives ", freedoms[k].first,
                                     ", so free= must list only other freedoms"));
    }
    if (!loose.empty())
      throw vortlet::ParameterError("free lists '" + loose[0] +
                                    "', which is none of x, y and angle");
    return result;
  }

  std::map<std::string, std::string> values_;
  std::vector<std::string> jets_;  // The one key that may be repeated.
};

}  // namespace examples
