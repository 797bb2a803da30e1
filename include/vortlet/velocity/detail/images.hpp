#pragma once

// The Biot-Savart kernel of a periodic box.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <span>
#include <vector>

#include "vortlet/core/domain.hpp"
#include "vortlet/velocity/detail/expansions.hpp"

namespace vortlet::detail {

/// The periodic images of a box. The near ones are shifted copies of the tree. All others together
/// act on the box through one translation of its multipole.
///
/// The periodic kernel is K(z) = Σ_n (π/Lx) cot(π(z − i n Ly)/Lx) + (π/A)(z − z̄). It is odd, so
/// the velocity has zero mean, and its z̄ term is the uniform background that balances a net
/// circulation. Without that term and the near images it is analytic for |z| < 2D, where D is the
/// diagonal of the box, and a Fourier transform on a circle gives its Taylor series.
class Images {
 public:
  /// The plane has one image, which is not shifted.
  explicit Images(const Period& period) : period_(period), shifts_{{0, 0}} {
    if (!period) return;
    diagonal_ = std::hypot(period->x, period->y);
    const int columns = static_cast<int>(2 * diagonal_ / period->x);
    const int rows = static_cast<int>(2 * diagonal_ / period->y);
    for (int row = -rows; row <= rows; ++row) {
      for (int column = -columns; column <= columns; ++column) {
        const Point<> shift{column * period->x, row * period->y};
        if ((row != 0 || column != 0) && std::hypot(shift.x, shift.y) < 2 * diagonal_)
          shifts_.push_back(shift);
      }
    }
    expand_far_images();
  }

  [[nodiscard]] bool periodic() const { return period_.has_value(); }
  [[nodiscard]] std::span<const Point<>> shifts() const { return shifts_; }
  [[nodiscard]] Disc box() const { return {{}, diagonal_ / 2}; }

  [[nodiscard]] Point<> wrap(Point<> p) const {
    if (!period_) return p;
    return {Geometry<Periodic>::wrap_coordinate(p.x, period_->x),
            Geometry<Periodic>::wrap_coordinate(p.y, period_->y)};
  }

  /// The local series on box() of the far images of a multipole on box().
  [[nodiscard]] Series far_field(const Series& multipole, const Expansions& expansions) const {
    Series local{};
    for (std::size_t l = 0; l < expansions.terms(); ++l) {
      for (std::size_t k = 0; k + l < expansions.terms(); ++k) {
        const double factor = (k % 2 == 0 ? 1 : -1) * expansions.binomial(k, l);
        local[l] = multiply_add(taylor_[k + l] * factor, multipole[k], local[l]);
      }
    }
    return local;
  }

  /// The z̄ term's share of 2π(u, v) at a point.
  [[nodiscard]] Point<> background(const Series& multipole, Point<> p) const {
    const double factor = std::numbers::pi / (period_->x * period_->y);
    return {factor * (multipole[0].re * p.y - multipole[1].im * box().radius),
            factor * (multipole[1].re * box().radius - multipole[0].re * p.x)};
  }

 private:
  using Z = std::complex<double>;
  static constexpr int samples = 256;

  static Z on_circle(double radius, double sample) {
    return std::polar(radius, 2 * std::numbers::pi * sample / samples);
  }

  /// Of a few radii, the one whose samples keep farthest from the poles that are subtracted.
  [[nodiscard]] double sampling_radius() const {
    std::pair<double, double> best{};
    for (int trial = 0; trial < 8; ++trial) {
      const double radius = diagonal_ * (1.1 + 0.0537 * trial);
      double clearance = unbounded;
      for (int sample = 0; sample < samples; ++sample) {
        const Z z = on_circle(radius, sample + 0.5);
        const Point<> offset = wrap({z.real(), z.imag()});
        clearance = std::min(clearance, std::hypot(offset.x, offset.y));
      }
      best = std::max(best, {clearance, radius});
    }
    return best.second;
  }

  [[nodiscard]] Z far_kernel(Z z) const {
    const double width = period_->x;
    const double height = period_->y;
    const double wavenumber = std::numbers::pi / width;
    const int rows = static_cast<int>((2 * diagonal_ + 7 * width) / height) + 1;
    const auto cotangent = [&](int row) {
      return 1.0 / std::tan(wavenumber * (z - Z(0, row * height)));
    };
    Z total = cotangent(0) + z / height;
    for (int row = rows; row > 0; --row) total += cotangent(row) + cotangent(-row);
    total *= wavenumber;
    for (const Point<>& shift : shifts_) total -= 1.0 / (z - Z(shift.x, shift.y));
    return total;
  }

  void expand_far_images() {
    const double radius = sampling_radius();
    for (int sample = 0; sample < samples; ++sample) {
      Z term = far_kernel(on_circle(radius, sample + 0.5)) / double{samples};
      const Z ratio = on_circle(box().radius / radius, -sample - 0.5);
      for (Coefficient& coefficient : taylor_) {
        coefficient = coefficient + Coefficient{term.real(), term.imag()};
        term *= ratio;
      }
    }
  }

  Period period_;
  double diagonal_ = 0;
  std::vector<Point<>> shifts_;
  Series taylor_{};  // In powers of z over the radius of the box.
};

}  // namespace vortlet::detail
