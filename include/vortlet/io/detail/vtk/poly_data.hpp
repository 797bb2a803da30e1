#pragma once

// The layout of .vtp and .pvtp files.

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

#include "vortlet/core/detail/checks.hpp"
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
std::string vtk_array_attributes(std::string_view name, std::size_t components) {
  return message("type=\"", Real<E> ? "Float" : "Int", 8 * sizeof(E), "\" Name=\"", name,
                 "\" NumberOfComponents=\"", components, "\"");
}

/// Declares arrays in the order in which their bytes will be appended.
class VtkArrayList {
 public:
  explicit VtkArrayList(std::size_t points) : points_(points) {}

  template <VtkElement E>
  std::string declare(std::string_view name, std::size_t components) {
    const std::size_t offset = end_;
    end_ += sizeof(std::uint64_t) + points_ * components * sizeof(E);
    return message("<DataArray ", vtk_array_attributes<E>(name, components),
                   " format=\"appended\" offset=\"", offset, "\"/>\n");
  }

 private:
  std::size_t points_;
  std::size_t end_ = 0;
};

template <Real T>
std::string vtp_structure(std::size_t points) {
  VtkArrayList arrays(points);
  std::string xml = vtk_file_opening("PolyData");
  xml += message("<PolyData>\n<Piece NumberOfPoints=\"", points, "\" NumberOfVerts=\"", points,
                 "\">\n<PointData Scalars=\"vorticity\" Vectors=\"velocity\">\n");
  xml += arrays.declare<T>("circulation", 1);
  xml += arrays.declare<T>("velocity", 3);
  xml += arrays.declare<T>("vorticity", 1);
  xml += "</PointData>\n<Points>\n";
  xml += arrays.declare<T>("position", 3);
  xml += "</Points>\n<Verts>\n";
  xml += arrays.declare<std::int64_t>("connectivity", 1);
  xml += arrays.declare<std::int64_t>("offsets", 1);
  return xml + "</Verts>\n</Piece>\n</PolyData>\n";
}

template <VtkElement E, std::invocable<std::size_t> ValueAt>
void write_vtk_array(AtomicFile& file, std::size_t count, const ValueAt& value_at) {
  file.write(little_endian_bytes<std::uint64_t>(count * sizeof(E)));
  encode_little_endian<E>(count, value_at, [&](std::string_view bytes) { file.write(bytes); });
}

/// VTK's points and vectors have three components.
template <Real T, std::invocable<std::size_t> PointAt>
void write_vtk_vectors(AtomicFile& file, std::size_t count, const PointAt& point_at) {
  write_vtk_array<T>(file, 3 * count, [&](std::size_t i) {
    if (i % 3 == 2) return T{0};
    const Point<T> point = point_at(i / 3);
    return i % 3 == 0 ? point.x : point.y;
  });
}

/// Joins .vtp files into one data set. Their names are relative to the folder of `path`.
template <Real T>
void write_pvtp(const std::filesystem::path& path, std::span<const std::string> pieces) {
  const auto declare = [](std::string_view name, std::size_t components) {
    return message("<PDataArray ", vtk_array_attributes<T>(name, components), "/>\n");
  };
  AtomicFile file(path);
  file.write(message(vtk_file_opening("PPolyData"), "<PPolyData GhostLevel=\"0\">\n",
                     "<PPointData Scalars=\"vorticity\" Vectors=\"velocity\">\n",
                     declare("circulation", 1), declare("velocity", 3), declare("vorticity", 1),
                     "</PPointData>\n<PPoints>\n", declare("position", 3), "</PPoints>\n"));
  for (const std::string& piece : pieces) {
    file.write(message("<Piece Source=\"", escape_xml(piece), "\"/>\n"));
  }
  file.write("</PPolyData>\n</VTKFile>\n");
  file.commit();
}

}  // namespace vortlet::detail
