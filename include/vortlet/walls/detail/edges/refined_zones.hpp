#pragma once

// What a step does in the refined zones. Their particles stay with the body (zone_convection.hpp),
// diffuse by stencils of their own (zone_diffusion.hpp), and take their stiff terms implicitly
// (stiff_solver.hpp). The particles beside a permeable wall stay with it in the same way.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/walls/detail/edges/stiff_solver.hpp"
#include "vortlet/walls/detail/edges/zone_convection.hpp"
#include "vortlet/walls/detail/edges/zone_diffusion.hpp"
#include "vortlet/walls/detail/edges/zone_particles.hpp"
#include "vortlet/walls/detail/loads/impulse.hpp"

namespace vortlet::detail {

template <Real T, TeamPolicy Team>
class RefinedZones {
 public:
  RefinedZones(const WallLayout& start, const Parameters& parameters, const Team& team)
      : team_(team),
        viscosity_(parameters.viscosity),
        fastest_(fastest_diffusion(parameters)),
        particles_(team),
        grid_({Period{}, 0}, start.spacing(), 1.2),
        friction_(start) {}

  /// Does what add_rates does, for the first stage, and prepares the others.
  void start(const WallStage<T>& stage, const Cloud<T>& particles, Cloud<T>& rates,
             Span<T> impulse_rates) {
    const WallLayout& layout = *stage.layout;
    constexpr double reach = ZoneConvection::free_beyond + ZoneConvection::reach;
    const ZoneMap zones(
        layout, stage.velocity ? Span(stage.velocity->permeable) : Span<const Facet>(), reach);
    particles_.select(zones, particles, reach);
    const Span<const ZoneMember> members = particles_.gather(stage, particles, &rates);
    grid_.build(
        members.size(), [&](std::size_t k) { return Point<>(members[k].position); },
        layout.grading);
    diffusion_.start(layout.surface(), grid_, viscosity_);
    convection_.start(layout, zones, grid_);
    note_bodies(layout, zones, members);
    add_rates(stage, members, rates, impulse_rates);

    first_layout_ = stage.layout;
    has_permeable_ = stage.velocity && !stage.velocity->permeable.empty();
    first_members_.clear();
    first_members_.append(members);
    speed_ = vorticity_ = 0;
    for (std::size_t k = 0; k < members.size(); ++k) {
      speed_ = std::max(
          speed_, convection_.passing(k).length() / std::max(grid_.ratio(grid_.slot(k)), 1.0));
      // Viscosity outweighs a particle whose cell Reynolds number Γ/ν is below 3.
      if (is_refined(k))
        vorticity_ = std::max(vorticity_, (std::abs(members[k].gamma) - 3 * viscosity_) *
                                              std::pow(grid_.per_spacing(grid_.slot(k)), 2));
    }
  }

  // The step control sees only the velocities of particles, which tell it nothing of the flow here.
  // These two stand in for h/max|u| and 1/max|∇u|.

  [[nodiscard]] double crossing_time() const {
    // In spacings a step. Runge-Kutta of fourth order is stable with these weights up to about 2.
    constexpr double most_travel = 1.5;
    return speed_ > grid_.spacing() / unbounded ? most_travel * grid_.spacing() / speed_
                                                : unbounded;
  }

  [[nodiscard]] double turnover_time() const {
    // The velocity that the vorticity at an edge induces is explicit. At Re 3000 the plates and the
    // square are stable with this.
    constexpr double vorticity_per_shear = 30;
    return vorticity_ > vorticity_per_shear / unbounded ? vorticity_per_shear / vorticity_
                                                        : unbounded;
  }

  /// The viscous bound that the stencils around a zone have once a step has strained them. Starting
  /// from it saves retaking steps. It takes no margin: with one, the force on an airfoil scatters
  /// 30 times as much.
  [[nodiscard]] double stable_step() const {
    const double h = grid_.spacing();
    return std::min(first_layout_->refinement().empty() ? unbounded : h * h / (9.5 * fastest_),
                    has_permeable_ ? permeable_step() : unbounded);
  }

