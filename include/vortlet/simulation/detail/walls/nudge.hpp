#pragma once

// Breaks the symmetry of a wake, which rounding errors alone would take hundreds of diameters to
// do.
//
// If the bodies have had no lift by the time that the fluid has passed four times their size, the
// wake behind each is shifted sideways while it passes one more. The shift is a shear, so it keeps
// areas, and it changes neither the circulation nor the impulse of a symmetric wake.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/parameters.hpp"
#include "vortlet/particles/cloud.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

class Nudge {
 public:
  VORTLET_COLD Nudge(const Parameters& parameters, const WallLayout& layout)
      : wanted_(!parameters.keep_symmetry && layout.container() == no_index) {
    for (std::size_t body = 0; body < layout.bodies().size(); ++body) {
      Box box;
      for (const Facet& facet : layout.surface().wall(body))
        box = box.joined({facet.from, facet.from});
      size_ = std::max({size_, box.sides().x, box.sides().y});
    }
  }

  [[nodiscard]] bool given() const { return wanted_ && reached_ > 0 && symmetric(); }

  /// Makes up for the last step.
  template <Real T>
  void apply(const WallLayout& layout, Cloud<T>& points) const {
    if (!given() || due_ == 0) return;
    Buffer<Box> extents(layout.bodies().size());
    for (const WallSite& site : layout.sites()) {
      const Vector p = in_wake_axes(site.position);
      extents[site.body] = extents[site.body].joined({p, p});
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Vector p = points.position(i);
      const double share = share_at(in_wake_axes(p), extents, 2 * layout.spacing());
      const Vector shifted = p + due_ * shift * size_ * share * along_.left();
      points.x()[i] = static_cast<T>(shifted.x);
      points.y()[i] = static_cast<T>(shifted.y);
    }
  }

  /// In the step, the stream has gone `way` and given the bodies the momentum `push`. The body that
  /// has come farthest through it counts.
  void commit(const WallLayout& layout, Vector way, Vector push) {
    stream_way_ += way;
    Vector travel;
    for (std::size_t body = 0; body < layout.bodies().size(); ++body) {
      const Vector own = stream_way_ - (layout.placement(body).to - layout.placement(body).from);
      if (own.length() > travel.length()) travel = own;
    }
    if (reached_ == 0) {
      along_ = travel.unit();
      push_ += push;
      most_lift_ = std::max(most_lift_, std::abs(along_.cross(push_)));
    }
    due_ = size_ > 0 ? std::max(smooth_step(travel.length() / size_ - start) - reached_, 0.0) : 0;
    reached_ += due_;
  }

  void save(StateSink& sink) const {
    sink.common("wake.nudge", std::array{stream_way_.x, stream_way_.y, along_.x, along_.y, push_.x,
                                         push_.y, most_lift_, reached_, due_});
  }

  void load(const StateSource& source) {
    std::array<double, 9> state{};
    read_finite(source, "wake.nudge", state);
    stream_way_ = {state[0], state[1]};
    along_ = {state[2], state[3]};
    push_ = {state[4], state[5]};
    most_lift_ = state[6];
    reached_ = state[7];
    due_ = state[8];
  }

 private:
  // In sizes of the largest body.
  static constexpr double start = 4, shift = 0.1;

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

  /// The bound leaves room for the noise of the schemes that do not regrid.
  [[nodiscard]] bool symmetric() const { return most_lift_ < 0.03 * push_.length(); }

  bool wanted_;
  double size_ = 0;
  Vector stream_way_, along_, push_;
  double most_lift_ = 0;
  double reached_ = 0, due_ = 0;  // Shares of the shift: so far, and from the last step.
};

}  // namespace vortlet::detail
