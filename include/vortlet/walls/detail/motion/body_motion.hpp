#pragma once

// Bodies that move, in the stages of the fluid. The integrator advances each one's place, and its
// momentum less what the fluid has given it. Only the body's own forces change that. Its velocity
// is then solved for together with the wall particles, so the added mass is implicit, and a light
// body is stable.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/simd/dense.hpp"
#include "vortlet/walls/detail/loads/impulse_balance.hpp"
#include "vortlet/walls/detail/motion/interior.hpp"
#include "vortlet/walls/detail/motion/rigid_body.hpp"

namespace vortlet::detail {

template <Real T>
class BodyMotion {
 public:
  /// The changes of a body's place, and of its momentum.
  static constexpr std::size_t integrals_a_body = 6;

  /// It is empty if no body moves.
  VORTLET_COLD explicit BodyMotion(const SharedLayout& start)
      : start_(start),
        response_(*start),
        accelerations_("bodies.rates",
                       start->moving_bodies() > 0 ? 3 * start->bodies().size() : 0) {
    for (Index body = 0; start->moving_bodies() > 0 && body < start->bodies().size(); ++body) {
      bodies_.push_back(RigidBody(*start, body));
      const RigidBody& rigid = bodies_.back();
      interiors_.push_back(rigid.moves() ? std::optional(Interior(*start, body)) : std::nullopt);
      const Vector pivot = start->placement(body).from;
      committed_.push_back(state_of({pivot.x, pivot.y, 0}, rigid.prescribed(0)));
      for (std::size_t k = 0; k < 3; ++k) {
        if (rigid.is_free(k)) free_.push_back({body, k});
      }
    }
    now_ = opening_ = committed_;
    momenta_.resize(bodies_.size());
    masses_.resize(bodies_.size());
    spins_.resize(bodies_.size());
    owed_.resize(3 * bodies_.size());
  }

  [[nodiscard]] bool empty() const { return bodies_.empty(); }
  [[nodiscard]] Span<const RigidBody> bodies() const { return bodies_; }
  /// At the stage under way, or else at the end of the last step.
  [[nodiscard]] Span<const BodyState> states() const { return now_; }
  /// With the added mass, in each freedom that is free.
  [[nodiscard]] const Triple& masses(std::size_t body) const { return masses_[body]; }

  [[nodiscard]] Triple acceleration(std::size_t body) const {
    const Span<const double> own = accelerations_.present().subspan(3 * body);
    return {own[0], own[1], own[2]};
  }

  void rewind() {
    now_ = committed_;
    note_spins();
  }

  /// Goes to a stage, given its integrals, and returns the walls there.
  SharedLayout go_to(double time, Span<const T> integrals, const WallLayout& recent) {
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      Triple place = place_of(opening_[body]), pace = bodies_[body].prescribed(time);
      for (std::size_t k = 0; k < 3; ++k) {
        place[k] += integrals[integrals_a_body * body + k];
        if (bodies_[body].is_free(k)) pace[k] = velocities_of(opening_[body])[k];
      }
      now_[body] = state_of(place, pace);
    }
    return placed(recent);
  }

  [[nodiscard]] SharedLayout placed(const WallLayout& recent) const {
    return std::make_shared<const WallLayout>(*start_, now_, recent);
  }

  /// What the inside of a body induces in a state. Outside a container, all moves with it.
  [[nodiscard]] Vector induced(const WallLayout& layout, std::size_t body, const BodyState& state,
                               Vector p) const {
    const Placement& placement = layout.placement(body);
    const Vector rigid = layout.bodies()[body].is_container() ? rigid_velocity(state, p) : Vector();
    if (state.spin == 0) return rigid;
    return rigid + state.spin *
                       placement.turned(interiors_[body].value().velocity_at(placement.unmoved(p)));
  }

