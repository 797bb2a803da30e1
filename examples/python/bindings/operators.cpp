// The operators of ../src/vortlet/operators.py. Positions come as rows of coordinates. A strength
// is one number, which in space may be the length of a vector: Python applies F to each component.

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "guarded.hpp"

namespace bindings {
namespace {

template <vortlet::StencilScheme Scheme>
struct Corrected : Scheme {
  static constexpr bool corrected = true;
};

template <vortlet::DomainPolicy Domain>
auto particles_in(const Numbers& positions, const Numbers& gamma) {
  if constexpr (std::same_as<Domain, vortlet::Space>) {
    const std::vector<double>& p = positions.values;
    vortlet::detail::require_size("gamma", gamma.values.size(), p.size() / 3);
    vortlet::Cloud3<double, double> cloud;
    for (std::size_t i = 0; i < gamma.values.size(); ++i)
      cloud.add({p[3 * i], p[3 * i + 1], p[3 * i + 2]}, gamma.values[i]);
    return cloud;
  } else {
    return cloud_of(positions, gamma);
  }
}

Numbers numbers_in_space(std::span<const vortlet::Point3<>> points) {
  Numbers numbers;
  for (const auto [x, y, z] : points) numbers.values.insert(numbers.values.end(), {x, y, z});
  return numbers;
}

template <vortlet::detail::Class Operator>
py::class_<Guarded<Operator>> add_operator(py::module_& module, const std::string& name) {
  return py::class_<Guarded<Operator>>(module, name.c_str())
      .def(py::init([](const vortlet::Parameters& parameters) {
        return std::make_unique<Guarded<Operator>>(std::make_unique<Operator>(parameters));
      }));
}

template <vortlet::StencilScheme Scheme>
void add_laplacian(py::module_& module, const std::string& suffix) {
  using Domain = typename Scheme::Domain;
  using Laplacian = vortlet::Laplacian<double, Scheme>;
  add_operator<Laplacian>(module, "Laplacian" + suffix)
      .def("plan", guarded([](Laplacian& own, const Numbers& positions, const Numbers& gamma,
                              const std::optional<Numbers>& field) {
             const auto cloud = particles_in<Domain>(positions, gamma);
             const double bound =
                 (field ? own.plan(cloud, field->values) : own.plan(cloud)).a_posteriori_bound;
             if constexpr (std::same_as<Domain, vortlet::Space>) {
               return std::tuple(numbers_in_space(own.new_particles()), bound);
             } else {
               return std::tuple(numbers_of(own.new_particles()), bound);
             }
           }))
      .def("apply", guarded([](Laplacian& own, const Numbers& amounts) {
             Numbers rates = amounts;
             own.apply(amounts.values, rates.values);
             return rates;
           }))
      .def("apply_varying",
           guarded([](Laplacian& own, const Numbers& amounts, const Numbers& diffusivities) {
             Numbers rates = amounts;
             const double step = own.apply(amounts.values, diffusivities.values, rates.values);
             return std::tuple(rates, step);
           }))
      .def("apply_to_values", guarded([](Laplacian& own, const Numbers& values) {
             Numbers laplacians = values;
             own.apply_to_values(values.values, laplacians.values);
             return laplacians;
           }));
}

/// Its call returns the new index of each particle or -1, and then the amounts once they are handed
/// over.
template <vortlet::StencilScheme Scheme>
void add_removal(py::module_& module, const std::string& suffix) {
  using Removal = vortlet::Removal<double, Scheme>;
  add_operator<Removal>(module, "Removal" + suffix)
      .def("apply", guarded([](Removal& own, const Numbers& positions, const Numbers& gamma,
                               const std::optional<Numbers>& field, std::vector<Numbers> amounts) {
             const auto cloud = particles_in<typename Scheme::Domain>(positions, gamma);
             static_cast<void>(field ? own.plan(cloud, field->values) : own.plan(cloud));
             Numbers indices;
             for (std::size_t i = 0; i < cloud.size(); ++i) {
               const std::optional<std::size_t> index = own.new_index(i);
               indices.values.push_back(index ? static_cast<double>(*index) : -1);
             }
             for (Numbers& each : amounts) own.redistribute(each.values);
             return std::tuple(indices, amounts);
           }));
}

template <vortlet::StencilScheme Scheme>
void add_dimension(py::module_& module, const std::string& dimension) {
  add_laplacian<Scheme>(module, dimension);
  add_laplacian<Corrected<Scheme>>(module, dimension + "Corrected");
  add_removal<Scheme>(module, dimension);
  add_removal<Corrected<Scheme>>(module, dimension + "Corrected");
  using Search = vortlet::NeighbourSearch<typename Scheme::Domain>;
  py::class_<Guarded<Search>>(module, ("Search" + dimension).c_str())
      .def(py::init([](const Numbers& positions, const Numbers& gamma,
                       const vortlet::Parameters& parameters) {
        return std::make_unique<Guarded<Search>>(std::make_unique<Search>(
            particles_in<typename Scheme::Domain>(positions, gamma), parameters));
      }))
      .def("complete", guarded([](Search& own, std::size_t i) { return own.complete(i); }))
      .def("small", guarded([](Search& own, std::size_t i) { return own.small(i); }));
}

auto regrid(const vortlet::Parameters& parameters, const Numbers& positions, const Numbers& gamma,
            std::optional<Numbers> field) {
  const py::gil_scoped_release released;
  vortlet::Cloud<> cloud = cloud_of(positions, gamma);
  vortlet::Regridding<double> regridding(parameters);
  if (field) {
    regridding.apply(cloud, field->values);
  } else {
    regridding.apply(cloud);
  }
  return std::tuple(numbers_of(cloud.x()), numbers_of(cloud.y()), numbers_of(cloud.gamma()), field);
}

auto biot_savart(const Numbers& positions, const Numbers& gamma, const Numbers& x, const Numbers& y,
                 double core_radius, double tolerance) {
  const py::gil_scoped_release released;
  Numbers u = x, v = x;
  vortlet::Fmm<>({.core_radius = core_radius, .tolerance = tolerance})
      .evaluate(cloud_of(positions, gamma), x.values, y.values, u.values, v.values);
  return std::tuple(u, v);
}

}  // namespace

void add_operators(py::module_& module) {
  add_dimension<vortlet::DefaultStencils>(module, "2");
  add_dimension<vortlet::SpaceStencils>(module, "3");
  module.def("regrid", &regrid);
  module.def("biot_savart", &biot_savart);
}

}  // namespace bindings
