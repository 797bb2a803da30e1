#pragma once

// The options for what surrounds the fluid and drives it: the box, the bodies, the channel and the
// stream.

#include <algorithm>
#include <concepts>
#include <functional>
#include <optional>
#include <span>
#include <sstream>
#include <string>
#include <vector>

#include "bodies.hpp"

namespace examples {

/// An option whose numbers are joined by commas, whether they come as one word or as a TOML array.
inline CLI::Option* add_numbers(CLI::App& app, const std::string& name, std::string& text,
                                const std::string& form, const std::string& help) {
  return app.add_option(name, text, help)
      ->delimiter(',')
      ->multi_option_policy(CLI::MultiOptionPolicy::Join)
      ->option_text(form);
}

/// CLI11 would join the numbers of two such options too, and make one box of two sides.
inline void require_numbers_given_once(const CLI::App& app, std::span<char* const> words) {
  for (const CLI::Option* option : app.get_options()) {
    if (option->get_multi_option_policy() != CLI::MultiOptionPolicy::Join) continue;
    const std::string name = option->get_name();
    const auto names_it = [&](const std::string& word) {
      return (word + '=').starts_with(name + '=');
    };
    if (std::count_if(words.begin(), words.end(), names_it) > 1)
      throw vortlet::ParameterError(name + " is given twice");
  }
}

/// What follows `word` on the lines of a checkpoint's note that start with it, if simulate wrote
/// it.
inline std::vector<std::string> noted(const vortlet::Checkpoint& saved, const std::string& word) {
  std::vector<std::string> rests;
  std::istringstream lines(saved.note().starts_with("simulate ") ? saved.note() : "");
  for (std::string line; std::getline(lines, line);) {
    if ((line + ' ').starts_with(word + ' ')) rests.push_back(line.erase(0, word.size() + 1));
  }
  return rests;
}

/// An option takes the value that a checkpoint has saved. If it was given, it must agree with that.
template <std::equality_comparable Value>
void adopt_saved(const std::string& name, bool was_given, Value& value, const Value& saved) {
  if (was_given && value != saved)
    throw vortlet::ParameterError(name + " differs from the checkpoint's: leave it out to resume");
  value = saved;
}

/// The mean speed in the text of --inflow.
inline Wave inflow_wave(const std::string& inflow) {
  const std::string form = "--inflow parabolic:U[,F[,PHASE]] or uniform:U[,F[,PHASE]]";
  if (!inflow.starts_with("parabolic:") && !inflow.starts_with("uniform:"))
    throw vortlet::ParameterError("'" + inflow + "' does not fit " + form);
  const std::vector<double> three = numbers_in(inflow.substr(inflow.find(':') + 1), 3, form, 2);
  vortlet::detail::require_non_negative("the speed of --inflow", three[0]);
  return {three[0], three[1], three[2]};
}

class Surroundings {
 public:
  void declare(CLI::App& app) {
    auto* box = add_numbers(app, "--periodic", box_, "W[,H]",
                            "The sides of a periodic box, centred on the origin");
    app.add_option("--periodic-x", strip_, "The width of a strip that is periodic in x alone")
        ->excludes(box);
    app.add_option("--body", body_texts_,
                   "A body, as often as needed. SHAPE is a file, circle:R, ellipse:A,B, "
                   "rectangle:W,H or naca:0012. The keys are " +
                       BodyKeys::names())
        ->allow_extra_args(false)
        ->option_text("'SHAPE key=value ...'");
    auto* container =
        app.add_option("--container", container_text_, "As --body, with the fluid inside")
            ->option_text("'SHAPE ...'");
    add_numbers(app, "--channel", channel_, "L,H",
                "The container [0, L] x [0, H], with an inlet at x = 0 and an outlet at x = L. As "
                "'L,H left=T bottom=T ...' its sides have temperatures")
        ->excludes(container);
    add_numbers(
        app, "--inflow", inflow_, "parabolic:U|uniform:U",
        "The channel's inflow, of mean speed U. With U,F[,PHASE] that is U sin(2 pi F t + PHASE)");
    add_numbers(app, "--stream", stream_, "U,V", "The velocity of the fluid far away");
    add_numbers(app, "--gust", gust_, "U,V,F[,PHASE]",
                "Adds (U, V) sin(2 pi F t + PHASE) to the stream");
    add_numbers(app, "--gravity", gravity_, "GX,GY", "On free bodies, with their buoyancy");
  }

  /// The container comes last.
  void read(vortlet::Parameters& parameters) {
    if (!box_.empty())
      parameters.period = point_in(box_.find(',') == std::string::npos ? box_ + ',' + box_ : box_,
                                   "--periodic W[,H]");
    if (strip_) parameters.period = {*strip_, vortlet::no_period};
    if (!stream_.empty()) parameters.stream = point_in(stream_, "--stream U,V");
    for (const std::string& text : body_texts_) described_.add("--body", text);
    if (!container_text_.empty()) described_.add("--container", container_text_);
    if (channel_.empty() != inflow_.empty())
      throw vortlet::ParameterError("--channel and --inflow need each other");
    if (channel_.empty()) return;
    described_.shapes.push_back(heated_channel());
    described_.keys.emplace_back();
  }

