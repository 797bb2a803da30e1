#pragma once

// Writes the tables and the frames of a run, and releases its tracers. Every call is collective.

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "input.hpp"
#include "tables.hpp"

namespace examples {

template <vortlet::detail::TeamPolicy Team>
void on_first_rank(const Team& team, std::invocable auto work) {
  team.together([&] {
    if (team.rank() == 0) work();
  });
}

template <vortlet::detail::TeamPolicy Team>
class Recorder {
 public:
  Recorder(const OutputOptions& options, AnySimulation& simulation, const Team& team, bool resumed)
      : options_(options),
        simulation_(simulation),
        team_(team),
        probes_(points_in(options.probe_texts, "--probe")),
        sources_(points_in(options.tracer_texts, "--tracer")),
        releases_(releases_due()) {
    if (!options.grid.empty()) vortlet::detail::checked_extent(image_grid());
    if (options.new_tracers) release(sources_);
    if (team.max(static_cast<double>(simulation.tracers().size())) == 0 && !options.tracers.empty())
      throw vortlet::ParameterError("--tracers requires --tracer");
    on_first_rank(team, [&] { open_files(resumed); });
  }

  /// The time of the next frame, or the end.
  [[nodiscard]] double next_stop(double end_time) const {
    const double interval = options_.snapshot_interval;
    if (interval == 0) return end_time;
    const double next = interval * (std::floor(time() / interval + 1e-6) + 1);
    return next < end_time - 1e-6 * interval ? next : end_time;
  }

  /// A body may have come to cover a source.
  void release_tracers() {
    if (std::exchange(releases_, releases_due()) == releases_due()) return;
    std::vector<vortlet::Point<>> open = sources_;
    std::erase_if(open, [&](vortlet::Point<> p) { return !simulation_.in_fluid(p); });
    release(open);
  }

  void record_step() {
    // An impulsive start has no force and no pressure.
    const bool started = simulation_.steps() > 0 || simulation_.loads().empty();
    if (!options_.forces.empty() && started) add(forces_, bodies_row());
    if (!options_.history.empty()) add(history_, history_row());
    if (!options_.probes.empty() && started) add(probe_table_, probes_row());
  }

  void record_frame() {
    if (!options_.snapshots.empty()) {
      const std::filesystem::path written =
          simulation_.write_snapshot(frame_path(options_.snapshots, ".vtp"));
      on_first_rank(team_, [&] { snapshots_->add(time(), written); });
    }
    if (options_.grid.ends_with(".pvd")) {
      simulation_.write_image(frame_path(options_.grid, ".vti"), image_grid());
      on_first_rank(team_, [&] { images_->add(time(), frame_path(options_.grid, ".vti")); });
    }
    if (options_.tracers.empty()) return;
    const auto own = vortlet::detail::packed(simulation_.tracers());
    double number = 0;
    team_.funnel(std::span(own), [&](auto piece) {
      for (const auto& tracer : piece) {
        if (simulation_.in_fluid(tracer.position))
          tracer_table_->add({time(), number, tracer.position.x, tracer.position.y});
        ++number;
      }
    });
  }

  void record_end() {
    if (options_.grid.ends_with(".vti")) simulation_.write_image(options_.grid, image_grid());
    if (options_.wall.empty()) return;
    const std::vector<vortlet::WallValue> values = simulation_.wall_values();
    std::vector<vortlet::Point<>> places;
    for (std::size_t k = 0; team_.rank() == 0 && k < values.size(); ++k)
      places.push_back(values[k].position);
    const std::vector<double> gauge = simulation_.pressure_at(places);
    const std::vector<vortlet::WallHeat> heat = simulation_.wall_heat();
    on_first_rank(team_, [&] { write_wall_values(options_.wall, values, gauge, heat); });
  }

 private:
  [[nodiscard]] double time() const { return simulation_.time(); }
  [[nodiscard]] bool heated() const { return simulation_.parameters().diffusivity.has_value(); }

  [[nodiscard]] double releases_due() const {
    return options_.release_interval > 0 ? std::floor(time() / options_.release_interval + 1e-6)
                                         : 0;
  }

  /// On the last rank, so that they come last.
  void release(std::span<const vortlet::Point<>> points) {
    if (!points.empty())
      simulation_.add_tracers(points.first(team_.rank() == team_.size() - 1 ? points.size() : 0));
  }

