#pragma once

// The implicit part of a step. Fine particles make the equations stiff, by the square of the
// refinement. Let S be the stiff part of dΓ/dt at the first stage, and let P add the circulation
// that the no-slip condition asks for. Where the integrator would change Γ by Δ since the first
// stage, it changes by d:
//   (I − θ P S) d = Δ,   θ = Δt/(1.5 C),   with C the integrator's stability in Euler steps.
// This is the TASE operator of first order (Bassenne, Fu and Mani, 2021), as in a linearly implicit
// method. It works with any explicit tableau, splits nothing, and leaves a steady state as it is.
// However stiff a mode is, the integrator sees a Δt λ above −1.5 C, and is stable down to −2 C. The
// error is θ S ∂Γ/∂t. It is confined to the refined zones, which shrink with h, and in which the
// flow changes slowly.

#include <algorithm>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/gcr.hpp"
#include "vortlet/walls/detail/edges/stiff_matrix.hpp"
#include "vortlet/walls/detail/edges/zone_particles.hpp"
#include "vortlet/walls/detail/no_slip/slip.hpp"

namespace vortlet::detail {

template <Real T>
class StiffSolver {
 public:
  /// For a step of `euler_step` = Δt/C. The `members` are as at its first stage, and `weights` the
  /// entries of S.
  void start(const WallLayout& layout, double euler_step, Span<const ZoneMember> members,
             Span<const ZoneWeight> weights) {
    theta_ = euler_step / 1.5;
    numbers_.assign(members.size(), no_index);
    particles_.clear();
    const auto number = [&](Index member) {
      if (numbers_[member] == no_index) {
        numbers_[member] = static_cast<Index>(particles_.size());
        const Vector p = members[member].position;
        particles_.push_back(
            {member, layout.site_at(p), members[member].gamma, layout.refinement().ratio(p)});
      }
      return numbers_[member];
    };
    for (const ZoneWeight& weight : weights) number(weight.from);
    unknowns_ = particles_.size();
    weights_.clear();
    for (const auto& [from, to, rate] : weights)
      weights_.push_back({number(from), number(to), theta_ * rate});
    matrix_.assemble(weights_, unknowns_, particles_.size());
    matrix_.factorise();
    gcr_.forget();
    is_rigid_ = layout.moving_bodies() == 0 || layout.bodies().size() == 1;
  }

  /// At a later stage, whose no-slip solve has filled in stage.created. It adds to that, and writes
  /// θ d for each member. S times those `amounts` is the rest of d − Δ.
  void solve(Span<const ZoneMember> members, CancelSlip<T> cancel, WallStage<T>& stage,
             Buffer<double>& amounts) {
    // While the walls move as one, all stages of a step have the same system.
    if (!is_rigid_) gcr_.forget();
    sources_.resize(0);
    for (const Particle& particle : particles_)
      sources_.add(narrow<T>(members[particle.member].source), 0);
    rhs_.clear();
    for (const auto& [member, site, first_gamma, ratio] : Span(particles_).first(unknowns_))
      rhs_.push_back(
          (members[member].gamma + (site != no_index ? stage.created[site] : 0) - first_gamma) /
          ratio);

    solution_.resize(unknowns_ + stage.created.size());
    const auto expand = [&](Span<const double> residual, Span<double> product,
                            Span<double> values) { search(cancel, residual, product, values); };

    if (!gcr_.solve(expand, rhs_, tolerance, most_directions, solution_))
      throw RunError("the implicit solve near an edge does not converge: turn refine_edges off");

    amounts.assign(members.size(), 0);
    for (std::size_t j = 0; j < unknowns_; ++j)
      amounts[particles_[j].member] = theta_ * solution_[j];
    for (std::size_t site = 0; site < stage.created.size(); ++site)
      stage.created[site] += solution_[unknowns_ + site];
  }

 private:
  /// The circulation and the no-slip condition hold whatever this is. On the plates, 1e-2 changes
  /// the force by under 1e-4.
  static constexpr double tolerance = 3e-3;
  static constexpr std::size_t most_directions = 1000;

  struct Particle {
    Index member, site;
    double first_gamma;
    double ratio;  ///< Its equation is divided by this, so that the norm is that of the vorticity.
  };

  /// One search direction d. Its `values` are d, and then the circulation that the walls create for
  /// θ S d.
  void search(CancelSlip<T> cancel, Span<const double> residual, Span<double> product,
              Span<double> values) {
    const Span<double> d = values.first(unknowns_), created = values.subspan(unknowns_);
    for (std::size_t j = 0; j < unknowns_; ++j) d[j] = residual[j] * particles_[j].ratio;
    matrix_.precondition(d);
    moved_.assign(particles_.size(), 0);
    matrix_.add_product(d, moved_);
    for (std::size_t j = 0; j < moved_.size(); ++j) sources_.gamma()[j] = static_cast<T>(moved_[j]);
    cancel(sources_, SlipAccuracy::rough, created);
    for (std::size_t j = 0; j < unknowns_; ++j) {
      const Index site = particles_[j].site;
      product[j] =
          (d[j] - moved_[j] - (site != no_index ? created[site] : 0)) / particles_[j].ratio;
    }
  }

  Buffer<Particle>
      particles_;  // Those that give, whose d are the unknowns, and then those that only receive.
  std::size_t unknowns_ = 0;
  double theta_ = 0;
  bool is_rigid_ = true;
  StiffMatrix matrix_;
  Gcr gcr_;
  Cloud<T> sources_;
  Buffer<Index> numbers_;  // By member: the place in particles_.
  Buffer<ZoneWeight> weights_;
  Buffer<double> rhs_, moved_, solution_;
};

}  // namespace vortlet::detail
