#pragma once

// Regridding of a cloud and its fields, as Regridding and a simulation's upkeep use it.
// lattice_regridder.hpp implements it.

#include <optional>
#include <span>

#include "vortlet/core/detail/part.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/particles/detail/staging.hpp"
#include "vortlet/regridding/detail/field_particles.hpp"

namespace vortlet::detail {

template <Real T, TeamPolicy Team>
class Regridder {
 public:
  struct Setup {
    const Settings& settings;
    const Team& team;
  };

  virtual ~Regridder() = default;

  [[nodiscard]] virtual const Settings& settings() const = 0;
  [[nodiscard]] virtual const Team& team() const = 0;

  /// Checks a user's input. The other functions trust theirs.
  virtual void require_valid(const Cloud<T>& particles, FieldSpans fields) const = 0;

  /// `given_spacing` is that of the particles, if it is another than the lattice's.
  virtual void plan(const Geometry& geometry, std::optional<double> given_spacing,
                    const Cloud<T>& particles, FieldSpans fields) = 0;

  /// The particles of the last plan.
  [[nodiscard]] virtual const FieldParticles& result() const = 0;
  virtual void write(Cloud<T>& cloud) const = 0;

  /// Fields count from 0, without the circulation.
  template <Field Values>
  void write(std::size_t field, Values& values) const {
    const Buffer<double>& amounts = result().amounts[field + 1];
    values.resize(amounts.size());
    for (std::size_t i = 0; i < amounts.size(); ++i)
      values[i] = static_cast<std::remove_reference_t<decltype(values[i])>>(amounts[i]);
  }
};

}  // namespace vortlet::detail