  void open_files(bool resumed) {
    const auto series = [&](const std::string& path) {
      return resumed ? vortlet::VtkSeries::resume(path, time()) : vortlet::VtkSeries(path);
    };
    if (options_.new_probes && std::filesystem::is_regular_file(options_.probes))
      throw vortlet::ParameterError("'" + options_.probes +
                                    "' has other probes than these: name a new file");
    const auto heat_columns = [&](const char* name, std::size_t count) {
      return numbered_columns({name}, heated() ? count : 0);
    };
    const std::size_t bodies = simulation_.loads().size();
    if (!options_.history.empty())
      history_.emplace(options_.history, std::string(history_header) + (heated() ? ",heat" : ""),
                       simulation_.steps());
    if (!options_.forces.empty())
      forces_.emplace(
          options_.forces,
          forces_header(bodies) + heat_columns("heat", bodies) + heat_columns("heat_given", bodies),
          time());
    if (!options_.probes.empty())
      probe_table_.emplace(
          options_.probes,
          probes_header(probes_.size()) + heat_columns("temperature", probes_.size()), time());
    // A frame at the time of the checkpoint is not written again.
    if (!options_.tracers.empty())
      tracer_table_.emplace(options_.tracers, "time,tracer,x,y", time() * (1 + 1e-12));
    if (!options_.snapshots.empty()) snapshots_ = series(options_.snapshots);
    if (options_.grid.ends_with(".pvd")) images_ = series(options_.grid);
  }

  void add(std::optional<GrowingTable>& table, const std::vector<double>& row) {
    on_first_rank(team_, [&] { table->add(row); });
  }

  [[nodiscard]] std::vector<double> bodies_row() const {
    std::vector<double> row = forces_row(time(), simulation_.loads(), simulation_.body_states());
    const std::vector<vortlet::HeatTransfer> transfers = simulation_.heat_transfers();
    for (const vortlet::HeatTransfer& transfer : transfers) row.push_back(transfer.rate);
    for (const vortlet::HeatTransfer& transfer : transfers) row.push_back(transfer.total);
    return row;
  }

  /// A table without heat leaves out the last entry.
  [[nodiscard]] std::vector<double> history_row() const {
    const auto [circulation, momentum, angular_momentum] = simulation_.invariants();
    const auto [energy, enstrophy] = simulation_.energetics();
    return {static_cast<double>(simulation_.steps()),
            time(),
            static_cast<double>(simulation_.size()),
            circulation,
            momentum.x,
            momentum.y,
            angular_momentum,
            energy,
            enstrophy,
            simulation_.total_heat()};
  }

  [[nodiscard]] std::vector<double> probes_row() const {
    const auto points = std::span(probes_).first(team_.rank() == 0 ? probes_.size() : 0);
    const std::vector<vortlet::Point<>> velocity = simulation_.velocity_at(points);
    const std::vector<double> vorticity = simulation_.vorticity_at(points);
    const std::vector<double> pressure = simulation_.pressure_at(points);
    std::vector<double> row{time()};
    for (std::size_t i = 0; i < points.size(); ++i)
      row.insert(row.end(), {velocity[i].x, velocity[i].y, vorticity[i], pressure[i]});
    for (const double temperature : simulation_.temperature_at(points)) row.push_back(temperature);
    return row;
  }

  [[nodiscard]] std::string frame_path(const std::string& series, const std::string& ending) const {
    std::string number = std::to_string(simulation_.steps());
    number.insert(0, 6 - std::min<std::size_t>(number.size(), 6), '0');
    return std::filesystem::path(series).replace_extension().string() + '_' + number + ending;
  }

  [[nodiscard]] vortlet::detail::Box around_particles() const {
    const vortlet::Cloud<>& cloud = simulation_.cloud();
    const auto own =
        vortlet::detail::bounding_box(cloud.size(), vortlet::detail::positions_of(cloud));
    const vortlet::detail::Box all{{-team_.max(-own.low.x), -team_.max(-own.low.y)},
                                   {team_.max(own.high.x), team_.max(own.high.y)}};
    const double margin = 4 * simulation_.parameters().spacing;
    vortlet::detail::Box box = all.empty() ? vortlet::detail::Box{{}, {}} : all;
    box = box.shifted({-margin, -margin}).joined(box.shifted({margin, margin}));
    const vortlet::Period& period = simulation_.parameters().period;
    if (period) box.low.x = -(box.high.x = period->x / 2);
    if (period && period->y < vortlet::no_period) box.low.y = -(box.high.y = period->y / 2);
    return box;
  }

  [[nodiscard]] vortlet::ImageGrid image_grid() const {
    vortlet::detail::Box box;
    if (options_.grid_box.empty()) {
      box = around_particles();
    } else {
      const std::vector<double> corners =
          numbers_in(options_.grid_box, 4, "--grid-box X0,Y0,X1,Y1");
      box = {{corners[0], corners[1]}, {corners[2], corners[3]}};
    }
    return {box.low, box.high,
            options_.grid_spacing.value_or(
                std::max(std::abs(box.sides().x), std::abs(box.sides().y)) / 300)};
  }

  const OutputOptions& options_;
  AnySimulation& simulation_;
  Team team_;
  std::vector<vortlet::Point<>> probes_, sources_;
  double releases_;
  std::optional<GrowingTable> history_, forces_, probe_table_, tracer_table_;
  std::optional<vortlet::VtkSeries> snapshots_, images_;
};

}  // namespace examples
