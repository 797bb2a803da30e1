#pragma once

// The no-slip condition on fixed bodies, as NoSlip uses it.

#include <memory>
#include <vector>

#include "vortlet/core/detail/containers/function_ref.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/part.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/velocity/detail/stream.hpp"
#include "vortlet/walls/detail/no_slip/block_jacobi.hpp"
#include "vortlet/walls/detail/no_slip/slip.hpp"
#include "vortlet/walls/detail/solid_walls.hpp"

namespace vortlet::detail {

/// Its functions are those of NoSlip, on a Cloud.
template <Real T>
class NoSlipSolver {
 public:
  struct Setup {
    const Parameters& parameters;
    const std::vector<Body>& bodies;
  };

  virtual ~NoSlipSolver() = default;

  [[nodiscard]] virtual Span<const WallSite> sites() const = 0;

  /// Calls write(particle, gamma) for each wall particle.
  virtual void solve(const Cloud<T>& particles, FunctionRef<void, Index, T> write) = 0;

  virtual const Cloud<T>& sources(const Cloud<T>& particles) = 0;
  [[nodiscard]] virtual const ShiftedSources<T>& last_sources() const = 0;
  [[nodiscard]] virtual Point<T> stream() const = 0;
  [[nodiscard]] virtual Vector confined(Vector from, Vector to) const = 0;
};

template <Real T>
class FixedWalls final : public NoSlipSolver<T> {
 public:
  VORTLET_COLD explicit FixedWalls(const typename NoSlipSolver<T>::Setup& setup)
      : stream_(checked_stream<T>(setup.parameters)),
        stage_(std::make_shared<const WallLayout>(
            SolidWalls::fixed(setup.bodies), setup.parameters.spacing, std::same_as<T, float>)),
        solver_(layout(), Solo{}),
        no_totals_(setup.bodies.size()) {
    require_no_stream_in_container(layout(), setup.parameters.stream);
  }

  [[nodiscard]] Span<const WallSite> sites() const override { return layout().sites(); }

  void solve(const Cloud<T>& particles, FunctionRef<void, Index, T> write) override {
    require_fit(particles);
    require_wall_particles(layout(), particles);
    solved_ = particles;
    const auto write_both = [&](Index i, T value) { write(i, solved_.gamma()[i] = value); };
    balance_container(layout(), solved_, 0, Solo{}, write_both);
    stage_.sources.build(layout(), solved_);
    const Span<const double> slips =
        slips_.of(stage_, Solo{}, SlipAccuracy::fine,
                  [&](const Targets<T>& set) { add_stream(stream_, set.u, set.v); });
    solver_.solve(stage_.panels, slips, no_totals_, stage_.created);
    stage_.add_created(solved_, write_both);
  }

  const Cloud<T>& sources(const Cloud<T>& particles) override {
    require_fit(particles);
    stage_.sources.build(layout(), particles);
    return stage_.sources.cloud();
  }

  [[nodiscard]] const ShiftedSources<T>& last_sources() const override { return stage_.sources; }
  [[nodiscard]] Point<T> stream() const override { return stream_; }
  [[nodiscard]] Vector confined(Vector from, Vector to) const override {
    return layout().confined(from, to);
  }

 private:
  [[nodiscard]] const WallLayout& layout() const { return *stage_.layout; }

  void require_fit(const Cloud<T>& particles) const {
    require_valid(particles, largest_coordinate<T>(layout().spacing()));
    require_in_fluid(layout(), particles);
  }

  Point<T> stream_;
  WallStage<T> stage_;
  BlockJacobi<T, Solo> solver_;
  SlipIntegrals<T> slips_;
  Buffer<double> no_totals_;
  Cloud<T> solved_;
};

#ifdef VORTLET_COMPILED
VORTLET_IN_WALLS struct VORTLET_API Factory<NoSlipSolver<double>, FixedWalls<double>>;
#endif

}  // namespace vortlet::detail
