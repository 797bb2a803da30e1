#pragma once

// The velocity that the inside of a turning body induces. It holds the uniform vorticity ω = 2Ω,
// and Green's theorem makes that an integral along the wall whose integrand is bounded:
//   u − iv = −ω/4π ∮ (z̄' − z̄)/(z − z') dz' = −ω/4π Σ_k (a_k − z̄ b_k)/(z − z_k)
// The sum is Gauss's rule on every facet. A binary tree cuts the wall into stretches, and a distant
// stretch acts through 16 equivalent charges a and b on a circle, which have the same multipoles.

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"
#include "vortlet/core/detail/simd/logarithm.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

struct WallCharge {
  std::complex<double> z, a, b;
};

/// A cell of the tree. Its descendants follow it in the list, up to `after`.
struct WallStretch {
  static constexpr std::size_t ring = 16;

  std::array<double, ring> x{}, y{}, a_real{}, a_imaginary{}, b_real{}, b_imaginary{};
  Vector centre;
  double squared_reach = 0;  ///< Within this, its halves act in its place.
  double floor = 0;          ///< Keeps a charge at the very point finite.
  std::size_t after = 0;

  void put(std::size_t k, const WallCharge& charge) {
    x[k] = charge.z.real();
    y[k] = charge.z.imag();
    a_real[k] = charge.a.real();
    a_imaginary[k] = charge.a.imag();
    b_real[k] = charge.b.real();
    b_imaginary[k] = charge.b.imag();
  }
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/walls/detail/motion/interior.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

class Interior {
 public:
  /// For a layout at the start.
  Interior(const WallLayout& layout, std::size_t body) : origin_(layout.area(body).centroid) {
    Buffer<Charge> charges;
    for (const Facet& facet : layout.surface().wall(body)) {
      for (const double gauss : {0.5 - std::numbers::sqrt3 / 6, 0.5 + std::numbers::sqrt3 / 6}) {
        const Vector way = facet.to - facet.from, p = facet.from + gauss * way - origin_;
        const Z z(p.x, p.y), dz(way.x / 2, way.y / 2);
        charges.push_back({z, std::conj(z) * dz, dz});
      }
    }
    add_stretch(charges);
  }

  /// For a spin of 1, in the body's place at the start.
  [[nodiscard]] Vector velocity_at(Vector p) const {
    return with_simd(
        [&](auto simd) { return velocity_of_stretches(simd, stretches_, p - origin_); });
  }

 private:
  using Z = std::complex<double>;
  using Charge = WallCharge;
  using Stretch = WallStretch;
  static constexpr std::size_t ring = Stretch::ring;

  void add_stretch(Span<const Charge> charges) {
    const std::size_t own = stretches_.size();
    stretches_.push_back({});
    Stretch& stretch = stretches_.back();
    stretch.floor = 1e-12 * std::norm(charges[0].b);
    if (charges.size() <= ring) {
      for (std::size_t k = 0; k < charges.size(); ++k) stretch.put(k, charges[k]);
    } else {
      put_ring(charges, stretch);
      const std::size_t half = (charges.size() + 2 * ring - 1) / (2 * ring) * ring;
      add_stretch(charges.first(half));
      add_stretch(charges.subspan(half));
    }
    stretches_[own].after = stretches_.size();
  }

  /// The charges on the ring are the discrete Fourier transform of the multipoles.
  static void put_ring(Span<const Charge> charges, Stretch& stretch) {
    Box box;
    for (const Charge& charge : charges)
      box = box.joined({{charge.z.real(), charge.z.imag()}, {charge.z.real(), charge.z.imag()}});
    stretch.centre = box.centre();
    const Z centre(stretch.centre.x, stretch.centre.y);
    double radius = 0;
    for (const Charge& charge : charges) radius = std::max(radius, std::abs(charge.z - centre));
    // At √5 radii, 16 charges leave an error of 5^−8, or 3e-6.
    stretch.squared_reach = 5 * radius * radius;
    for (std::size_t k = 0; k < ring; ++k) {
      const Z way = std::polar(radius, 2 * std::numbers::pi * static_cast<double>(k) / ring);
      Charge proxy{centre + way, 0, 0};
      for (const Charge& charge : charges) {
        const Z ratio = (charge.z - centre) / way;
        Z weight = 0;
        for (std::size_t n = 0; n < ring; ++n) weight = weight * ratio + 1.0 / ring;
        proxy.a += weight * charge.a;
        proxy.b += weight * charge.b;
      }
      stretch.put(k, proxy);
    }
  }

  Vector origin_;
  Buffer<Stretch> stretches_;
};

/// The stream function of a spin of 1: −1/4π ∮ (ln r²/L² − 1) r·n ds.
class InteriorStreamFunction {
 public:
  InteriorStreamFunction(Span<const Facet> wall, double length_scale)
      : size_(wall.size()), scale_(1 / (length_scale * length_scale)) {
    for (auto* values : {&x_, &y_, &normal_x_, &normal_y_}) values->resize(size_ + widest_pack);
    for (std::size_t k = 0; k < size_; ++k) {
      const Vector middle = 0.5 * (wall[k].from + wall[k].to),
                   normal = wall[k].length * wall[k].normal;
      x_[k] = middle.x;
      y_[k] = middle.y;
      normal_x_[k] = normal.x;
      normal_y_[k] = normal.y;
    }
  }

  [[nodiscard]] double at(Vector p) const {
    return with_simd([&](auto simd) {
      return stream_function_of_facets(
          simd, size_, {x_.data(), y_.data(), normal_x_.data(), normal_y_.data()}, scale_, p);
    });
  }

 private:
  std::size_t size_;
  double scale_;
  Buffer<double> x_, y_, normal_x_, normal_y_;
};

}  // namespace vortlet::detail
