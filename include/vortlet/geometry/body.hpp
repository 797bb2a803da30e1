#pragma once

// A solid: on which side of its outline the fluid is, and how it moves.

#include <concepts>
#include <functional>
#include <optional>
#include <type_traits>
#include <utility>

#include "vortlet/core/detail/concepts.hpp"
#include "vortlet/geometry/motion.hpp"
#include "vortlet/geometry/outline.hpp"

namespace vortlet {
namespace detail {

struct WallVelocityMethods;
/// vortlet/simulation/walled_flow.hpp defines it, and vortlet/vortlet.hpp includes that.
template <Class Tag>
struct WallVelocityFactory;

/// What the wall of a body does to the fluid, besides moving with the body.
struct WallCondition {
  std::function<Point<>(double, Point<>)> velocity_at;
  std::function<bool(Point<>)> is_outlet;
  const WallVelocityMethods* methods = nullptr;  ///< Null if it has neither.

  /// Where this gives nothing, the flux holds.
  std::function<std::optional<double>(double, Point<>)> temperature_at, heat_flux_at;
};

struct BodyAccess;

}  // namespace detail

class Body {
 public:
  /// The fluid is outside the outline.
  explicit Body(Outline outline) : outline_(std::move(outline)) {}

  /// The fluid is inside the outline.
  static Body container(Outline outline) {
    Body body(std::move(outline));
    body.is_container_ = true;
    return body;
  }

  /// The body with a pivot: the point that it turns about, and whose velocity a Motion gives.
  [[nodiscard]] Body about(Point<> pivot) const {
    for (const double coordinate : {pivot.x, pivot.y})
      detail::require("the pivot", coordinate, true, "a point");
    Body body = *this;
    body.pivot_ = pivot;
    return body;
  }

  /// The body with a motion for every time. It starts where its outline is.
  [[nodiscard]] Body moving(std::function<Motion(double time)> motion_at) const {
    Body body = *this;
    body.motion_at_ = std::move(motion_at);
    return body;
  }

  [[nodiscard]] Body moving(Motion motion) const {
    return moving([motion](double) { return motion; });
  }

  /// The body as a free one. The freedoms that are not locked only start with its prescribed
  /// motion.
  [[nodiscard]] Body released(Dynamics dynamics) const {
    detail::require_positive("mass", dynamics.mass);
    detail::require_positive("inertia", dynamics.inertia.value_or(1));
    for (const Point<> p : {dynamics.gravity, dynamics.centre_of_mass.value_or(Point<>{})})
      detail::require("gravity or the centre of mass", p.x + p.y, true, "a point");
    for (const Freedom& freedom : {dynamics.x, dynamics.y, dynamics.angle}) {
      detail::require_non_negative("stiffness", freedom.stiffness);
      detail::require_non_negative("damping", freedom.damping);
      detail::require("rest", freedom.rest, true, "a displacement");
    }
    Body body = *this;
    body.dynamics_ = std::move(dynamics);
    return body;
  }

  /// The body with velocity_at(time, place), the velocity of the fluid relative to its wall. The
  /// place and the velocity are those with the body as it is at the start, and they move with it.
  template <detail::Callable<double, Point<>> Function>
  [[nodiscard]] Body with_wall_velocity(Function velocity_at) const {
    Body body = with_wall_condition<Function>();
    body.wall_.velocity_at = std::move(velocity_at);
    return body;
  }

  /// The container with an outlet, which is the piece of its wall where is_outlet(place) holds.
  template <detail::Callable<Point<>> Function>
  [[nodiscard]] Body with_outlet(Function is_outlet) const {
    if (!is_container_) throw ParameterError("only a container can have an outlet");
    Body body = with_wall_condition<Function>();
    body.wall_.is_outlet = std::move(is_outlet);
    return body;
  }

  /// The body with temperature_at(time, place) on its wall, for a Heated scheme. The place is as
  /// for a wall velocity. The function returns a number, or a std::optional that is empty where the
  /// wall has no given temperature.
  template <detail::Callable<double, Point<>> Function>
  [[nodiscard]] Body with_temperature(Function temperature_at) const {
    Body body = *this;
    body.wall_.temperature_at = std::move(temperature_at);
    return body;
  }

  template <std::convertible_to<double> Number>
  [[nodiscard]] Body with_temperature(Number temperature) const {
    return with_temperature(
        [value = static_cast<double>(temperature)](double, Point<>) { return value; });
  }

  /// The body with flux_at(time, place): the heat that its wall gives to the fluid in unit time and
  /// length, wherever it has no given temperature.
  template <detail::Callable<double, Point<>> Function>
  [[nodiscard]] Body with_heat_flux(Function flux_at) const {
    Body body = *this;
    body.wall_.heat_flux_at = std::move(flux_at);
    return body;
  }

  template <std::convertible_to<double> Number>
  [[nodiscard]] Body with_heat_flux(Number flux) const {
    return with_heat_flux([value = static_cast<double>(flux)](double, Point<>) { return value; });
  }

  [[nodiscard]] const Outline& outline() const { return outline_; }
  [[nodiscard]] bool is_container() const { return is_container_; }
  [[nodiscard]] bool moves() const { return motion_at_ || dynamics_; }
  /// At the start. It is the centroid, unless another was given.
  [[nodiscard]] Point<> pivot() const { return pivot_ ? *pivot_ : outline_.centroid(); }
  [[nodiscard]] Motion motion_at(double time) const {
    return motion_at_ ? motion_at_(time) : Motion{};
  }
  [[nodiscard]] const std::optional<Dynamics>& dynamics() const { return dynamics_; }

  /// Motions and the conditions on the wall are code, so only the shapes are compared.
  friend bool operator==(const Body& a, const Body& b) {
    return a.outline_ == b.outline_ && a.is_container_ == b.is_container_;
  }

 private:
  friend detail::BodyAccess;

  /// The factory depends on `Caller` so that only a program which calls this compiles it.
  template <std::copy_constructible Caller>
  [[nodiscard]] Body with_wall_condition() const {
    Body body = *this;
    body.wall_.methods =
        detail::WallVelocityFactory<std::conditional_t<true, Body, Caller>>::methods();
    return body;
  }

  Outline outline_;
  bool is_container_ = false;
  std::optional<Point<>> pivot_;
  std::function<Motion(double)> motion_at_;
  std::optional<Dynamics> dynamics_;
  detail::WallCondition wall_;
};

struct detail::BodyAccess {
  static const WallCondition& wall(const Body& body) { return body.wall_; }
  static WallCondition& wall(Body& body) { return body.wall_; }
  static bool has_wall_velocity(const Body& body) { return body.wall_.methods != nullptr; }
  static bool gives_heat(const Body& body) {
    return body.wall_.temperature_at || body.wall_.heat_flux_at;
  }
};

}  // namespace vortlet
