#pragma once

// The no-slip condition on fixed bodies, as NoSlip uses it.

#include <vector>

#include "vortlet/core/detail/containers/function_ref.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/part.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/velocity/detail/stream.hpp"
#include "vortlet/walls/detail/no_slip/condition.hpp"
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
        condition_(SolidWalls::lay_out(SolidWalls::fixed(setup.bodies), setup.parameters.spacing,
                                       std::same_as<T, float>, Solo{}),
                   {}) {
    require_no_stream_in_container(layout(), setup.parameters.stream);
  }

  [[nodiscard]] Span<const WallSite> sites() const override { return layout().sites(); }

  void solve(const Cloud<T>& particles, FunctionRef<void, Index, T> write) override {
    require_fit(particles);
    require_wall_particles(layout(), particles);
    solved_ = particles;
    const auto write_both = [&](Index i, T value) { write(i, solved_.gamma()[i] = value); };
    condition_.balance_container(solved_, write_both);
    condition_.solve(
        solved_, [&](const Targets<T>& set) { add_stream(stream_, set.u, set.v); }, write_both);
  }

  const Cloud<T>& sources(const Cloud<T>& particles) override {
    require_fit(particles);
    condition_.acting.build(layout(), particles);
    return condition_.acting.cloud();
  }

  [[nodiscard]] const ShiftedSources<T>& last_sources() const override { return condition_.acting; }
  [[nodiscard]] Point<T> stream() const override { return stream_; }
  [[nodiscard]] Vector confined(Vector from, Vector to) const override {
    return layout().confined(from, to);
  }

 private:
  [[nodiscard]] const WallLayout& layout() const { return condition_.layout(); }

  void require_fit(const Cloud<T>& particles) const {
    require_valid(particles, largest_coordinate<T>(layout().spacing()));
    require_in_fluid(layout(), particles);
  }

  Point<T> stream_;
  WallCondition<T, Solo> condition_;
  Cloud<T> solved_;
};

#ifdef VORTLET_COMPILED
extern template struct VORTLET_API Factory<NoSlipSolver<double>, FixedWalls<double>>;
#endif

}  // namespace vortlet::detail
