#pragma once

// The reduced Laplacian of the paper's section 3.5, as Laplacian and Flow use it: stencils for the
// particles that matter, and dΓ/dt = ν Fᵀ Γ on them. stencil_diffuser.hpp implements it.

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/part.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/diffusion/detail/stencil_rules.hpp"
#include "vortlet/diffusion/detail/stencil_table.hpp"
#include "vortlet/diffusion/report.hpp"
#include "vortlet/particles/detail/rearrangement.hpp"
#include "vortlet/particles/detail/staging.hpp"
#include "vortlet/search/detail/cell_grid.hpp"

namespace vortlet::detail {

/// The last plan and product, for operators that are derived from the stencils.
template <DomainPolicy Domain>
struct StencilView {
  StencilRows rows;
  const CellGrid<Domain>& grid;
  Span<const Index> inserted_slots;
  /// By slot: the amounts with their corrections, which the last factor Fᵀ was applied to.
  Span<const double> corrected;
};

/// Where a particle is among the slots of a plan.
template <DomainPolicy Domain>
Index slot_of(const StencilView<Domain>& view, std::size_t particle) {
  const std::size_t given = view.rows.slots.size() - view.inserted_slots.size();
  return particle < given ? view.grid.slot(particle) : view.inserted_slots[particle - given];
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class Diffuser {
 public:
  struct Setup {
    const Settings& settings;
    StencilRules rules;
    const Team& team;
  };

  virtual ~Diffuser() = default;

  [[nodiscard]] virtual const Settings& settings() const = 0;
  [[nodiscard]] virtual const Team& team() const = 0;

  /// Checks a user's input. The other functions trust theirs.
  virtual void require_valid(const CloudIn<T, Domain>& particles, FieldSpans fields) const = 0;

  /// Builds stencils for all but the weakest `share` of the circulation and of each field.
  virtual LaplacianReport plan(const Geometry& geometry, double share,
                               const CloudIn<T, Domain>& particles, FieldSpans fields) = 0;

  /// How many stencils of the last plan miss their moment equations, in a crevice of a wall.
  [[nodiscard]] virtual std::size_t inexact_stencils() const = 0;

  [[nodiscard]] virtual bool planned() const = 0;
  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual Span<const PointIn<Domain, T>> new_particles() const = 0;

  /// Whether the last plan leaves at most a share of `whole` undiffused in `amounts`. It weighs
  /// them as plan does, or no plan might ever satisfy it.
  virtual bool leaves_at_most(const Geometry& geometry, double share,
                              const CloudIn<T, Domain>& particles, Span<const double> amounts,
                              Span<const double> whole) = 0;

  /// rates = Fᵀ amounts. If `near_walls` is not null, it gets the moments of the stencils beside
  /// walls, with the amounts that they were applied to.
  virtual void apply_transposed(Span<const T> amounts, Span<T> rates,
                                Buffer<WallStencilMoments>* near_walls) = 0;
  virtual void apply_transposed_to_doubles(Span<const double> amounts, Span<double> rates) = 0;

  /// laplacians = F values
  virtual void differentiate(Span<const double> values, Span<double> laplacians) = 0;

  /// For a lone process, to assemble a matrix from.
  [[nodiscard]] virtual StencilRows rows() const = 0;

  [[nodiscard]] virtual StencilView<Domain> view() const = 0;

  /// Moves what the slots of other ranks' particles hold onto their owners.
  virtual void add_to_owners(Span<double> by_slot) = 0;

  /// Lends its grid to other work, which ends the present plan.
  virtual GridStorage<Domain> lend() = 0;

  virtual void follow(const Rearrangement& change) = 0;
  virtual void save(StateSink& sink) const = 0;
  virtual void load(const StateSource& source) = 0;
};

}  // namespace vortlet::detail
