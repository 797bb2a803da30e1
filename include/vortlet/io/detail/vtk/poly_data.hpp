#pragma once

// The layout of .vtp and .pvtp files.

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <type_traits>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/core/scalar.hpp"
#include "vortlet/io/atomic_file.hpp"
#include "vortlet/io/detail/little_endian.hpp"
#include "vortlet/io/detail/vtk/xml.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet::detail {

template <class E>
concept VtkElement = Real<E> || std::same_as<E, std::int64_t>;

template <VtkElement E>
VORTLET_COLD std::string vtk_array_attributes(std::string_view name, std::size_t components) {
  return message("type=\"", Real<E> ? "Float" : "Int", 8 * sizeof(E), "\" Name=\"", name,
                 "\" NumberOfComponents=\"", components, "\"");
}

/// Declares arrays in the order in which their bytes will be appended.
class VtkArrayList {
 public:
  template <VtkElement E>
  VORTLET_COLD std::string declare(std::string_view name, std::size_t count,
                                   std::size_t components = 1) {
    const std::size_t offset = end_;
    end_ += sizeof(std::uint64_t) + count * components * sizeof(E);
    return message("<DataArray ", vtk_array_attributes<E>(name, components),
                   " format=\"appended\" offset=\"", offset, "\"/>\n");
  }

 private:
  std::size_t end_ = 0;
};

/// A further array of a file, with a value for each point.
template <Real T>
struct NamedArray {
  std::string_view name;
  Span<const T> values;
};

template <Real T>
VORTLET_COLD std::string vtp_structure(std::size_t points, std::size_t lines,
                                       Span<const NamedArray<T>> more) {
  VtkArrayList arrays;
  std::string xml = vtk_file_opening("PolyData");
  xml += message("<PolyData>\n<Piece NumberOfPoints=\"", points, "\" NumberOfVerts=\"", points,
                 lines > 0 ? message("\" NumberOfLines=\"", lines) : "",
                 "\">\n<PointData Scalars=\"vorticity\" Vectors=\"velocity\">\n");
  xml += arrays.declare<T>("circulation", points);
  xml += arrays.declare<T>("velocity", points, 3);
  xml += arrays.declare<T>("vorticity", points);
  for (const NamedArray<T>& array : more) xml += arrays.declare<T>(array.name, points);
  xml += "</PointData>\n<Points>\n";
  xml += arrays.declare<T>("position", points, 3);
  xml += "</Points>\n<Verts>\n";
  xml += arrays.declare<std::int64_t>("connectivity", points);
  xml += arrays.declare<std::int64_t>("offsets", points);
  xml += "</Verts>\n";
  if (lines > 0) {
    xml += "<Lines>\n" + arrays.declare<std::int64_t>("connectivity", 2 * lines);
    xml += arrays.declare<std::int64_t>("offsets", lines) + "</Lines>\n";
  }
  return xml + "</Piece>\n</PolyData>\n";
}

template <VtkElement E, Callable<std::size_t> ValueAt>
void write_vtk_array(AtomicFile& file, std::size_t count, const ValueAt& value_at) {
  file.write(little_endian_bytes<std::uint64_t>(count * sizeof(E)));
  encode_little_endian<E>(count, value_at, [&](std::string_view bytes) { file.write(bytes); });
}

/// VTK's points and vectors have three components.
template <Real T, Callable<std::size_t> PointAt>
void write_vtk_vectors(AtomicFile& file, std::size_t count, const PointAt& point_at) {
  write_vtk_array<T>(file, 3 * count, [&](std::size_t i) {
    if (i % 3 == 2) return T{0};
    const Point<T> point = point_at(i / 3);
    return i % 3 == 0 ? point.x : point.y;
  });
}

/// `line_ends` holds two particles for each straight line.
template <Real T>
void write_poly_data(const std::filesystem::path& path, const Cloud<T>& cloud,
                     Span<const Point<T>> velocity, Span<const T> vorticity,
                     Span<const Index> line_ends, Span<const NamedArray<T>> more = {}) {
  const std::size_t size = cloud.size(), lines = line_ends.size() / 2;
  AtomicFile file(path);
  file.write(vtp_structure<T>(size, lines, more));
  file.write("<AppendedData encoding=\"raw\">\n_");
  write_vtk_array<T>(file, size, [&](std::size_t i) { return cloud.gamma()[i]; });
  write_vtk_vectors<T>(file, size, [&](std::size_t i) { return velocity[i]; });
  write_vtk_array<T>(file, size, [&](std::size_t i) { return vorticity[i]; });
  for (const NamedArray<T>& array : more)
    write_vtk_array<T>(file, size, [&](std::size_t i) { return array.values[i]; });
  write_vtk_vectors<T>(file, size, [&](std::size_t i) { return cloud.position(i); });
  // Vertex i holds point i, and ends at i + 1.
  for (const std::size_t shift : {0U, 1U}) {
    write_vtk_array<std::int64_t>(
        file, size, [&](std::size_t i) { return static_cast<std::int64_t>(i + shift); });
  }
  if (lines > 0) {
    write_vtk_array<std::int64_t>(file, 2 * lines,
                                  [&](std::size_t k) { return std::int64_t{line_ends[k]}; });
    write_vtk_array<std::int64_t>(
        file, lines, [&](std::size_t k) { return static_cast<std::int64_t>(2 * k + 2); });
  }
  file.write("\n</AppendedData>\n</VTKFile>\n");
  file.commit();
}

/// Joins .vtp files into one data set. Their names are relative to the folder of `path`.
template <Real T>
VORTLET_COLD void write_pvtp(const std::filesystem::path& path, Span<const std::string> pieces,
                             Span<const NamedArray<T>> more = {}) {
  const auto declare = [](std::string_view name, std::size_t components) {
    return message("<PDataArray ", vtk_array_attributes<T>(name, components), "/>\n");
  };
  AtomicFile file(path);
  file.write(message(vtk_file_opening("PPolyData"), "<PPolyData GhostLevel=\"0\">\n",
                     "<PPointData Scalars=\"vorticity\" Vectors=\"velocity\">\n",
                     declare("circulation", 1), declare("velocity", 3), declare("vorticity", 1)));
  for (const NamedArray<T>& array : more) file.write(declare(array.name, 1));
  file.write(message("</PPointData>\n<PPoints>\n", declare("position", 3), "</PPoints>\n"));
  for (const std::string& piece : pieces) {
    file.write(message("<Piece Source=\"", escape_xml(piece), "\"/>\n"));
  }
  file.write("</PPolyData>\n</VTKFile>\n");
  file.commit();
}

#ifdef VORTLET_COMPILED
VORTLET_IN_FILES VORTLET_API void write_poly_data(const std::filesystem::path&,
                                                  const Cloud<double>&, Span<const Point<double>>,
                                                  Span<const double>, Span<const Index>,
                                                  Span<const NamedArray<double>>);
#endif

}  // namespace vortlet::detail
