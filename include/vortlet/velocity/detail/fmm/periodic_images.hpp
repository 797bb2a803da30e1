#pragma once

// The Biot-Savart kernel of a periodic box, or of a strip.

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/domain.hpp"
#include "vortlet/velocity/detail/fmm/expansions.hpp"

namespace vortlet::detail {

/// The periodic images of a box. The near ones are shifted copies of the tree. All others together
/// act on the box through one translation of its multipole.
///
/// The periodic kernel is K(z) = Σ_n (π/Lx) cot(π(z − i n Ly)/Lx) + (π/A)(z − z̄). It is odd, so
/// the velocity has zero mean, and its z̄ term is the uniform background that balances a net
/// circulation. Without that term and the near images it is analytic for |z| < 2D, where D is the
/// diagonal of the box, and a Fourier transform on a circle gives its Taylor series.
///
/// A strip has the kernel (π/Lx) cot(πz/Lx). Its box reaches six periods past the sources, beyond
/// which the velocity is uniform to rounding: its variation decays as e^(−2π|y|/Lx).
class PeriodicImages {
 public:
  /// The plane has one image, which is not shifted.
  explicit PeriodicImages(const Period& period) : period_(period), shifts_{{0, 0}} {
    if (is_box(period)) lay_out(period->y);
  }

  /// Makes the box of a strip hold sources from one height to another.
  void fit(double low, double high) {
    const double width = period_.value().x;
    if (low > high) low = high = 0;
    const double periods = (high - low) / width;
    require("the height of the cloud in periods", periods, periods <= 1e4, "at most 10000");
    middle_ = (low + high) / 2;
    const double height = width * (14 + 4 * std::ceil(periods / 4 - 0.5));
    if (height != height_) lay_out(height);
  }

  [[nodiscard]] bool periodic() const { return period_.has_value(); }
  [[nodiscard]] bool strip() const { return is_strip(period_); }
  [[nodiscard]] Span<const Point<>> shifts() const { return shifts_; }
  [[nodiscard]] Disc box() const { return {{}, diagonal_ / 2}; }

  /// Into the box, and relative to its centre.
  [[nodiscard]] Point<> wrap(Point<> p) const {
    if (!period_) return p;
    if (strip())
      return {Metric<Periodic>::wrap_coordinate(p.x, period_->x),
              std::clamp(p.y - middle_, -height_ / 2, height_ / 2)};
    return {Metric<Periodic>::wrap_coordinate(p.x, period_->x),
            Metric<Periodic>::wrap_coordinate(p.y, period_->y)};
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

  /// The z̄ term's part of 2π(u, v) at a point.
  [[nodiscard]] Point<> background(const Series& multipole, Point<> p) const {
    const double factor = background_factor();
    return {factor * (multipole[0].re * p.y - multipole[1].im * box().radius),
            factor * (multipole[1].re * box().radius - multipole[0].re * p.x)};
  }

  // The same for the potential Σ Γ ln|z − z_j|. It has zero mean in a box, and is Σ Γ π|y − y_j|/Lx
  // far from a strip.

  /// Its series on box() from the far images. The real part counts.
  [[nodiscard]] Series far_potential(const Series& multipole, const Expansions& expansions) const {
    Series local{};
    for (std::size_t l = 0; l < expansions.terms(); ++l) {
      for (std::size_t k = l == 0 ? 1 : 0; k + l < expansions.terms(); ++k) {
        const double factor = (k % 2 == 0 ? 1 : -1) * expansions.binomial(k, l) * box().radius /
                              static_cast<double>(k + l);
        local[l] = multiply_add(taylor_[k + l - 1] * factor, multipole[k], local[l]);
      }
    }
    local[0].re += multipole[0].re * potential_constant();
    return local;
  }

  /// What the series leaves out at p, which is not wrapped. `second_moment` is Σ Γ |z_j|².
  [[nodiscard]] double background_potential(const Series& multipole, double second_moment,
                                            Point<> p) const {
    const Point<> z = wrap(p);
    if (strip())
      return multipole[0].re * std::numbers::pi / period_->x * std::abs(p.y - middle_ - z.y);
    const double dipole_term = (multipole[1].re * z.x + multipole[1].im * z.y) * box().radius;
    return -background_factor() / 2 *
           (multipole[0].re * (z.x * z.x + z.y * z.y) - 2 * dipole_term + second_moment);
  }

 private:
  using Z = std::complex<double>;
  static constexpr int samples = 256;

  void lay_out(double height) {
    height_ = height;
    diagonal_ = std::hypot(period_->x, height);
    const int columns = static_cast<int>(2 * diagonal_ / period_->x);
    const int rows = strip() ? 0 : static_cast<int>(2 * diagonal_ / height);
    shifts_.resize(1);
    for (int row = -rows; row <= rows; ++row) {
      for (int column = -columns; column <= columns; ++column) {
        const Point<> shift{column * period_->x, row * height};
        if ((row != 0 || column != 0) && std::hypot(shift.x, shift.y) < 2 * diagonal_)
          shifts_.push_back(shift);
      }
    }
    expand_far_images();
  }

  [[nodiscard]] double background_factor() const {
    return strip() ? 0 : std::numbers::pi / (period_->x * period_->y);
  }

  /// The potential of a unit vortex is ln|2π η² z/Lx| near it, with Dedekind's η(i Ly/Lx) in a box.
  [[nodiscard]] double potential_constant() const {
    double constant = std::log(2 * std::numbers::pi / period_->x);
    for (const Point<>& shift : shifts().subspan(1))
      constant -= std::log(std::hypot(shift.x, shift.y));
    if (strip()) return constant;
    const double decay = 2 * std::numbers::pi * period_->y / period_->x;
    for (int n = 1; n * decay < 40; ++n) constant += 2 * std::log1p(-std::exp(-n * decay));
    return constant - decay / 12;
  }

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
        const Point<> offset{Metric<Periodic>::wrap_coordinate(z.real(), period_->x),
                             Metric<Periodic>::wrap_coordinate(z.imag(), period_->y)};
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
    const int rows = strip() ? 0 : static_cast<int>((2 * diagonal_ + 7 * width) / height) + 1;
    const auto cotangent = [&](int row) {
      const Z angle = wavenumber * (z - Z(0, row * height));
      return 1.0 / std::tan(Z(angle.real(), std::clamp(angle.imag(), -300.0, 300.0)));
    };
    Z total = cotangent(0) + z / height;
    for (int row = rows; row > 0; --row) total += cotangent(row) + cotangent(-row);
    total *= wavenumber;
    for (const Point<>& shift : shifts_) total -= 1.0 / (z - Z(shift.x, shift.y));
    return total;
  }

  void expand_far_images() {
    const double radius = sampling_radius();
    taylor_ = {};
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
  double height_ = 0, middle_ = 0, diagonal_ = 0;
  Buffer<Point<>> shifts_;
  Series taylor_{};  // In powers of z over the radius of the box.
};

}  // namespace vortlet::detail
