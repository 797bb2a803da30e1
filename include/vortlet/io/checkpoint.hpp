#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <istream>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vortlet/io/checkpoint_sections.hpp"
#include "vortlet/simulation.hpp"

namespace vortlet {

/// Saves all that the run's future depends on, and a note of the caller's, replacing the file
/// atomically. The scheme and any external velocity are code, so they are not saved.
template <Real T, SimulationScheme Scheme>
void write_checkpoint(const std::filesystem::path& path, const Simulation<T, Scheme>& simulation,
                      std::string_view note = {}) {
  const detail::State<T>& state = detail::Internals::state(simulation);
  auto& engine = detail::Internals::engine(simulation);
  const auto& team = engine.team();
  std::optional<detail::ArchiveWriter> archive;
  const auto on_first_rank = [&](auto write) {
    team.together([&] {
      if (team.rank() == 0) write();
    });
  };
  on_first_rank([&] {
    archive.emplace(path);
    archive->write_text("note", note);
    archive->write_value("time", state.time);
    archive->write_value<std::uint64_t>("steps", state.steps);
    archive->write_value("least_strength", state.least_strength);
    archive->write_value("history.step", state.history.step);
    detail::write_parameters(*archive, simulation.parameters());
    // Supports are indices on one rank, which mean nothing once the pieces are joined.
    if (team.size() == 1) detail::write_supports(*archive, engine.flow.supports());
  });
  for (const auto& [prefix, phase] :
       {std::pair("", &state.phase), {"history.", &state.history.values}}) {
    for (std::size_t c = 0; c < detail::component_names.size(); ++c) {
      const std::span<const T> values = phase->component(c);
      const auto count =
          static_cast<std::uint64_t>(detail::team_sum(team, static_cast<double>(values.size())));
      const std::string name = detail::message(prefix, detail::component_names[c]);
      on_first_rank([&] { archive->template begin<T>(name, count); });
      team.funnel(values, [&](std::span<const T> piece) { archive->append(piece); });
    }
  }
  on_first_rank([&] { archive->commit(); });
}

/// A checkpoint file, verified and open for resuming.
class Checkpoint {
 public:
  /// Those of the saved run. Change them to resume with others, such as a higher max_particles.
  Parameters parameters;

  explicit Checkpoint(const std::filesystem::path& path) : archive_(path) { read_head(); }

  /// `input` must be seekable and outlive this. `name` stands for it in messages.
  Checkpoint(std::istream& input, std::string name) : archive_(input, std::move(name)) {
    read_head();
  }

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] const std::string& note() const { return note_; }

  /// With the scheme of the saved run, on one rank, it goes on with the same bits.
  template <Real T = double, SimulationScheme Scheme = DefaultScheme>
  [[nodiscard]] Simulation<T, Scheme> resume(
      typename Simulation<T, Scheme>::Policies policies = {}) const {
    const auto team = policies.team;
    Simulation<T, Scheme> simulation({}, parameters, std::move(policies));
    detail::State<T>& state = detail::Internals::state(simulation);
    auto& engine = detail::Internals::engine(simulation);
    team.together([&] {
      state.time = time_;
      state.steps = archive_.value<std::uint64_t>("steps");
      state.least_strength = detail::read_non_negative(archive_, "least_strength");
      state.phase = detail::read_phase<T>(archive_, "", team.rank(), team.size());
      if (team.size() > 1) return;
      state.history = detail::read_history(archive_, state.phase);
      detail::read_supports(archive_, engine.flow.supports());
    });
    engine.admit(state.phase);
    engine.balance(state.phase.particles);
    return simulation;
  }

 private:
  void read_head() {
    parameters = detail::read_parameters(archive_);
    time_ = detail::read_non_negative(archive_, "time");
    note_ = archive_.text("note");
  }

  detail::ArchiveReader archive_;
  double time_ = 0;
  std::string note_;
};

}  // namespace vortlet