  [[nodiscard]] bool has_bodies() const { return !described_.shapes.empty(); }

  [[nodiscard]] bool has_container() const {
    return has_bodies() && described_.shapes.back().is_container();
  }
  /// It is 0 with no channel.
  [[nodiscard]] double inflow_speed() const {
    return inflow_.empty() ? 0 : inflow_wave(inflow_).amplitude;
  }

  [[nodiscard]] vortlet::Point<> towing(std::size_t body) const {
    return body < described_.keys.size() ? described_.keys[body].towing() : vortlet::Point<>{};
  }

  void require_jets_wider_than(double spacing) const {
    for (const BodyKeys& keys : described_.keys) keys.require_jets_wider_than(spacing);
  }

  [[nodiscard]] bool give_heat() const {
    return channel_.find('=') != std::string::npos ||
           std::any_of(described_.keys.begin(), described_.keys.end(),
                       std::mem_fn(&BodyKeys::give_heat));
  }

  [[nodiscard]] std::vector<vortlet::Body> bodies() const {
    if (!gravity_.empty() && std::none_of(described_.keys.begin(), described_.keys.end(),
                                          std::mem_fn(&BodyKeys::is_free)))
      throw vortlet::ParameterError("--gravity needs a body with a density or a mass");
    std::vector<vortlet::Body> all = described_.moving(
        gravity_.empty() ? vortlet::Point<>{} : point_in(gravity_, "--gravity GX,GY"));
    if (!channel_.empty() && !all.empty()) all.back() = heated_channel();
    return all;
  }

  [[nodiscard]] std::function<vortlet::Point<>(double)> gust() const {
    if (gust_.empty()) return {};
    const std::vector<double> four = numbers_in(gust_, 4, "--gust U,V,F[,PHASE]", 1);
    return [u = Wave{four[0], four[2], four[3]}, v = Wave{four[1], four[2], four[3]}](double time) {
      return vortlet::Point<>{u.at(time), v.at(time)};
    };
  }

  /// The lines by which a checkpoint remembers what is code to the library.
  [[nodiscard]] std::string note() const {
    std::string text;
    if (!gust_.empty()) text += "\ngust " + gust_;
    if (!gravity_.empty()) text += "\ngravity " + gravity_;
    if (!channel_.empty()) text += "\nchannel " + channel_ + "\ninflow " + inflow_;
    if (std::none_of(described_.keys.begin(), described_.keys.end(),
                     std::mem_fn(&BodyKeys::give_code)))
      return text;
    for (const BodyKeys& keys : described_.keys) text += "\nbody" + keys.text();
    return text;
  }

  /// What was given must be what was saved.
  void resume(const vortlet::Checkpoint& saved) {
    Surroundings earlier;
    for (const std::string& text : noted(saved, "gust")) earlier.gust_ = text;
    for (const std::string& text : noted(saved, "gravity")) earlier.gravity_ = text;
    for (const std::string& text : noted(saved, "channel")) earlier.channel_ = text;
    for (const std::string& text : noted(saved, "inflow")) earlier.inflow_ = text;
    for (std::string& text : noted(saved, "body"))
      earlier.described_.keys.push_back(BodyKeys::taken_from(text.insert(0, " ")));
    earlier.described_.shapes = saved.bodies<vortlet::Walled<vortlet::DefaultScheme>>();
    const auto adopt = [](const std::string& name, std::string& given, const std::string& kept) {
      adopt_saved(name, !given.empty(), given, kept);
    };
    adopt("--gust", gust_, earlier.gust_);
    adopt("--gravity", gravity_, earlier.gravity_);
    adopt("--channel", channel_, earlier.channel_);
    adopt("--inflow", inflow_, earlier.inflow_);
    if (has_bodies() &&
        (described_.shapes != earlier.described_.shapes || note() != earlier.note()))
      throw vortlet::ParameterError(
          "the bodies differ from the checkpoint's: leave them out to resume");
    described_ = earlier.described_;
  }

 private:
  [[nodiscard]] vortlet::Body heated_channel() const {
    std::string sizes = channel_;
    const BodyKeys keys = BodyKeys::taken_from(sizes);
    const vortlet::Point<> size = point_in(sizes, "--channel L,H");
    return keys.heat_only(channel(size, inflow_wave(inflow_), inflow_.starts_with("parabolic:")),
                          size.x);
  }

  std::string box_, stream_, gust_, gravity_, container_text_, channel_, inflow_;
  std::optional<double> strip_;
  std::vector<std::string> body_texts_;
  DescribedBodies described_;
};

}  // namespace examples
