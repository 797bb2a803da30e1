#pragma once

// How values pass between Python and C++. Arrays go by the buffer protocol and are copied, so the
// module does not depend on the version of NumPy, and no array outlives its memory.

#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/vortlet.hpp"

namespace bindings {

namespace py = pybind11;

/// It comes from a contiguous array of float64, and goes back as a bytearray.
struct Numbers {
  std::vector<double> values;
};

inline Numbers numbers_of(std::span<const double> values) {
  return {{values.begin(), values.end()}};
}

inline Numbers numbers_of(std::span<const vortlet::Point<>> points) {
  Numbers numbers;
  for (const auto [x, y] : points) numbers.values.insert(numbers.values.end(), {x, y});
  return numbers;
}

inline std::vector<vortlet::Point<>> points_of(const Numbers& numbers) {
  std::vector<vortlet::Point<>> points(numbers.values.size() / 2);
  for (std::size_t i = 0; i < points.size(); ++i)
    points[i] = {numbers.values[2 * i], numbers.values[2 * i + 1]};
  return points;
}

inline vortlet::Cloud<> cloud_of(const Numbers& positions, const Numbers& gamma) {
  const std::vector<vortlet::Point<>> points = points_of(positions);
  vortlet::detail::require_size("gamma", gamma.values.size(), points.size());
  vortlet::Cloud<> cloud;
  for (std::size_t i = 0; i < points.size(); ++i) cloud.add(points[i], gamma.values[i]);
  return cloud;
}

void add_bodies(py::module_& module);
void add_operators(py::module_& module);
void add_simulation(py::module_& module);

}  // namespace bindings

namespace pybind11::detail {

template <>
struct type_caster<bindings::Numbers> {
  PYBIND11_TYPE_CASTER(bindings::Numbers, const_name("Buffer"));

  bool load(handle source, bool /*convert*/) {
    if (!isinstance<buffer>(source)) return false;
    const buffer_info info = reinterpret_borrow<buffer>(source).request();
    if (info.format != "d" || PyBuffer_IsContiguous(info.view(), 'C') == 0) return false;
    const auto* const first = static_cast<const double*>(info.ptr);
    value.values.assign(first, first + info.size);
    return true;
  }

  static handle cast(const bindings::Numbers& numbers, return_value_policy /*policy*/,
                     handle /*parent*/) {
    const std::span<const std::byte> data = std::as_bytes(std::span(numbers.values));
    return PyByteArray_FromStringAndSize(reinterpret_cast<const char*>(data.data()),
                                         std::ssize(data));
  }
};

/// It comes from any pair of numbers, and goes back as a tuple.
template <>
struct type_caster<vortlet::Point<>> {
  PYBIND11_TYPE_CASTER(vortlet::Point<>, const_name("tuple[float, float]"));

  bool load(handle source, bool convert) {
    make_caster<std::array<double, 2>> pair;
    if (!pair.load(source, convert)) return false;
    const std::array<double, 2>& both = pair;
    value = {both[0], both[1]};
    return true;
  }

  static handle cast(vortlet::Point<> p, return_value_policy /*policy*/, handle /*parent*/) {
    return make_tuple(p.x, p.y).release();
  }
};

/// It comes from (u, v, spin).
template <>
struct type_caster<vortlet::Motion> {
  PYBIND11_TYPE_CASTER(vortlet::Motion, const_name("tuple[float, float, float]"));

  bool load(handle source, bool convert) {
    make_caster<std::array<double, 3>> triple;
    if (!triple.load(source, convert)) return false;
    const std::array<double, 3>& all = triple;
    value = {{all[0], all[1]}, all[2]};
    return true;
  }
};

}  // namespace pybind11::detail
