#pragma once

// The options for bodies in a stream: --reynolds, and what the coefficients refer to.

#include <cmath>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "reynolds.hpp"
#include "surroundings.hpp"

namespace examples {

class StreamOptions {
  using Vector = vortlet::detail::Vector;

 public:
  bool estimate_error = false;
  /// Whether the run ends once its coefficients have settled. The end time is then only a limit.
  bool settles = false;
  /// Whether the run began with no input, so that it can be repeated from its options alone.
  bool from_rest = false;

  /// Empty unless there are bodies in a stream.
  std::vector<BodyScales> bodies;
  vortlet::Point<> stream;  ///< Relative to the longest body. In a channel it is the mean inflow.
  double length = 0;

  /// What simulate says before it starts.
  std::vector<std::string> remarks;

  void declare(CLI::App& app) {
    app.add_option("--reynolds", reynolds_,
                   "U L/viscosity, with the length L of the longest body. It chooses all that is "
                   "not given, and with no --end-time the run ends once its coefficients settle")
        ->option_text("RE");
    app.add_option("--angle-of-attack", angle_, "Turns the stream anticlockwise, which is nose up")
        ->option_text("DEGREES");
    app.add_option("--reference-length", given_length_,
                   "The L of --reynolds and of the coefficients [the longest body's]");
    app.add_flag("--estimate-error", estimate_error,
                 "Repeat the run on a coarser spacing, for the errors of the coefficients");
  }

  [[nodiscard]] bool has_reynolds() const { return reynolds_.has_value(); }
  [[nodiscard]] double speed() const { return Vector(stream).length(); }
  /// The time in which the stream passes one length.
  [[nodiscard]] double unit_of_time() const { return length / speed(); }

  /// The stream, turned by the angle of attack.
  [[nodiscard]] Vector turned(Vector given) const {
    return angle_ ? given.turned(*angle_ * vortlet::degrees) : given;
  }

  /// For a new run. With --reynolds it fills in the parameters that `app` was not given.
  void complete(const CLI::App& app, const Surroundings& surroundings,
                vortlet::Parameters& parameters) {
    require_in_range();
    from_rest = app.count("input") == 0;
    measure(surroundings);
    if (reynolds_ && bodies.empty()) throw vortlet::ParameterError("--reynolds needs a --body");
    if (reynolds_ && app.count("--stream") == 0 && !surroundings.has_container() &&
        towing_.length() == 0) {
      const bool viscous = app.count("--viscosity") > 0;
      if (viscous) vortlet::detail::require_positive("--viscosity", parameters.viscosity);
      parameters.stream = {viscous ? *reynolds_ * parameters.viscosity / length : 1, 0};
    }
    if (angle_ && Vector(parameters.stream).length() == 0)
      throw vortlet::ParameterError("--angle-of-attack needs a stream in the open");
    parameters.stream = turned(parameters.stream);
    take_stream(surroundings, parameters);
    if (!reynolds_) return;
    const double viscosity = speed() * length / *reynolds_;
    if (app.count("--viscosity") == 0) parameters.viscosity = viscosity;
    if (!(std::abs(parameters.viscosity / viscosity - 1) < 0.005))
      throw vortlet::ParameterError(vortlet::detail::message(
          "--reynolds differs from the ",
          vortlet::detail::rounded(speed() * length / parameters.viscosity),
          " that the stream, --viscosity and the length ", length, " give: leave one out"));
    if (app.count("--spacing") == 0) parameters.spacing = spacing_for(bodies, speed(), parameters);
    if (app.count("--coarsen") == 0) parameters.coarsening = usual_coarsening;
    if (app.count("--length-scale") == 0) parameters.length_scale = length;
    settles = app.count("--end-time") == 0;
    describe(parameters);
  }

  [[nodiscard]] bool prefers_implicit() const {
    return reynolds_ && *reynolds_ < implicit_below_reynolds;
  }

  /// The lines by which a checkpoint remembers them.
  [[nodiscard]] std::string note() const {
    if (bodies.empty()) return {};
    std::ostringstream text;
    text << std::setprecision(17) << "\nreference_length " << length;
    if (reynolds_) text << "\nreynolds " << *reynolds_;
    if (angle_) text << "\nangle_of_attack " << *angle_;
    text << (settles ? "\nsettles" : "") << (from_rest ? "\nfrom_rest" : "")
         << (estimate_error ? "\nestimate_error" : "");
    return text.str();
  }

  /// What was given must be what was saved, but an end time replaces the limit.
  void resume(const CLI::App& app, const vortlet::Checkpoint& saved,
              const Surroundings& surroundings) {
    require_in_range();
    const auto adopt = [&](const std::string& name, const std::string& word,
                           std::optional<double>& given) {
      std::optional<double> kept;
      for (const std::string& text : noted(saved, word)) kept = numbers_in(text, 1, name)[0];
      adopt_saved(name, given.has_value(), given, kept);
    };
    adopt("--reynolds", "reynolds", reynolds_);
    adopt("--angle-of-attack", "angle_of_attack", angle_);
    if (reynolds_ || !given_length_) adopt("--reference-length", "reference_length", given_length_);
    require_in_range();
    settles = app.count("--end-time") == 0 && !noted(saved, "settles").empty();
    estimate_error |= !noted(saved, "estimate_error").empty();
    from_rest = !noted(saved, "from_rest").empty();
    measure(surroundings);
    take_stream(surroundings, saved.parameters);
  }

 private:
  void require_in_range() const {
    vortlet::detail::require_positive("--reynolds", reynolds_.value_or(1));
    vortlet::detail::require_positive("--reference-length", given_length_.value_or(1));
    vortlet::detail::require("--angle-of-attack", angle_.value_or(0), true, "in degrees");
  }

  void measure(const Surroundings& surroundings) {
    bodies = scales_of(surroundings.bodies());
    if (bodies.empty()) return;
    length = given_length_.value_or(bodies[longest(bodies)].length);
    towing_ = surroundings.towing(longest(bodies));
  }

  void take_stream(const Surroundings& surroundings, const vortlet::Parameters& parameters) {
    stream = surroundings.has_container() ? vortlet::Point<>{surroundings.inflow_speed(), 0}
                                          : parameters.stream;
    stream = stream - towing_;
    if (speed() == 0) bodies.clear();
    const char* const needing = reynolds_        ? "--reynolds"
                                : estimate_error ? "--estimate-error"
                                : given_length_  ? "--reference-length"
                                                 : nullptr;
    if (bodies.empty() && needing)
      throw vortlet::ParameterError(std::string(needing) +
                                    " needs a --body in a stream or in a --channel");
    if (estimate_error && !from_rest)
      throw vortlet::ParameterError(
          "--estimate-error repeats the run from its start, so it cannot have an input file or a "
          "checkpoint of another program or release");
  }

  void describe(const vortlet::Parameters& parameters) {
    std::ostringstream text;
    text << "note: Re " << *reynolds_ << " with length " << length << ", stream " << stream.x << ','
         << stream.y << ", viscosity " << parameters.viscosity << ", spacing " << parameters.spacing
         << ", coarsening " << parameters.coarsening << " and length scale "
         << parameters.length_scale << '.';
    if (settles)
      text << " The run ends once the coefficients have settled, and at the latest at t = "
           << longest_travel * unit_of_time() << '.';
    remarks.push_back(text.str());
    if (const auto warning = cost_warning(*reynolds_, bodies, parameters.spacing, length))
      remarks.push_back("warning: " + *warning);
  }

  std::optional<double> reynolds_, angle_, given_length_;
  Vector towing_;
};

}  // namespace examples
