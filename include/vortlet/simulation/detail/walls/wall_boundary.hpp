#pragma once

// No-slip walls in a simulation, with no splitting. Wall particles diffuse like any others, which
// is how vorticity enters the fluid, and each stage solves for the circulation that they then lack.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/simulation/detail/boundary.hpp"
#include "vortlet/simulation/detail/step_control/body_step_limit.hpp"
#include "vortlet/simulation/detail/walls/nudge.hpp"
#include "vortlet/simulation/detail/walls/wake_cutoff.hpp"
#include "vortlet/walls/detail/layout/reflection.hpp"
#include "vortlet/walls/detail/loads/wall_vorticity.hpp"
#include "vortlet/walls/detail/motion/body_motion.hpp"
#include "vortlet/walls/walled.hpp"

namespace vortlet::detail {

template <Real T, TeamPolicy Team>
class BoundaryOf<SolidWalls, T, Team> final : public Boundary<T, Team> {
 public:
  VORTLET_COLD explicit BoundaryOf(const typename Boundary<T, Team>::Setup& setup)
      : team_(setup.team),
        regridded_(setup.regridded),
        settings_(setup.settings),
        committed_(setup.settings),
        condition_(settings_.walls, team_),
        motion_(settings_.walls),
        book_(layout(), checked_viscosity(setup.parameters, layout()), team_),
        cutoff_(setup.parameters, layout()),
        nudge_(setup.parameters, layout()) {
    if (setup.stream_varies) require_no_stream_in_container(layout(), Point<>{1, 0});
  }

  /// Those of the stage under way, or else of the last step's end.
  [[nodiscard]] const Settings* moved_settings() const override {
    return moves() ? &settings_ : nullptr;
  }

  [[nodiscard]] const WallLayout& layout() const { return *settings_.walls; }
  [[nodiscard]] const BodyMotion<T>& motion() const { return motion_; }
  [[nodiscard]] bool moves() const { return !motion_.empty(); }
  [[nodiscard]] bool nudged() const { return nudge_.given(); }
  [[nodiscard]] Loads loads(std::size_t body) const { return book_.loads(checked(body)); }

  [[nodiscard]] BodyState state(std::size_t body) const {
    return moves() ? motion_.states()[checked(body)]
                   : BodyState{.position = layout().placement(checked(body)).from};
  }

  /// Beside a wall, shear hardly turns the paths. It does disorder particles that are not
  /// regridded.
  [[nodiscard]] double shear_weight(Point<> p) const override {
    return regridded_ && layout().surface().is_within(p) ? 0.5 : 1;
  }

  /// Of the vorticity that is not in the particles: the dropped wake, and the inside of the bodies.
  [[nodiscard]] Invariants elsewhere() const override {
    Invariants total = cutoff_.dropped();
    for (std::size_t body = 0; body < motion_.states().size(); ++body) {
      const auto& [size, centroid, polar_moment] = layout().area(body);
      const double vorticity =
          layout().bodies()[body].is_container() ? 0 : 2 * motion_.states()[body].spin;
      total = add_invariants(total, {vorticity * size, vorticity * size * centroid,
                                     vorticity * (polar_moment + size * centroid.dot(centroid))});
    }
    return total;
  }

  [[nodiscard]] std::vector<WallValue> wall_values(const Cloud<T>& particles) {
    sources(particles);
    std::vector<WallValue> values = book_.pressures(layout());
    add_wall_vorticity(layout(), condition_.acting, book_.slopes(layout()), team_, values);
    for (Index body = 0; body < motion_.states().size(); ++body)
      add_wall_inertia(layout(), body, motion_.states()[body], motion_.acceleration(body), values);
    return values;
  }

  [[nodiscard]] WallVorticity vorticity_beside_walls(const Cloud<T>& particles) const {
    return {layout(), particles, book_.slopes(layout()), team_};
  }

  VORTLET_COLD void admit(State<T>& state) override {
    team_.together([&] {
      require_in_fluid(layout(), state.particles);
      require_in_fluid(layout(), state.tracers, "tracer");
    });
    place_wall_particles(layout(), state.particles, team_);
    for (Cloud<T>* points : {&state.particles, &state.tracers}) move_off_walls(layout(), *points);
  }

