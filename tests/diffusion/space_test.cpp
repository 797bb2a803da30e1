// The search, the Laplacian and removal in three dimensions, with the paper's theorems.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <random>
#include <vector>

#include "support/catch.hpp"
#include "support/threads.hpp"
#include "vortlet/space.hpp"

namespace vortlet::test::space {

using Scalars = Cloud3<double, double>;
using Values = std::vector<double>;
using Operator = Laplacian<double, SpaceStencils>;
using detail::squared_length;

struct Corrected : SpaceStencils {
  static constexpr bool corrected = true;
};

constexpr Parameters all_diffuse{.spacing = 1, .undiffused_share = 0};

Point3<> between(Point3<> from, Point3<> to) {
  return {to.x - from.x, to.y - from.y, to.z - from.z};
}

/// A lattice about the origin, with each coordinate moved by up to `jitter` spacings.
Scalars block(std::array<int, 3> counts, double jitter, double spacing = 1) {
  std::mt19937 random(1);
  std::uniform_real_distribution<> shift(-1, 1);
  Scalars cloud;
  for (int n = 0; n < counts[0] * counts[1] * counts[2]; ++n) {
    const auto at = [&](int place, int count) {
      return spacing * (place % count - (count - 1) / 2.0 + jitter * shift(random));
    };
    cloud.add({at(n, counts[0]), at(n / counts[0], counts[1]),
               at(n / (counts[0] * counts[1]), counts[2])},
              1.5 + shift(random));
  }
  return cloud;
}

std::array<double, 10> monomials(Point3<> p) {
  return {1, p.x, p.y, p.z, p.x * p.x, p.y * p.y, p.z * p.z, p.x * p.y, p.x * p.z, p.y * p.z};
}

std::array<double, 10> moments(const auto& cloud, const auto& amounts) {
  std::array<double, 10> sums{};
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const auto powers = monomials(detail::positions_of(cloud)(i));
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += amounts[i] * powers[k];
  }
  return sums;
}

/// Checks the signs, the ring and the moment equations of the first `count` rows, and lemma 1.
template <class T>
void check_stencils(const Laplacian<T, SpaceStencils>& laplacian, const Cloud3<T, T>& cloud,
                    std::size_t count) {
  const Eigen::SparseMatrix<double, Eigen::RowMajor> f = laplacian.matrix().template cast<double>();
  const auto position = detail::positions_of(cloud);
  double worst = 0, least = 0, nearest = 9, farthest = 0, least_outflow = 99, most_outflow = 0;
  for (std::size_t i = 0; i < count; ++i) {
    std::array<double, 10> sums{0, 0, 0, 0, -2, -2, -2};
    for (decltype(f)::InnerIterator entry(f, static_cast<Eigen::Index>(i)); entry; ++entry) {
      const auto j = static_cast<std::size_t>(entry.col());
      const Point3<> r = between(position(i), position(j));
      for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += entry.value() * monomials(r)[k];
      if (j == i) {
        least_outflow = std::min(least_outflow, -entry.value());
        most_outflow = std::max(most_outflow, -entry.value());
        continue;
      }
      least = std::min(least, entry.value());
      nearest = std::min(nearest, squared_length(r));
      farthest = std::max(farthest, squared_length(r));
    }
    for (const double sum : sums) worst = std::max(worst, std::abs(sum));
  }
  CHECK(worst < (sizeof(T) == 4 ? 2e-6 : 1e-10));
  CHECK(least == 0);
  CHECK((nearest > 0.3599 && farthest < 9.001));
  CHECK((least_outflow > 5.999 / farthest && most_outflow < 6.001 / nearest));
}

TEST_CASE("the search in space finds what brute force finds, in dense and in sparse clouds") {
  Scalars cloud = block({7, 6, 5}, 0.7);
  for (const double away : {0.0, 1e9}) {
    for (std::size_t i = 0; i < cloud.size(); i += 3) cloud.z()[i] += away;
    for (std::size_t i = 0; i < cloud.size(); i += 7) cloud.y()[i] -= away;
    const NeighbourSearch<Space> search(cloud, {.spacing = 1});
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      std::vector<std::size_t> complete, small;
      for (std::size_t j = 0; j < cloud.size(); ++j) {
        const double distance =
            std::sqrt(squared_length(between(cloud.position(i), cloud.position(j))));
        if (distance >= 0.5 && distance <= 2) complete.push_back(j);
        if (distance >= 0.5 && distance <= 1.64) small.push_back(j);
      }
      REQUIRE(search.complete(i) == complete);
      REQUIRE(search.small(i) == small);
    }
  }
}

