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
  detail::AtomicFile file(path);
  file.write(detail::vtp_structure<T>(size));
  file.write("<AppendedData encoding=\"raw\">\n_");
  detail::write_vtk_array<T>(file, size, [&](std::size_t i) { return cloud.gamma()[i]; });
  detail::write_vtk_vectors<T>(file, size, [&](std::size_t i) { return velocity[i]; });
  detail::write_vtk_array<T>(file, size, [&](std::size_t i) { return vorticity[i]; });
  detail::write_vtk_vectors<T>(file, size, [&](std::size_t i) { return cloud.position(i); });
  // Vertex i holds point i, and ends at i + 1.
  for (const std::size_t shift : {0U, 1U}) {
    detail::write_vtk_array<std::int64_t>(
        file, size, [&](std::size_t i) { return static_cast<std::int64_t>(i + shift); });
  }
  file.write("\n</AppendedData>\n</VTKFile>\n");
  file.commit();
}

}  // namespace vortlet
