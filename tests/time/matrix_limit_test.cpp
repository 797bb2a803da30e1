#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "vortlet/diffusion/detail/sparse_export.hpp"
#include "vortlet/diffusion/detail/stencil_operator.hpp"

namespace vortlet::test {

TEMPLATE_TEST_CASE("a matrix is refused exactly when its indices cannot count its entries", "",
                   std::false_type, std::true_type) {
  constexpr bool corrected = TestType::value;
  const Cloud<> cloud = lattice_cloud(12, 0.1, 0, 0.2);
  detail::StencilOperator<1, Plane, detail::Solo, detail::NoWalls> stencils(
      detail::resolve<double, DefaultStencils>({.spacing = 0.1}, detail::Solo{}),
      {.ring = detail::paper_ring}, {});
  stencils.build({}, std::vector<std::uint8_t>(cloud.size(), 1), detail::positions_of(cloud));
  const auto assembled = [&](std::size_t limit) {
    detail::RowMatrix matrix;
    detail::assemble(stencils.rows(corrected), 1, -0.01, matrix, limit);
    return matrix;
  };
  const detail::RowMatrix matrix = assembled(detail::most_matrix_entries);
  const auto entries = static_cast<std::size_t>(matrix.nonZeros());
  CHECK((assembled(entries) - matrix).norm() == 0);
  CHECK_THROWS_MATCHES(assembled(entries - 1), RunError,
                       MessageContains(detail::message("needs ", entries, " entries")));
  CHECK_THROWS_MATCHES(assembled(stencils.size() - 1), RunError,
                       MessageContains("explicit integrator"));
}

}  // namespace vortlet::test
