#pragma once

// Writes particles as VTK PolyData.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <type_traits>

#include "vortlet/io/atomic_file.hpp"
#include "vortlet/io/detail/vtk/poly_data.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet {

/// Writes binary VTK PolyData with one vertex for each particle, and the arrays circulation,
/// velocity and vorticity. Replaces the file atomically.
template <Real T>
void write_vtp(const std::filesystem::path& path, const Cloud<T>& cloud,
               std::type_identity_t<std::span<const Point<T>>> velocity,
               std::type_identity_t<std::span<const T>> vorticity) {
  const std::size_t size = cloud.size();
  detail::require_size("velocity", velocity.size(), size);
  detail::require_size("vorticity", vorticity.size(), size);
  detail::write_poly_data<T>(path, cloud, velocity, vorticity, {});
}

}  // namespace vortlet