TEMPLATE_TEST_CASE("any cloud in space gets exact stencils that are not negative", "", float,
                   double) {
  const auto check = [](const Scalars& given, int copies = 1) {
    Cloud3<TestType, TestType> cloud;
    for (std::size_t i = 0; i < given.size() * static_cast<std::size_t>(copies); ++i)
      cloud.add(detail::narrow<TestType>(given.position(i % given.size())), 1);
    const std::size_t count = cloud.size();
    Laplacian<TestType, SpaceStencils> laplacian(all_diffuse);
    // The second update starts from the neighbours of the first.
    for (int update = 0; update < 2; ++update) {
      const LaplacianReport report = laplacian.update(cloud);
      CHECK(report.stencils.total() == count);
      CHECK(report.a_posteriori_bound >= report.a_priori_bound);
      check_stencils(laplacian, cloud, count);
      for (TestType& z : cloud.z()) z *= TestType{1.03F};
    }
  };
  for (const double jitter : {0.0, 1e-9, 1e-4, 0.25, 3.0}) {
    for (const std::array counts : {std::array{6, 6, 6}, {8, 8, 1}, {1, 1, 12}, {7, 2, 7}})
      check(block(counts, jitter));
  }
  check(block({1, 1, 1}, 0));
  check(block({4, 4, 4}, 0.2), 3);
  check(block({6, 6, 6}, 0.3, 0.4));
  check(block({4, 4, 4}, 0.1, 1.9));
}

TEST_CASE("theorem 1 in space: the operator is weakly consistent of order 1") {
  const auto wave = [](Point3<> p) { return std::sin(p.x + 2 * p.y - p.z + 0.3); };
  const auto worst_error = [&](double h) {
    Scalars cloud = block({6, 6, 6}, 0.5, h);
    Operator laplacian({.spacing = h, .undiffused_share = 0});
    laplacian.update(cloud);
    Values values(cloud.size()), found(cloud.size());
    for (std::size_t i = 0; i < cloud.size(); ++i) values[i] = wave(cloud.position(i));
    laplacian.apply_to_values(values, found);
    double worst = 0;
    for (std::size_t i = 0; i < 216; ++i)
      worst = std::max(worst, std::abs(found[i] + 6 * values[i]));
    return worst;
  };
  CHECK_THAT(worst_error(0.01) / worst_error(0.005), WithinAbs(2, 0.1));
}

TEST_CASE("theorem 2 in space: an Euler step has the l1 norm one up to the bound, and no further") {
  Scalars cloud = block({5, 5, 5}, 0.5);
  Operator laplacian(all_diffuse);
  const double bound = laplacian.update(cloud).a_posteriori_bound;
  const Eigen::MatrixXd f = laplacian.matrix();
  const auto norm = [&](double step) {
    return (Eigen::MatrixXd::Identity(f.rows(), f.cols()) + step * f)
        .cwiseAbs()
        .rowwise()
        .sum()
        .maxCoeff();
  };
  CHECK_THAT(norm(bound), WithinAbs(1, 1e-14));
  CHECK(norm(1.01 * bound) > 1.01);
}

TEMPLATE_TEST_CASE("theorem 3 in space: diffusion has the exact moments up to degree 2", "",
                   SpaceStencils, Corrected) {
  Scalars cloud = block({6, 5, 4}, 0.5);
  Laplacian<double, TestType> laplacian(all_diffuse);
  laplacian.update(cloud);
  Values rates(cloud.size());
  laplacian.apply(cloud, rates);
  const double total = moments(cloud, cloud.gamma())[0];
  // The correction passes amounts through inserted particles. Those have no stencils, so the
  // squares then grow more slowly.
  for (std::size_t k = 0; const double rate : moments(cloud, rates)) {
    const bool square = k >= 4 && k < 7;
    ++k;
    if (square && TestType::corrected) continue;
    CHECK_THAT(rate, WithinAbs(square ? 2 * total : 0, 1e-10));
  }
}

TEST_CASE("theorem 4 in space: reduction goes by the length of a strength, within its bound") {
  const Scalars places = block({7, 7, 7}, 0.3);
  Cloud3<> cloud, turned;
  Values lengths;
  for (std::size_t i = 0; i < places.size(); ++i) {
    const double length = std::exp(-squared_length(places.position(i)) / 3);
    lengths.push_back(length);
    cloud.add(places.position(i), {0, 0, -length});
    turned.add(places.position(i),
               i % 2 == 0 ? Point3<>{0.6 * length, -0.8 * length, 0} : Point3<>{0, length, 0});
  }
  std::sort(lengths.begin(), lengths.end());
  std::partial_sum(lengths.begin(), lengths.end(), lengths.begin());
  const auto diffusing = static_cast<std::size_t>(
      lengths.end() - std::upper_bound(lengths.begin(), lengths.end(), 0.01 * lengths.back()));
  for (const Cloud3<>& each : {cloud, turned})
    CHECK(Operator({.spacing = 1, .undiffused_share = 0.01}).plan(each).stencils.total() ==
          diffusing);
}

