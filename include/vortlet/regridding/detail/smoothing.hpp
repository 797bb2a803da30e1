#pragma once

// Interpolates particles of another spacing onto the lattice. Lagrange's weights would leave a
// spike for each coarse particle, so each becomes a blob g(x) g(y) that is wider than both
// spacings, with
//   g(s) = (35 − 70 s² + 28 s⁴ − 8 s⁶/3) e^(−s²).
// This is the Gaussian kernel of order 8: its moments of degree 1 to 7 vanish.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/regridding/detail/field_particles.hpp"
#include "vortlet/regridding/detail/tiles.hpp"

namespace vortlet::detail {

class SmoothingInterpolation {
 public:
  /// Blobs reach this many radii.
  static constexpr double reach = 6;

  void run(const HexagonalLattice& lattice, const FieldParticles& particles, double radius,
           Tiles& tiles) {
    const Point<> width{radius / lattice.pitch().x, radius / lattice.pitch().y};
    for (std::size_t i = 0; i < particles.size(); ++i) {
      const Point<> at = lattice.coordinates(particles.positions[i]);
      across_.sample(at.y, width.y);
      for (const std::size_t odd : {0U, 1U})
        along_[odd].sample(at.x - (odd != 0 ? 0.5 : 0), width.x);
      for (std::int64_t row = across_.first; const double row_weight : across_.weights) {
        add_row(tiles, row, along_[static_cast<std::size_t>(row & 1)],
                [&](std::size_t field) { return row_weight * particles.amounts[field][i]; });
        ++row;
      }
    }
  }

 private:
  struct Profile {
    std::int64_t first = 0;
    Buffer<double> weights;  ///< They sum to one.

    void sample(double centre, double width) {
      first = static_cast<std::int64_t>(std::ceil(centre - reach * width));
      weights.clear();
      double total = 0;
      for (std::int64_t k = first; static_cast<double>(k) <= centre + reach * width; ++k) {
        const double z = std::pow((static_cast<double>(k) - centre) / width, 2);
        weights.push_back((35 + z * (-70 + z * (28 - z * 8 / 3))) * std::exp(-z));
        total += weights.back();
      }
      for (double& weight : weights) weight /= total;
    }
  };

  template <Callable<std::size_t> Amount>
  static void add_row(Tiles& tiles, std::int64_t row, const Profile& profile, Amount amount) {
    for (std::size_t k = 0; k < profile.weights.size();) {
      const Node node{profile.first + static_cast<std::int64_t>(k), row};
      const Index tile = tiles.insert(corner_of(node));
      const std::size_t count =
          std::min(tile_side - place_of(node) % tile_side, profile.weights.size() - k);
      for (std::size_t field = 0; field < tiles.fields(); ++field) {
        double* const values = tiles.values(tile, field) + place_of(node);
        for (std::size_t n = 0; n < count; ++n) values[n] += amount(field) * profile.weights[k + n];
      }
      k += count;
    }
  }

  Profile across_;
  std::array<Profile, 2> along_;  // For even and odd rows.
};

}  // namespace vortlet::detail