  /// Before the later stages. `euler_step` is the step, divided by the stability of the integrator.
  void prepare(double euler_step) {
    find_stiff_part(diffusion_.weights(), convection_.weights(), euler_step, amounts_, stiff_);
    if (!stiff_.empty()) solver_.start(*first_layout_, euler_step, first_members_, stiff_);
  }

  /// Writes the share of these weights that an explicit step cannot take. `sums` is scratch space.
  void find_stiff_part(Span<const ZoneWeight> diffusion, Span<const ZoneWeight> convection,
                       double euler_step, Buffer<double>& sums, Buffer<ZoneWeight>& stiff) const {
    // explicit_share(Δt Σ_j |f_ij|, ratio of spacings) is what stays explicit of a row.
    const auto add = [&](Span<const ZoneWeight> weights, auto explicit_share) {
      sums.assign(grid_.size(), 0);
      for (const auto& [from, to, rate] : weights) sums[from] += std::abs(rate) * euler_step;
      for (const auto& [from, to, rate] : weights) {
        const double share =
            sums[from] > 0 ? explicit_share(sums[from], grid_.ratio(grid_.slot(from))) : 1;
        if (share < 1) stiff.push_back({from, to, (1 - share) * rate});
      }
    };
    stiff.clear();
    // Each row is explicit as far as Δt Σ_j |f_ij| stays below a limit. Gershgorin's bound for that
    // is 1.
    add(diffusion, [](double sum, double) { return 0.8 / sum; });
    // A row of convection is explicit as far as it would be at the spacing of the run. The step
    // control then keeps its sum below 2, but a fixed step may not.
    add(convection, [](double sum, double ratio) { return std::min(ratio, 2 / sum); });
  }

  // As at the last stage, for a further field that the particles carry.
  [[nodiscard]] const ZoneParticles<T, Team>& particles() const { return particles_; }
  [[nodiscard]] const ZoneDiffusion& diffusion() const { return diffusion_; }
  [[nodiscard]] const ZoneConvection& convection() const { return convection_; }

  /// Calls put(particle, position) for those that a moving body carries.
  template <Callable<Index, Vector> Put>
  void carry(const WallLayout& layout, Put put) const {
    particles_.for_each_own([&](std::size_t member, Index i) {
      const auto [body, place] = carried_[member];
      if (body != no_index) put(i, layout.placement(body).moved(place));
    });
  }

  /// At each later stage, between the no-slip solve and the solve for free bodies. It changes the
  /// circulations, stage.created and stage.implicit.
  void solve_stiff(CancelSlip<T> cancel, Cloud<T>& particles, WallStage<T>& stage) {
    if (stiff_.empty()) return;
    const Span<const ZoneMember> members = particles_.gather(stage, particles);
    solver_.solve(members, cancel, stage, amounts_);
    changes_.assign(members.size(), 0);
    add_product(stiff_, amounts_, changes_);
    particles_.for_each_own([&](std::size_t member, Index i) {
      stage.sources.gamma()[i] = particles.gamma()[i] =
          static_cast<T>(particles.gamma()[i] + changes_[member]);
    });
    add_friction(stiff_, members, stage.implicit);
  }

  /// At each later stage, once the `rates` are complete for particles that move with the fluid.
  /// `impulse_rates` start with the entries of an Impulse.
  void add_rates(const WallStage<T>& stage, const Cloud<T>& particles, Cloud<T>& rates,
                 Span<T> impulse_rates) {
    add_rates(stage, particles_.gather(stage, particles, &rates), rates, impulse_rates);
  }

 private:
  struct Carried {
    Index body = no_index;
    Vector place;  ///< With the body as it was at time 0.
  };