TEST_CASE("the heat kernel in space has second order, exact moments and one sign", "[slow]") {
  const auto gaussian = [](double squared, double width) {
    return std::exp(-squared / width) / std::pow(std::numbers::pi * width, 1.5);
  };
  const auto error_at = [&](double h) {
    constexpr double end = 0.02, smoothing = 0.0225;
    Scalars cloud;
    cloud.add({}, 1);
    Operator laplacian({.spacing = h});
    double exact_square = 0;
    const int steps = static_cast<int>(std::ceil(end / (0.09 * h * h)));  // The a-priori bound.
    const double step = end / steps;
    for (int taken = 0; taken < steps; ++taken) {
      // Heun's method is the mean of the start and the result of two Euler steps.
      Values start(cloud.gamma().begin(), cloud.gamma().end());
      for (int stage = 0; stage < 2; ++stage) {
        laplacian.update(cloud);
        Values rates(cloud.size()), squares(cloud.size()), diffuses(cloud.size());
        laplacian.apply(cloud, rates);
        for (std::size_t i = 0; i < cloud.size(); ++i) squares[i] = cloud.x()[i] * cloud.x()[i];
        laplacian.apply_to_values(squares, diffuses);
        for (std::size_t i = 0; i < cloud.size(); ++i) {
          exact_square += diffuses[i] > 1 ? step * cloud.gamma()[i] : 0;
          cloud.gamma()[i] += step * rates[i];
        }
      }
      start.resize(cloud.size());
      for (std::size_t i = 0; i < cloud.size(); ++i)
        cloud.gamma()[i] = (start[i] + cloud.gamma()[i]) / 2;
    }
    const std::array<double, 10> exact{1, 0, 0, 0, exact_square, exact_square, exact_square};
    for (std::size_t k = 0; const double sum : moments(cloud, cloud.gamma()))
      CHECK_THAT(sum, WithinAbs(exact[k++], 1e-13));
    CHECK_THAT(exact_square, WithinRel(2 * end, 1e-3));
    CHECK(*std::min_element(cloud.gamma().begin(), cloud.gamma().end()) >= 0);
    const Scalars probes = block({7, 7, 7}, 0, 0.13);
    double missed = 0, whole = 0;
    for (std::size_t k = 0; k < probes.size(); ++k) {
      const double known = gaussian(squared_length(probes.position(k)), smoothing + 4 * end);
      double found = 0;
      for (std::size_t i = 0; i < cloud.size(); ++i)
        found +=
            cloud.gamma()[i] *
            gaussian(squared_length(between(probes.position(k), cloud.position(i))), smoothing);
      missed += (found - known) * (found - known);
      whole += known * known;
    }
    return std::sqrt(missed / whole);
  };
  const double coarse = error_at(0.08), fine = error_at(0.04);
  CHECK(fine < 0.0105);
  CHECK(coarse / fine > 3.3);
}

TEST_CASE("the correction gives fourth order for isotropic errors in space") {
  Scalars cloud = block({9, 9, 9}, 0);
  Laplacian<double, Corrected> laplacian(all_diffuse);
  laplacian.update(cloud);
  Values values(cloud.size()), found(cloud.size());
  for (std::size_t i = 0; i < cloud.size(); ++i)
    values[i] = std::pow(squared_length(cloud.position(i)), 2);
  laplacian.apply_to_values(values, found);
  // Δ r⁴ = 20 r² vanishes at the centre, where the plain stencil gives 6.
  CHECK_THAT(found[364], WithinAbs(0, 1e-4));
}