  void add_induced(const WallLayout& layout, const Cloud<T>& points, Cloud<T>& velocities) const {
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      if (now_[body].spin == 0 && !layout.bodies()[body].is_container()) continue;
      constexpr std::size_t chunk = 256;
      parallel_tasks(chunk_count(points.size(), chunk), [&](std::size_t task, std::size_t) {
        for (std::size_t i = task * chunk; i < std::min(points.size(), (task + 1) * chunk); ++i) {
          const Vector u = induced(layout, body, now_[body], points.position(i));
          velocities.x()[i] += static_cast<T>(u.x);
          velocities.y()[i] += static_cast<T>(u.y);
        }
      });
    }
  }

  /// The circulation inside the bodies that their walls have made up for.
  [[nodiscard]] double balanced_circulation() const {
    double total = 0;
    for (std::size_t body = 0; body < spins_.size(); ++body)
      total += 2 * spins_[body] * start_->area(body).size;
    return total;
  }

  /// Writes the changes of the wall particles for the present states, from the slips of fixed
  /// walls.
  void solve(const WallLayout& layout, GaussSeidel<T>& solver, Span<double> slips,
             Span<double> changes) {
    Buffer<double> totals(bodies_.size());
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      add_slips(layout, solver.probes(), body, now_[body], slips);
      totals[body] = 2 * (spins_[body] - now_[body].spin) * layout.area(body).size;
    }
    solver.solve(slips, totals, changes);
  }

  [[nodiscard]] bool has_free_bodies() const { return !free_.empty(); }

  /// Corrects the free velocities, and `changes` with them, so that the momenta are those of the
  /// stage. `given` is what the fluid has given the bodies before these changes.
  void let_go(const WallLayout& layout, GaussSeidel<T>& solver, const Impulse& given,
              Span<const T> integrals, Span<double> changes) {
    const std::size_t count = free_.size();
    DenseMatrix responses(changes.size(), count), gains(3 * bodies_.size(), count),
        masses(count, count);
    for (std::size_t j = 0; const auto [body, freedom] : free_) {
      respond(layout, solver, body, freedom, {responses.column(j), changes.size()});
      for (Index other = 0; other < bodies_.size(); ++other) {
        const Triple gain = own_momentum(
            other, other == body ? unit(body, freedom) : state_of(place_of(now_[other]), {}));
        std::copy(gain.begin(), gain.end(), &gains(3 * std::size_t{other}, j));
      }
      for (std::size_t i = 0; const auto [other, k] : free_)
        masses(i++, j) = gains(3 * std::size_t{other} + k, j);
      masses_[body][freedom] = masses(j, j);
      ++j;
    }
    response_ = given;
    book(layout, solver.probes(), changes);
    for (Index body = 0; body < bodies_.size(); ++body)
      momenta_[body] = own_momentum(body, now_[body]);
    Buffer<double> missing(count);
    for (std::size_t i = 0; const auto [body, k] : free_) {
      const double wanted =
          bodies_[body].momentum(integrals.empty() ? committed_[body] : opening_[body])[k] +
          (integrals.empty() ? -owed_[3 * std::size_t{body} + k]
                             : integrals[integrals_a_body * body + 3 + k]);
      missing[i++] = wanted - momenta_[body][k];
    }
    solve_in_place(masses, missing);
    for (std::size_t j = 0; const auto [body, freedom] : free_) {
      Triple pace = velocities_of(now_[body]);
      pace[freedom] += missing[j];
      now_[body] = state_of(place_of(now_[body]), pace);
      for (std::size_t site = 0; site < changes.size(); ++site)
        changes[site] += missing[j] * responses(site, j);
      for (std::size_t other = 0; other < bodies_.size(); ++other) {
        for (std::size_t k = 0; k < 3; ++k)
          momenta_[other][k] += missing[j] * gains(3 * other + k, j);
      }
      ++j;
    }
  }

  /// An impulsive start puts a vortex sheet γ on the walls, which holds no fluid. Wall particles
  /// act from a distance δ, so they also set a layer of that thickness in motion. Its momentum in a
  /// freedom is ∮ δ γ γ₁ ds, where γ₁ is the sheet of a unit velocity in that freedom. The next
  /// step takes it from the body. `sheet` is γ ds at each site.
  VORTLET_COLD void charge_for(const WallLayout& layout, GaussSeidel<T>& solver,
                               Span<const double> sheet) {
    Buffer<double> response(sheet.size()), owed = owed_;
    for (const auto [body, freedom] : free_) {
      respond(layout, solver, body, freedom, response);
      for (std::size_t k = 0; k < sheet.size(); ++k) {
        const WallSite& site = layout.sites()[k];
        const double thickness = (solver.probes().source(k) - site.position).length();
        double momentum = thickness * sheet[k] * response[k] / site.length;
        // The angular momentum −½ Σ Γ |x|² also has a term in δ².
        if (freedom == 2 && site.body == body) momentum -= sheet[k] * thickness * thickness / 2;
        owed[3 * std::size_t{body} + freedom] += momentum;
      }
    }
    owed_ = owed;
  }

  /// The present states are those from which a step sets out.
  void open() {
    opening_ = now_;
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      momenta_[body] = bodies_[body].momentum(now_[body]);
      spins_[body] = now_[body].spin;
    }
  }

  void write_rates(double time, Span<T> rates) const {
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      Triple forces = bodies_[body].forces(time, now_[body]);
      // The angular momentum is about a point that moves.
      forces[2] -= Vector(now_[body].velocity).cross({momenta_[body][0], momenta_[body][1]});
      for (std::size_t k = 0; k < 3; ++k) {
        rates[integrals_a_body * body + k] = static_cast<T>(velocities_of(now_[body])[k]);
        rates[integrals_a_body * body + 3 + k] = static_cast<T>(forces[k]);
      }
    }
  }

  void commit(double step) {
    for (std::size_t k = 0; k < changes_.size(); ++k) {
      jumps_[k] = velocities_of(opening_[k / 3])[k % 3] - velocities_of(committed_[k / 3])[k % 3];
      changes_[k] = velocities_of(now_[k / 3])[k % 3] - velocities_of(opening_[k / 3])[k % 3];
    }
    accelerations_.advance(step, jumps_, changes_);
    committed_ = now_;
    std::fill(owed_.begin(), owed_.end(), 0);
    note_spins();
  }

  /// The walls now hold the opposite of the circulation inside the bodies.
  void note_spins() {
    for (std::size_t body = 0; body < bodies_.size(); ++body) spins_[body] = now_[body].spin;
  }

  VORTLET_COLD void save(StateSink& sink) const {
    if (empty()) return;
    Buffer<double> numbers;
    for (const BodyState& state : committed_) {
      for (const Triple& part : {place_of(state), velocities_of(state)}) numbers.append(part);
    }
    sink.common("bodies.states", numbers);
    sink.common("bodies.layer_momenta", owed_);
    accelerations_.save(sink);
  }

  /// Returns whether the bodies were saved as fixed ones, and so start to move now.
  VORTLET_COLD bool load(const StateSource& source) {
    std::fill(owed_.begin(), owed_.end(), 0);
    if (!source.has("bodies.states")) {
      for (std::size_t body = 0; body < bodies_.size(); ++body)
        now_[body] = committed_[body] =
            state_of(place_of(now_[body]), bodies_[body].prescribed(source.number("time")));
      std::fill(spins_.begin(), spins_.end(), 0);
      return !empty();
    }
    Buffer<double> numbers(6 * bodies_.size());
    if (source.count("bodies.states") != numbers.size())
      throw ParameterError(
          "the checkpoint's bodies move: resume it with the same bodies, and their motions");
    read_finite(source, "bodies.states", numbers);
    for (const double* next = numbers.data(); BodyState & state : committed_) {
      state = state_of({next[0], next[1], next[2]}, {next[3], next[4], next[5]});
      next += 6;
    }
    accelerations_.load(source);
    read_finite(source, "bodies.layer_momenta", owed_);
    rewind();
    return false;
  }

 private:
  struct Free {
    Index body;
    std::size_t freedom;
  };

  [[nodiscard]] BodyState unit(std::size_t body, std::size_t freedom) const {
    Triple pace{};
    pace[freedom] = 1;
    return state_of(place_of(now_[body]), pace);
  }

  void add_slips(const WallLayout& layout, const PanelQuadrature<T>& probes, std::size_t body,
                 const BodyState& state, Span<double> slips) const {
    if (velocities_of(state) == Triple{}) return;
    for (std::size_t panel = 0; panel < layout.sites().size(); ++panel) {
      const bool own = layout.sites()[panel].body == body;
      probes.integrate(
          panel,
          [&](std::size_t k) {
            const Vector p = probes.points().position(k);
            return induced(layout, body, state, p) - (own ? rigid_velocity(state, p) : Vector());
          },
          &slips[2 * panel]);
    }
  }

  /// Finds what a unit of pace in one freedom changes, and leaves what it gives in response_.
  void respond(const WallLayout& layout, GaussSeidel<T>& solver, Index body, std::size_t freedom,
               Span<double> changes) {
    const BodyState state = unit(body, freedom);
    Buffer<double> slips(2 * changes.size()), totals(bodies_.size());
    add_slips(layout, solver.probes(), body, state, slips);
    totals[body] = -2 * state.spin * layout.area(body).size;
    solver.solve(slips, totals, changes);
    response_.clear();
    response_.add_interior(body, layout.area(body), state);
    book(layout, solver.probes(), changes);
  }

  void book(const WallLayout& layout, const PanelQuadrature<T>& probes,
            Span<const double> changes) {
    for (std::size_t site = 0; site < changes.size(); ++site)
      response_.create(layout.sites()[site].body, Cause::pressure, changes[site],
                       probes.source(site));
  }

  /// That of a state, less what response_ says that the fluid has given.
  [[nodiscard]] Triple own_momentum(Index body, const BodyState& state) const {
    Triple momentum = bodies_[body].momentum(state);
    const Triple given = triple_of(response_.given_to(body, state.position));
    for (std::size_t k = 0; k < 3; ++k) momentum[k] -= given[k];
    return momentum;
  }

  /// A mass matrix is symmetric only up to the errors of the walls, so this goes by its normal
  /// equations. Scaling the rows makes them independent of the units.
  static void solve_in_place(DenseMatrix& matrix, Span<double> values) {
    DenseMatrix scaled(values.size(), 1);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double scale = 1 / std::sqrt(std::abs(matrix(i, i)));
      for (std::size_t j = 0; j < values.size(); ++j) matrix(i, j) *= scale;
      scaled(i, 0) = scale * values[i];
    }
    matrix.transposed_product(scaled, values);
    Cholesky(matrix.normal_matrix()).solve(values);
  }

  SharedLayout start_;
  Buffer<RigidBody> bodies_;
  std::vector<std::optional<Interior>> interiors_;
  Buffer<Free> free_;
  Buffer<BodyState> committed_, opening_, now_;
  Buffer<double> spins_;  // Those that the wall particles of the stage have made up for.
  Buffer<double> owed_;   // See charge_for.
  Buffer<Triple> momenta_, masses_;
  Impulse response_;
  BackwardDifference accelerations_;
  Buffer<double> jumps_ = Buffer<double>(accelerations_.present().size()), changes_ = jumps_;
};

}  // namespace vortlet::detail
