#include <cmath>
#include <map>
#include <string>

#include "support/stencils.hpp"
#include "support/threads.hpp"

namespace vortlet::test {
namespace {

struct CompleteOnly : DefaultStencils {
  static constexpr bool small_neighbourhoods = false;
};

void shear(Cloud<>& cloud, double amount) {
  for (std::size_t i = 0; i < cloud.size(); ++i) cloud.x()[i] += amount * cloud.y()[i];
}

}  // namespace

TEMPLATE_TEST_CASE("every stencil is non-negative and meets its moment equations", "",
                   StencilsOf<1>, StencilsOf<2>, PaperStencils<1>, PaperStencils<2>, CompleteOnly) {
  const double h = 0.03;
  const std::map<std::string, Cloud<>> clouds{
      {"random", random_cloud(900, 30 * h, 1)},
      {"sparse", random_cloud(200, 60 * h, 2)},
      {"dense", random_cloud(900, 6 * h, 3)},
      {"square", lattice_cloud(20, h)},
      {"square at the outer radius", lattice_cloud(10, 2 * h)},
      {"square at the inner radius", lattice_cloud(20, h / 2)},
      {"hexagonal", hexagonal_cloud(20, h)},
      {"sheared", transformed(lattice_cloud(25, h, 2.37, 0.1), {2.5, 0.4})},
      {"line", transformed(lattice_cloud(8, h, 8), {1, 0})},
      {"single", cloud_of({{0, 0, 1}})},
      {"two far apart", cloud_of({{0, 0, 1}, {1e3 * h, 0, -1}})}};
  for (const auto& entry : clouds) {
    INFO(entry.first);
    const Cloud<>& given = entry.second;
    Cloud<> cloud = given;
    Laplacian<double, TestType> laplacian(unreduced(h));
    const LaplacianReport report = laplacian.update(cloud);
    CHECK(report.stencils.total() == given.size());
    CHECK(report.inserted == cloud.size() - given.size());
    CHECK(report.stencils.crowded == 0);
    CHECK(least_distance(cloud, given.size()) >= 0.499999 * h);

    const StencilSurvey found = survey(laplacian, cloud, h);
    CHECK(found.worst_moment < 1e-10);
    CHECK(found.least_weight >= 0);
    CHECK(found.nearest >= 0.499999);
    CHECK(found.farthest <= (report.stencils.widened > 0 ? 3.00001 : 2.00001));
    CHECK_THAT(report.a_posteriori_bound, WithinRel(h * h / found.greatest_outflow, 1e-12));

    CHECK(strength_of(cloud) == strength_of(given));
    cloud.resize(given.size());
    CHECK(cloud == given);
  }
}

TEMPLATE_TEST_CASE_SIG("stencils and insertion work across the seam", "", ((int Order), Order), 1,
                       2) {
  const Point<> period{9.3, 21};
  Cloud<> cloud = random_cloud(120, 50, 4);
  Parameters parameters = unreduced(1);
  parameters.period = period;
  Laplacian<double, StencilsOf<Order, Periodic>> laplacian(parameters);
  CHECK(laplacian.update(cloud).inserted > 0);
  CHECK(survey(laplacian, cloud, 1, period).worst_moment < 1e-10);
  CHECK(least_distance(cloud, 120, period) >= 0.499999);
  for (const Point<> p : laplacian.new_particles())
    CHECK((std::abs(p.x) <= period.x / 2 && std::abs(p.y) <= period.y / 2));
}

TEST_CASE("stencils in float meet their equations at the stored positions") {
  Cloud<float> cloud = transformed<float>(random_cloud(400, 25, 5), {1, 1}, {3000, 0});
  Laplacian<float> laplacian(unreduced(1));
  laplacian.update(cloud);
  CHECK(survey(laplacian, cloud, 1).worst_moment < 2e-6);
}

TEST_CASE("the paper's insertion surrounds a lone particle at 1.5 h") {
  Cloud<> cloud = cloud_of({{1, 2, 1}});
  Laplacian<double, PaperStencils<1>>(unreduced(0.1)).update(cloud);
  REQUIRE(cloud.size() == 9);
  for (std::size_t k = 1; k < 9; ++k) {
    const double angle = static_cast<double>(k - 1) * pi / 4;
    CHECK(distance(cloud.position(k), {1 + 0.15 * std::cos(angle), 2 + 0.15 * std::sin(angle)}) <
          1e-15);
  }
}

TEST_CASE("a square lattice gets the five-point stencil") {
  Cloud<> cloud = lattice_cloud(9, 0.5);
  Laplacian<> laplacian(unreduced(0.5));
  laplacian.update(cloud);
  const auto matrix = laplacian.matrix();
  CHECK_THAT(matrix.coeff(40, 40), WithinAbs(-16, 1e-12));
  for (const int j : {31, 39, 41, 49}) CHECK_THAT(matrix.coeff(40, j), WithinAbs(4, 1e-12));
}

TEST_CASE("the ladder ends in a stencil where no site has room") {
  // A circle just outside the ring, a blob inside it, and nothing between.
  Cloud<> cloud = cloud_of({{0, 0, 1}});
  const bool with_circle = GENERATE(true, false);
  for (int k = 0; k < 40; ++k) {
    const double radius = with_circle ? 2.1 : 1.6;
    cloud.add({radius * std::cos(k * pi / 20), radius * std::sin(k * pi / 20)}, 0);
  }
  Parameters parameters = unreduced(1);
  parameters.inner_radius = 1.8;
  Laplacian<> laplacian(parameters);
  const StencilCounts counts = laplacian.update(cloud).stencils;
  CHECK(counts.widened == (with_circle ? 1 : 0));
  CHECK(counts.crowded == (with_circle ? 0 : 1));
  CHECK(survey(laplacian, cloud, 1).worst_moment < 1e-10);
}

TEMPLATE_TEST_CASE_SIG("kept supports stay valid and nearly as good as fresh ones", "",
                       ((int Order), Order), 1, 2) {
  Cloud<> cloud = lattice_cloud(25, 1, 0, 0.3);
  Laplacian<double, StencilsOf<Order>> warm(unreduced(1));
  warm.update(cloud);
  StencilCounts counts;
  for (int step = 0; step < 40; ++step) {
    shear(cloud, 0.02);
    counts += warm.update(cloud).stencils;
  }
  CHECK(counts.kept > counts.total() * 3 / 4);
  const StencilSurvey kept = survey(warm, cloud, 1);
  CHECK(kept.worst_moment < 1e-10);
  CHECK(kept.least_weight >= 0);
  CHECK(kept.nearest >= 0.499999);
  Laplacian<double, StencilsOf<Order>> cold(unreduced(1));
  cold.update(cloud);
  CHECK(kept.mean_fourth_moment < 1.1 * survey(cold, cloud, 1).mean_fourth_moment);
}

TEST_CASE("a Laplacian may be given an altogether different cloud") {
  Laplacian<> laplacian(unreduced(1));
  for (const std::size_t size : {500U, 30U, 0U, 800U}) {
    Cloud<> cloud = random_cloud(size, 20, static_cast<unsigned>(size));
    CHECK(laplacian.update(cloud).stencils.total() == size);
    CHECK(survey(laplacian, cloud, 1).worst_moment < 1e-10);
  }
}

TEST_CASE("insertion and rates have the same bits on any number of threads") {
  const auto run = [] {
    Cloud<> cloud = random_cloud(30'000, 170, 6);
    Laplacian<> laplacian({.spacing = 1});
    laplacian.update(cloud);
    shear(cloud, 0.05);
    laplacian.update(cloud);
    return std::pair(cloud, rates_of(laplacian, cloud));
  };
  const auto serial = on_threads(1, run);
  for (const int threads : {2, 7}) CHECK((on_threads(threads, run) == serial));
}

}  // namespace vortlet::test
