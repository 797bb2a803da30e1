#pragma once

// A perturbation that breaks the symmetry of a wake, so that it can shed. Rounding errors alone
// would take hundreds of diameters to do that.
//
// If the bodies have had no lift by the time that the fluid has passed four times their size, the
// wake behind each is shifted sideways while it passes one more. The shift is a shear, so it keeps
// areas, and it changes neither the circulation nor the impulse of a symmetric wake.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/simulation/detail/upkeep.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class Nudge final : public Upkeep<T, Domain, Team> {
 public:
  VORTLET_COLD explicit Nudge(const typename Upkeep<T, Domain, Team>::Setup& setup) {
    const WallLayout& layout = layout_of(*setup.settings.geometry);
    wanted_ = !setup.parameters.keep_symmetry && layout.container() == no_index;
    for (std::size_t body = 0; body < layout.bodies().size(); ++body) {
      Box box;
      for (const Facet& facet : layout.surface().wall(body))
        box = box.joined({facet.from, facet.from});
      size_ = std::max({size_, box.sides().x, box.sides().y});
    }
  }

  [[nodiscard]] bool has_begun() const { return wanted_ && reached_ > 0 && symmetric(); }

  /// Applies the part of the shift that fell due in the last step.
  Rearrangement apply(State<T>& state, Buffer<T>* /*carried*/, GridStorage<Domain> /*spare*/,
                      Statistics& /*done*/) override {
    if (!has_begun() || due_ == 0) return {};
    const WallLayout& layout = layout_of(*state.geometry);
    Buffer<Box> extents(layout.bodies().size());
    for (const WallSite& site : layout.sites()) {
      const Vector p = in_wake_axes(site.position);
      extents[site.body] = extents[site.body].joined({p, p});
    }
    for (Cloud<T>* points : {&state.particles, &state.tracers}) {
      for (std::size_t i = 0; i < points->size(); ++i) {
        const Vector p = points->position(i);
        const double share = share_at(in_wake_axes(p), extents, 2 * layout.spacing());
        const Vector shifted = p + due_ * amplitude * size_ * share * along_.left();
        points->x()[i] = static_cast<T>(shifted.x);
        points->y()[i] = static_cast<T>(shifted.y);
      }
    }
    return {};
  }

  /// The body that has come farthest through the fluid sets the time and the direction.
  void commit(const StepRecord& step) override {
    const WallLayout& layout = layout_of(step.geometry);
    stream_displacement_ += step.stream_displacement;
    Vector travel;
    for (std::size_t body = 0; body < layout.bodies().size(); ++body) {
      const Vector own =
          stream_displacement_ - (layout.placement(body).to - layout.placement(body).from);
      if (own.length() > travel.length()) travel = own;
    }
    if (reached_ == 0) {
      along_ = travel.unit();
      momentum_ += step.momentum_to_bodies;
      most_lift_ = std::max(most_lift_, std::abs(along_.cross(momentum_)));
    }
    due_ = size_ > 0 ? std::max(smooth_step(travel.length() / size_ - start) - reached_, 0.0) : 0;
    reached_ += due_;
  }

  void save(StateSink& sink) const override {
    sink.common("wake.nudge",
                std::array{stream_displacement_.x, stream_displacement_.y, along_.x, along_.y,
                           momentum_.x, momentum_.y, most_lift_, reached_, due_});
  }

  void load(const StateSource& source) override {
    std::array<double, 9> state{};
    read_finite(source, "wake.nudge", state);
    stream_displacement_ = {state[0], state[1]};
    along_ = {state[2], state[3]};
    momentum_ = {state[4], state[5]};
    most_lift_ = state[6];
    reached_ = state[7];
    due_ = state[8];
  }

 private:
  // In sizes of the largest body. Four let a recirculation form behind a cylinder, and with a tenth
  // it sheds at its final frequency within 50 diameters at Re 100.
  static constexpr double start = 4, amplitude = 0.1;

  static double smooth_step(double s) {
    s = std::clamp(s, 0.0, 1.0);
    return s * s * (3 - 2 * s);
  }

  [[nodiscard]] Vector in_wake_axes(Vector p) const { return {p.dot(along_), along_.cross(p)}; }

  /// It rises from 0 to 1 behind each body, and falls to 0 again at a `margin` from any other.
  [[nodiscard]] double share_at(Vector p, Span<const Box> extents, double margin) const {
    double behind_any = 0, clear_of_all = 1;
    for (const Box& extent : extents) {
      const double behind = smooth_step((p.x - (extent.high.x + margin)) / size_);
      const double away = smooth_step((std::sqrt(extent.squared_gap({p, p})) - margin) / size_);
      behind_any = std::max(behind_any, behind);
      clear_of_all = std::min(clear_of_all, std::max(behind, away));
    }
    return std::min(behind_any, clear_of_all);
  }

  /// The impulse of the lift must stay below 3% of the drag's. That leaves room for the scatter of
  /// the schemes that do not regrid.
  [[nodiscard]] bool symmetric() const { return most_lift_ < 0.03 * momentum_.length(); }

  bool wanted_;
  double size_ = 0;
  Vector stream_displacement_, along_, momentum_;
  double most_lift_ = 0;
  double reached_ = 0, due_ = 0;  // Shares of the shift: so far, and from the last step.
};

}  // namespace vortlet::detail
