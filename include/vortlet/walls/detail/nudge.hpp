#pragma once

// Breaks the symmetry of a wake, which rounding errors alone would take hundreds of diameters to
// do.
//
// If the bodies have had no lift by the time that the fluid has passed four times their size, the
// wake behind them is shifted sideways while it passes one more. The shift is a shear, so it keeps
// areas, and it changes neither the circulation nor the impulse of a symmetric wake.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/detail/team.hpp"
#include "vortlet/core/parameters.hpp"
#include "vortlet/particles/cloud.hpp"
#include "vortlet/walls/detail/layout.hpp"

namespace vortlet::detail {

class Nudge {
 public:
  Nudge(const Parameters& parameters, const WallLayout& layout)
      : wanted_(!parameters.keep_symmetry && layout.container() == no_index) {
    for (std::size_t body = 0; body < layout.bodies().size(); ++body) {
      Box box;
      for (const Facet& facet : layout.surface().wall(body))
        box = box.joined({facet.from, facet.from});
      size_ = std::max({size_, box.sides().x, box.sides().y});
    }
  }

  [[nodiscard]] bool given() const { return wanted_ && progress(travel_) > 0 && symmetric(); }

  /// Makes up for the last step.
  template <Real T>
  void apply(const WallLayout& layout, Cloud<T>& particles) const {
    const double share = progress(travel_) - progress(travel_ - last_way_);
    if (!given() || share <= 0) return;
    const Vector along = travel_.unit();
    double rear = -unbounded;
    for (const WallSite& site : layout.sites()) rear = std::max(rear, site.position.dot(along));
    rear += 2 * layout.spacing();
    for (std::size_t i = 0; i < particles.size(); ++i) {
      const Vector p = particles.position(i);
      const Vector shifted =
          p + share * shift * size_ * smooth_step((p.dot(along) - rear) / size_) * along.left();
      particles.x()[i] = static_cast<T>(shifted.x);
      particles.y()[i] = static_cast<T>(shifted.y);
    }
  }

  /// In the step, the fluid has passed the bodies by `way` and given them the momentum `push`.
  void commit(Vector way, Vector push) {
    if (progress(travel_) == 0) {
      push_ += push;
      most_lift_ = std::max(most_lift_, std::abs((travel_ + way).unit().cross(push_)));
    }
    travel_ += last_way_ = way;
  }

  void save(StateSink auto& sink) const {
    sink.common("wake.nudge", std::array{travel_.x, travel_.y, last_way_.x, last_way_.y, push_.x,
                                         push_.y, most_lift_});
  }

  void load(const StateSource auto& source) {
    std::array<double, 7> state{};
    read_finite(source, "wake.nudge", state);
    travel_ = {state[0], state[1]};
    last_way_ = {state[2], state[3]};
    push_ = {state[4], state[5]};
    most_lift_ = state[6];
  }

 private:
  // In sizes of the largest body.
  static constexpr double start = 4, shift = 0.1;

  static double smooth_step(double s) {
    s = std::clamp(s, 0.0, 1.0);
    return s * s * (3 - 2 * s);
  }

  [[nodiscard]] double progress(Vector travel) const {
    return size_ > 0 ? smooth_step(travel.length() / size_ - start) : 0;
  }

  /// The bound leaves room for the noise of the schemes that do not regrid.
  [[nodiscard]] bool symmetric() const { return most_lift_ < 0.03 * push_.length(); }

  bool wanted_;
  double size_ = 0;
  Vector travel_, last_way_, push_;
  double most_lift_ = 0;
};

}  // namespace vortlet::detail