TEST_CASE("every storage in space gives the same rates, on any number of threads") {
  const Scalars places = block({14, 13, 12}, 0.4);
  struct Record {
    double tag, x, y, z, a, b, c;
  };
  Cloud3<> cloud;
  std::vector<Record> records;
  Values x, y, z, a, b, c;
  std::vector<int> tags(places.size(), 7);
  Eigen::MatrixXd table(places.size(), 7);
  for (std::size_t i = 0; i < places.size(); ++i) {
    const auto [px, py, pz] = places.position(i);
    const double g = places.gamma()[i];
    cloud.add({px, py, pz}, {g, 2 * g, -g});
    records.push_back({7, px, py, pz, g, 2 * g, -g});
    table.row(static_cast<Eigen::Index>(i)) << px, py, pz, g, 2 * g, -g, 7;
    for (const auto& [column, value] :
         {std::pair(&x, px), {&y, py}, {&z, pz}, {&a, g}, {&b, 2 * g}, {&c, -g}})
      column->push_back(value);
  }
  const auto rates_of = [](auto&& particles) {
    Operator laplacian(all_diffuse);
    laplacian.update(particles);
    std::vector<Point3<>> rates(laplacian.size());
    laplacian.apply(particles, rates);
    return rates;
  };
  const std::vector<Point3<>> rates = on_threads(1, [&] { return rates_of(cloud); });
  CHECK(on_threads(3, [&] { return rates_of(Columns3(std::tie(x, y, z, a, b, c), tags)); }) ==
        rates);
  CHECK(rates_of(Records3(records, &Record::x, &Record::y, &Record::z, &Record::a, &Record::b,
                          &Record::c)) == rates);
  CHECK(rates_of(matrix3<3>(table)) == rates);
  CHECK((tags.size() == cloud.size() && tags.back() == 0 && records.back().x == cloud.x().back()));
  CHECK((table(0, 6) == 7 && table(table.rows() - 1, 6) == 0));

  for (Values* column : {&x, &y, &z, &b}) column->resize(places.size());
  Operator laplacian(all_diffuse);
  const Columns3 scalar(std::tie(x, y, z, b));
  laplacian.update(scalar);
  Values one(b.size());
  laplacian.apply(scalar, one);
  CHECK_THAT(one[100], WithinRel(rates[100].y, 1e-9));
}

TEST_CASE("removal in space keeps the moments up to degree 2, of numbers and of vectors") {
  Scalars cloud = block({7, 7, 7}, 0.6, 0.8);
  Cloud3<> vectors;
  for (std::size_t i = 0; i < cloud.size(); ++i)
    vectors.add(cloud.position(i), {cloud.gamma()[i], cloud.x()[i], 1});
  const auto second_components = [&] {
    Values values;
    for (const Point3<> strength : vectors.gamma()) values.push_back(strength.y);
    return moments(vectors, values);
  };
  const auto before = moments(cloud, cloud.gamma()), vectors_before = second_components();
  Removal<double, SpaceStencils> removal(all_diffuse);
  CHECK(removal.apply(cloud) > 20);
  CHECK(removal.apply(vectors) > 20);
  CHECK(*std::min_element(cloud.gamma().begin(), cloud.gamma().end()) > 0);
  for (std::size_t k = 0; k < before.size(); ++k) {
    CHECK_THAT(moments(cloud, cloud.gamma())[k], WithinAbs(before[k], 1e-11));
    CHECK_THAT(second_components()[k], WithinAbs(vectors_before[k], 1e-11));
  }

  // A flat cloud has no moments across it to keep, and copies merge into one.
  Scalars flat = block({6, 6, 1}, 0);
  flat.add({0.6, 0.6, 0}, 0.01);
  flat.add(flat.position(0), 0.1);
  const auto flat_before = moments(flat, flat.gamma());
  CHECK(removal.apply(flat) == 2);
  for (std::size_t k = 0; k < before.size(); ++k)
    CHECK_THAT(moments(flat, flat.gamma())[k], WithinAbs(flat_before[k], 1e-12));
}

TEST_CASE("the operators in space refuse bad input, and leave the particles alone") {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  Operator laplacian(all_diffuse);
  for (const auto& [position, strength] :
       {std::pair(Point3<>{0, 0, nan}, Point3<>{1, 0, 0}), {{}, {0, nan, 0}}, {{0, 0, 1e14}, {}}}) {
    Cloud3<> cloud;
    cloud.add({1, 1, 1}, {1, 1, 1});
    cloud.add(position, strength);
    CHECK_THROWS_WITH(laplacian.update(cloud), Contains("particle 1") && Contains("z = "));
    CHECK_THROWS_AS((Removal<double, SpaceStencils>(all_diffuse).apply(cloud)), ParticleError);
    CHECK_THROWS_AS(NeighbourSearch<Space>(cloud, all_diffuse), ParticleError);
    CHECK(cloud.size() == 2);
  }
  CHECK_THROWS_WITH(Operator({.spacing = 1, .period = Point<>{9, 9}}), Contains("unbounded"));
  CHECK_THROWS_WITH(laplacian.plan(block({30, 30, 30}, 0.3, 1e-3)), Contains("crowded"));
  CHECK_THROWS_AS(Operator({.spacing = 1, .max_particles = 30}).plan(block({3, 3, 3}, 0)),
                  RunError);
}

}  // namespace vortlet::test::space
