#pragma once

// Boussinesq's buoyancy, as a source of vorticity. The curl of the acceleration b T is
//   ∇T × b = −∇·(T v),   v = ẑ × b.
// In weak form, the heat Q_i of a particle therefore makes a dipole of circulation:
//   dΓ_j/dt = Σ_i w_ij Q_i,   Σ_j w_ij = 0,   Σ_j w_ij r_j = v.
// The weights need no solve of their own, because they follow from those of the Laplacian:
//   w_ij = f_ij r_j · M⁻¹ v,   M = Σ_j f_ij r_j r_jᵀ.
// M is 2 I in open fluid, where this is the identity 2 ∂φ/∂x = Δ(xφ) − x Δφ. Beside a wall the
// weights are one-sided, and put the sheet −T v·n on it. The no-slip condition cancels that sheet,
// which gives the hydrostatic pressure.

#include <array>
#include <cstddef>

#include "vortlet/diffusion/detail/diffuser.hpp"
#include "vortlet/geometry/detail/vectors.hpp"

namespace vortlet::detail {

/// The matrix M of one stencil.
class SecondMoment {
 public:
  void add(double weight, Vector offset) {
    xx_ += weight * offset.x * offset.x;
    xy_ += weight * offset.x * offset.y;
    yy_ += weight * offset.y * offset.y;
  }

  /// M⁻¹ v. In a crevice all neighbours lie in a row, and only the part of v along it is kept.
  [[nodiscard]] Vector solve(Vector v) const {
    const double determinant = xx_ * yy_ - xy_ * xy_, trace = xx_ + yy_;
    if (!(determinant > 0.01 * trace * trace)) return trace > 0 ? 1 / trace * v : Vector();
    return 1 / determinant * Vector(yy_ * v.x - xy_ * v.y, xx_ * v.y - xy_ * v.x);
  }

 private:
  double xx_ = 0, xy_ = 0, yy_ = 0;
};

/// The rows of W, by slot. They are used once, so they are not stored.
template <int Order, DomainPolicy Domain>
struct BuoyancyRows {
  const CellGrid<Domain>& grid;
  Span<const Stencil<Order>> laplacian;
  Vector v;

  [[nodiscard]] std::size_t size() const { return laplacian.size(); }

  VORTLET_INLINE Stencil<Order> operator[](std::size_t slot) const {
    Stencil<Order> row = laplacian[slot];
    std::array<Vector, Stencil<Order>::size> offsets;
    SecondMoment moment;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < offsets.size(); ++k) {
      offsets[k] = grid.offset(slot, grid.position(row.targets[k]));
      moment.add(row.weights[k], offsets[k]);
    }
    const Vector along = grid.per_spacing(slot) * moment.solve(v);
    VORTLET_UNROLL
    for (std::size_t k = 0; k < offsets.size(); ++k) row.weights[k] *= offsets[k].dot(along);
    return row;
  }
};

}  // namespace vortlet::detail
