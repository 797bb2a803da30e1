#pragma once

// Removal on a cloud and its fields, as Removal and a simulation's upkeep use it.
// merging_remover.hpp implements it.

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/part.hpp"
#include "vortlet/particles/detail/staging.hpp"
#include "vortlet/search/detail/cell_grid.hpp"

namespace vortlet::detail {

/// The weight with which one particle gets the amounts of a removed one.
struct Transfer {
  Index from;
  Index to;
  double weight;
};

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class Remover {
 public:
  struct Setup {
    const Settings& settings;
    bool keep_signs;  ///< No neighbour may change its sign, and Σ|Γ| may not grow.
    const Team& team;
  };

  virtual ~Remover() = default;

  [[nodiscard]] virtual const Settings& settings() const = 0;
  [[nodiscard]] virtual const Team& team() const = 0;

  /// Checks a user's input. The other functions trust theirs.
  virtual void require_valid(const CloudIn<T, Domain>& particles, FieldSpans fields) const = 0;

  virtual void swap_storage(GridStorage<Domain> other) = 0;

  /// Returns how many particles go.
  virtual std::size_t plan(const Geometry& geometry, const CloudIn<T, Domain>& particles,
                           FieldSpans fields) = 0;

  /// Carries out the plan on the cloud that it was made for.
  virtual void carry_out(CloudIn<T, Domain>& cloud) const = 0;

  [[nodiscard]] virtual Span<const Index> new_index() const = 0;
  [[nodiscard]] virtual Span<const Transfer> transfers() const = 0;

  template <Field Values>
  void redistribute(Values& amounts) const {
    using Value = std::remove_reference_t<decltype(entry(amounts, 0))>;
    for (const auto& [from, to, weight] : transfers())
      entry(amounts, to) += static_cast<Value>(weight * entry(amounts, from));
  }
};

}  // namespace vortlet::detail