  void settle(double time, Cloud<T>& particles, bool fresh, const OuterFlow<T>& outer) override {
    if (std::exchange(starting_, false) || fresh) {
      condition_.relocate(settings_.walls);
      const double gain = condition_.balance_container(particles, writer(particles),
                                                       motion_.balanced_circulation());
      solve(time, particles, outer, std::nullopt);
      Buffer<double> sheet;
      for (std::size_t k = 0; const WallSite& site : layout().sites())
        sheet.push_back(condition_.changes()[k++] + (site.body == layout().container() ? gain : 0));
      motion_.charge_for(layout(), condition_.solver(), sheet);
      motion_.note_spins();
    } else {
      sources(particles);
    }
    book_.settle(scene());
  }

  Rearrangement tend_wake(State<T>& start) override {
    for (Cloud<T>* points : {&start.particles, &start.tracers}) nudge_.apply(layout(), *points);
    return cutoff_.drop(layout(), start.particles, team_);
  }

  void open(double time, State<T>& start, const OuterFlow<T>& outer) override {
    start.integrals.assign(book_.entries() + motion_.integrals_a_body * motion_.bodies().size(), 0);
    particles_.open(settings_.walls, start.particles, moves());
    tracers_.open(settings_.walls, start.tracers, false);
    condition_.relocate(settings_.walls);
    solve(time, start.particles, outer, Span<const T>());
    solved_ = true;
    motion_.open();
    book_.open(scene());
  }

  /// By what factor a step is too long for the bodies.
  [[nodiscard]] double excess(double time, double step, double flow_speed) const override {
    double worst = 0;
    for (std::size_t body = 0; body < motion_.bodies().size(); ++body) {
      if (!motion_.bodies()[body].moves()) continue;
      const BodyStepLimit pace(motion_.bodies()[body], motion_.states()[body], motion_.masses(body),
                               layout().spacing(), flow_speed);
      worst = std::max(worst, pace.excess(time, step));
    }
    return worst;
  }

  void constrain(double time, State<T>& state, const OuterFlow<T>& outer) override {
    if (std::exchange(solved_, false)) return;
    if (moves())
      team_.together([&] {
        relocate(motion_.go_to(time, Span(state.integrals).subspan(book_.entries()), layout()));
        condition_.relocate(settings_.walls);
      });
    particles_.confine(settings_.walls, state.particles);
    tracers_.confine(settings_.walls, state.tracers);
    solve(time, state.particles, outer, state.integrals);
  }

  const Cloud<T>& stage_sources(const Cloud<T>& particles) override {
    condition_.acting.extend(layout(), particles);
    particles_.extend(particles);
    return condition_.acting.cloud();
  }

  void restrain(double time, State<T>& rates, Span<const WallStencilMoments> stencils) override {
    add_induced(condition_.acting.cloud(), rates.particles);
    add_induced(points_.cloud(), rates.tracers);
    book_.book_rates(scene(), rates.particles, stencils, rates.integrals);
    if (moves())
      team_.together(
          [&] { motion_.write_rates(time, Span(rates.integrals).subspan(book_.entries())); });
    condition_.acting.restrain(rates.particles.x(), rates.particles.y(), motion_.states());
    points_.restrain(rates.tracers.x(), rates.tracers.y(), motion_.states());
  }

  double close(double time, State<T>& result, const OuterFlow<T>& outer) override {
    constrain(time, result, outer);
    return book_.close(scene(), result.integrals);
  }

  void commit(double step, Point<> stream_displacement) override {
    book_.commit(step);
    Vector push;
    for (Index body = 0; body < layout().bodies().size(); ++body) push += book_.last_push(body);
    nudge_.commit(layout(), stream_displacement, push);
    cutoff_.commit(step, stream_displacement);
    motion_.commit(step);
    committed_ = settings_;
  }

  void rewind() override {
    settings_ = committed_;
    solved_ = false;
    motion_.rewind();
  }

  const Cloud<T>& sources(const Cloud<T>& particles) override {
    condition_.acting.build(layout(), particles);
    return condition_.acting.cloud();
  }