  /// Beside a permeable wall, convection and diffusion damp the same shortest wave, so their rates
  /// add up. The inlet of a channel at a cell Peclet number of 5 is unstable with 2.35 in place
  /// of 1.85.
  [[nodiscard]] double permeable_step() const {
    const double h = grid_.spacing();
    return 1.85 / (1.3 * speed_ / h + 8.5 * fastest_ / (h * h));
  }

  [[nodiscard]] bool is_refined(std::size_t member) const {
    return grid_.ratio(grid_.slot(member)) < 1;
  }

  void note_bodies(const WallLayout& layout, const ZoneMap& zones, Span<const ZoneMember> members) {
    bodies_.clear();
    for (const ZoneMember& member : members) {
      const auto wall = layout.bodies().size() > 1 ? layout.surface().nearest_point(member.position)
                                                   : std::nullopt;
      bodies_.push_back(wall ? wall->body : zones.nearest(member.position).body);
    }
    carried_.assign(members.size(), {});
    convection_.for_each_fixed([&](Index member, Index body) {
      if (layout.bodies()[body].moves())
        carried_[member] = {body, layout.placement(body).unmoved(members[member].position)};
    });
  }

  /// Adds the change of impulse when the `weights` act on amounts_.
  void add_friction(Span<const ZoneWeight> weights, Span<const ZoneMember> members,
                    Impulse& impulse) const {
    for (std::size_t k = 0; k < weights.size();) {
      const Index from = weights[k].from;
      Vector first;
      double second = 0;
      for (; k < weights.size() && weights[k].from == from; ++k) {
        const Vector offset = members[weights[k].to].position - members[from].position;
        first += weights[k].rate * offset;
        second += weights[k].rate * offset.dot(offset);
      }
      impulse.displace(bodies_[from], Cause::friction, amounts_[from], members[from].position,
                       first, second);
    }
  }

  void add_rates(const WallStage<T>& stage, Span<const ZoneMember> members, Cloud<T>& rates,
                 Span<T> impulse_rates) {
    convection_.find_weights(members, stage.bodies);
    amounts_.clear();
    for (const ZoneMember& member : members) amounts_.push_back(member.gamma);
    changes_.assign(members.size(), 0);
    add_product(diffusion_.weights(), amounts_, changes_);
    add_product(convection_.weights(), amounts_, changes_);
    particles_.for_each_own([&](std::size_t member, Index i) {
      const Vector u = members[member].velocity - convection_.passing(member);
      rates.x()[i] = static_cast<T>(u.x);
      rates.y()[i] = static_cast<T>(u.y);
      rates.gamma()[i] = static_cast<T>(rates.gamma()[i] + changes_[member]);
    });
    if (team_.rank() > 0) return;
    // As in impulse_balance.hpp, what diffusion would do in open fluid is no load.
    friction_.clear();
    add_friction(diffusion_.weights(), members, friction_);
    for (std::size_t k = 0; k < members.size(); ++k) {
      if (is_refined(k))
        friction_.displace(bodies_[k], Cause::friction, amounts_[k], members[k].position, {},
                           -4 * viscosity_);
    }
    for (std::size_t k = 0; const double rate : friction_.entries())
      impulse_rates[k++] += static_cast<T>(rate);
  }

  Team team_;
  double viscosity_, fastest_;  // The second is the greater of ν and any κ.
  ZoneParticles<T, Team> particles_;
  CellGrid<Plane> grid_;  // Of the members, at the first stage.
  ZoneDiffusion diffusion_;
  ZoneConvection convection_;
  StiffSolver<T> solver_;
  // At the first stage. The speed is the greatest at which the fluid passes a member.
  SharedLayout first_layout_;
  Buffer<ZoneMember> first_members_;
  bool has_permeable_ = false;
  double speed_ = 0, vorticity_ = 0;
  Buffer<Carried> carried_;
  Buffer<Index> bodies_;
  Buffer<ZoneWeight> stiff_;
  Buffer<double> amounts_, changes_;
  Impulse friction_;
};

}  // namespace vortlet::detail
