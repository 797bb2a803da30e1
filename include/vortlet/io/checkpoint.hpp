#pragma once

// Saves a run, and resumes it.

#include <filesystem>
#include <istream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vortlet/io/detail/checkpoint/parameter_sections.hpp"
#include "vortlet/io/detail/checkpoint/stores.hpp"
#include "vortlet/simulation.hpp"

namespace vortlet {

namespace detail {

/// All that the future of a run depends on goes to, or comes from, the named sections of a store.
struct SavedState {
  template <Real T, SimulationScheme Scheme>
  static void save(const Simulation<T, Scheme>& simulation, StateSink& sink) {
    simulation.engine().save(sink);
  }
  template <Real T, SimulationScheme Scheme>
  static void load(Simulation<T, Scheme>& simulation, const StateSource& source) {
    simulation.engine().load(source);
  }
  template <Real T, SimulationScheme Scheme>
  static CodeDescription code(const Simulation<T, Scheme>& simulation) {
    return simulation.engine().code();
  }
};

template <TeamPolicy Team>
VORTLET_COLD void write_sections(const std::filesystem::path& path, const Team& team,
                                 std::string_view note, const Parameters& parameters,
                                 FunctionRef<void, StateSink&> save) {
  CheckpointSink sink(path, team);
  sink.text("note", note);
  save_parameters(sink, parameters);
  save(sink);
  sink.commit();
}

}  // namespace detail

/// Saves all that the run's future depends on, and a note of the caller's, replacing the file
/// atomically. The scheme and any external velocity are code, so they are only described.
template <Real T, SimulationScheme Scheme>
VORTLET_COLD void write_checkpoint(const std::filesystem::path& path,
                                   const Simulation<T, Scheme>& simulation,
                                   std::string_view note = {}) {
  detail::write_sections(
      path, simulation.team(), note, simulation.parameters(),
      [&](detail::StateSink& sink) { detail::SavedState::save(simulation, sink); });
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
  /// If so, it needs a Walled scheme.
  [[nodiscard]] bool has_bodies() const { return archive_.has("bodies"); }

  /// The saved bodies, where they were at the start and with no motions, which are code.
  template <SimulationScheme Scheme>
  requires detail::HasWalls<Scheme>
  [[nodiscard]] auto bodies() const {
    typename Scheme::Walls::Bodies saved;
    Scheme::Walls::load(detail::CheckpointSource(archive_), saved);
    return saved;
  }

  /// With the scheme of the saved run, on one rank, it goes on with the same bits. The bodies are
  /// the saved ones, unless the policies bring others. Their heat counts only if none was saved.
  template <Real T = double, SimulationScheme Scheme = DefaultScheme>
  [[nodiscard]] Simulation<T, Scheme> resume(
      typename Simulation<T, Scheme>::Policies policies = {}) const {
    Scheme::Walls::load(detail::CheckpointSource(archive_), policies.bodies);
    [[maybe_unused]] const auto heat = std::exchange(policies.heat, {});
    Simulation<T, Scheme> simulation({}, parameters, std::move(policies));
    detail::SavedState::load(simulation, detail::CheckpointSource(archive_));
    if constexpr (Scheme::heated) {
      if (!archive_.has("heat")) simulation.add_heat(heat);
    }
    return simulation;
  }

  /// A sentence for each way in which the code of `simulation` is not that of the saved run: its
  /// scheme, its policies, and whether it has an external velocity. Ask once that is set.
  template <Real T, SimulationScheme Scheme>
  [[nodiscard]] VORTLET_COLD std::vector<std::string> differences(
      const Simulation<T, Scheme>& simulation) const {
    return detail::CodeDescription::load(detail::CheckpointSource(archive_))
        .differences(detail::SavedState::code(simulation));
  }

 private:
  void read_head() {
    const detail::CheckpointSource source(archive_);
    parameters = detail::load_parameters(source);
    time_ = source.number("time");
    note_ = archive_.text("note");
  }

  detail::ArchiveReader archive_;
  double time_ = 0;
  std::string note_;
};

#ifdef VORTLET_COMPILED
namespace detail {
VORTLET_IN_FILES VORTLET_API void write_sections(const std::filesystem::path&, const Solo&,
                                                 std::string_view, const Parameters&,
                                                 FunctionRef<void, StateSink&>);
}  // namespace detail
#endif

}  // namespace vortlet