  /// Those of the last sources.
  [[nodiscard]] const ShiftedSources<T>& acting() const { return condition_.acting; }

  const Cloud<T>& probes(const Cloud<T>& points) override {
    points_.build(layout(), points);
    return points_.cloud();
  }

  void add_induced(const Cloud<T>& points, Cloud<T>& velocities) const override {
    motion_.add_induced(layout(), points, velocities);
  }

  void restrain_probes(const Cloud<T>& points, Cloud<T>& velocities) override {
    points_.restrain(velocities.x(), velocities.y(), motion_.states());
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Index body = layout().surface().solid_at(points.position(i));
      if (body == no_index) continue;
      const Point<T> u = narrow<T>(rigid_velocity(state(body), points.position(i)));
      velocities.x()[i] = u.x;
      velocities.y()[i] = u.y;
    }
  }

  VORTLET_COLD void save(StateSink& sink) const override {
    SolidWalls::save(sink, layout());
    book_.save(sink);
    motion_.save(sink);
    cutoff_.save(sink);
    nudge_.save(sink);
  }

  VORTLET_COLD void load(const StateSource& source) override {
    if (source.has("bodies.states")) SolidWalls::require_saved_pivots(source, layout());
    starting_ = motion_.load(source);
    if (!starting_) book_.load(source);
    cutoff_.load(source);
    nudge_.load(source);
    if (moves()) relocate(motion_.placed(layout()));
    committed_ = settings_;
  }

 private:
  static double checked_viscosity(const Parameters& parameters, const WallLayout& layout) {
    require("viscosity", parameters.viscosity, parameters.viscosity > 0 || layout.bodies().empty(),
            "greater than 0 for the fluid not to slip along a wall");
    require_no_stream_in_container(layout, parameters.stream);
    return parameters.viscosity;
  }

  [[nodiscard]] Index checked(std::size_t body) const {
    require("the body's number", static_cast<double>(body), body < layout().bodies().size(),
            "less than ", layout().bodies().size());
    return static_cast<Index>(body);
  }

  static auto writer(Cloud<T>& particles) {
    return [&particles](Index i, T gamma) { particles.gamma()[i] = gamma; };
  }

  [[nodiscard]] Scene<T> scene() {
    return {layout(), condition_.acting, motion_.states(), condition_.changes()};
  }

  void relocate(SharedLayout walls) {
    if (settings_.grading)
      settings_.grading = static_cast<const WallGrading&>(*settings_.grading).around(*walls);
    settings_.walls = std::move(walls);
  }

  /// Free bodies keep their velocities unless there are integrals, which are empty at the opening.
  VORTLET_NOINLINE void solve(double time, Cloud<T>& particles, const OuterFlow<T>& outer_flow,
                              std::optional<Span<const T>> integrals) {
    const auto outer = [&](const Targets<T>& set) { outer_flow.add_to(time, set); };
    if (!moves()) return condition_.solve(particles, outer, writer(particles));
    motion_.solve(layout(), condition_.solver(), condition_.measure(particles, outer),
                  condition_.changes());
    if (integrals && motion_.has_free_bodies()) {
      motion_.let_go(layout(), condition_.solver(), book_.so_far(scene(), *integrals),
                     integrals->empty() ? *integrals : integrals->subspan(book_.entries()),
                     condition_.changes());
    }
    condition_.apply(particles, writer(particles));
  }

  Team team_;
  bool regridded_;
  Settings settings_, committed_;
  WallCondition<T, Team> condition_;
  BodyMotion<T> motion_;
  ImpulseBalance<T, Team> book_;
  WakeCutoff cutoff_;
  Nudge nudge_;
  ShiftedSources<T> points_;
  Reflection<T> particles_, tracers_;
  bool starting_ = false;  // Whether bodies that were saved at rest have yet to meet their motion.
  bool solved_ = false;    // Whether open has already done the first stage's work.
};

#ifdef VORTLET_COMPILED
extern template struct VORTLET_API
    Factory<Boundary<double, Solo>, BoundaryOf<SolidWalls, double, Solo>>;
#endif

}  // namespace vortlet::detail
