#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "support/graded.hpp"
#include "support/outlines.hpp"
#include "support/schemes.hpp"
#include "support/stencils.hpp"
#include "support/velocities.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/mpi/mpi.hpp"
#include "vortlet/regridding/regridding.hpp"

namespace vortlet::test {
namespace {

using mpi::Communicator;
using mpi::Distributed;

struct FailingVelocity {
  bool fails;

  void evaluate(const Cloud<>& sources, std::span<const double> x, std::span<const double> y,
                std::span<double> u, std::span<double> v) const {
    if (fails) throw std::domain_error("my velocity");
    NoConvection().evaluate(sources, x, y, u, v);
  }
};

struct WithFailingVelocity : Distributed<> {
  using Velocity = FailingVelocity;
};

/// Slanted strips, so that the ranks' boxes overlap.
bool is_mine(Point<> p, const Communicator& team) {
  return std::clamp(static_cast<int>((p.x + 0.2 * p.y + 1) / 2 * team.size()), 0,
                    team.size() - 1) == team.rank();
}

Cloud<> my_part(const Cloud<>& whole, const Communicator& team) {
  Cloud<> part;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    if (is_mine(whole.position(i), team)) part.add(whole.position(i), whole.gamma()[i]);
  }
  return part;
}

/// All parts on every rank, in the order of the ranks.
Cloud<> gathered(const Cloud<>& part, const Communicator& team) {
  detail::Mail<detail::Packed<double>> mail(team);
  std::ranges::fill(mail.out, detail::packed(part));
  mail.exchange(team);
  Cloud<> whole;
  for (const auto& parcel : mail.in) {
    for (const auto& particle : parcel) whole.add(particle.position, particle.gamma);
  }
  return whole;
}

template <SimulationScheme Scheme>
Parameters in_domain(Parameters parameters) {
  if (std::same_as<typename Scheme::Domain, Periodic>) parameters.period = {2, 2};
  return parameters;
}

Cloud<> two_vortices() {
  return joined(gaussian_vortex(0.05, 0.15, 1, {0.5, 0}),
                gaussian_vortex(0.05, 0.15, -0.5, {-0.4, 0.6}));
}

}  // namespace

TEMPLATE_TEST_CASE(
    "across ranks, insertion leaves no duplicate and no hole, and the Laplacian is the serial one",
    "", DefaultScheme, PaperScheme, AccurateScheme, InBox) {
  const Communicator team;
  const Parameters parameters = in_domain<TestType>({.spacing = 0.05, .undiffused_share = 0.01});
  const Cloud<> given = random_cloud(1000, 2, 1, -1);
  Cloud<> part = my_part(given, team);
  Laplacian<double, Distributed<TestType>> first(parameters, team);
  const std::size_t diffused = first.update(part).stencils.total();

  Cloud<> inserted;
  Access<Cloud<>>::append(inserted, first.new_particles());
  const Cloud<> whole = joined(given, gathered(inserted, team));
  CHECK(whole.size() > given.size());
  CHECK(least_distance(whole, given.size(), parameters.period.value_or(Point<>{})) >=
        0.05 * 0.4999);

  Cloud<> serial_cloud = gathered(part, team);
  Laplacian<double, TestType> serial(parameters);
  const LaplacianReport expected = serial.update(serial_cloud);
  CHECK(expected.inserted == 0);
  CHECK(detail::team_sum(team, static_cast<double>(diffused)) ==
        static_cast<double>(expected.stencils.total()));

  Laplacian<double, Distributed<TestType>> second(parameters, team);
  CHECK_THAT(second.update(part).a_posteriori_bound, WithinRel(expected.a_posteriori_bound, 1e-6));
  for (const bool transposed : {true, false}) {
    Cloud<> found = part;
    std::vector<double> exact(serial_cloud.size());
    transposed ? second.apply(part, found.gamma())
               : second.apply_to_values(part.gamma(), found.gamma());
    transposed ? serial.apply(serial_cloud, exact)
               : serial.apply_to_values(serial_cloud.gamma(), exact);
    found = gathered(found, team);
    double worst = 0;
    for (std::size_t i = 0; i < std::min(exact.size(), found.size()); ++i)
      worst = std::max(worst, std::abs(found.gamma()[i] - exact[i]));
    CHECK(worst * 0.05 * 0.05 < 1e-11);
  }
}

TEST_CASE("removal across ranks keeps the moments and removes as much as on one") {
  const Communicator team;
  Cloud<> serial = random_cloud(1500, 2, 2);
  const Invariants before = invariants(serial);
  Cloud<> part = my_part(serial, team);
  Removal<double, Distributed<>>({.spacing = 0.1}, team).apply(part);
  Removal<double, DefaultScheme>({.spacing = 0.1}).apply(serial);
  const Cloud<> whole = gathered(part, team);
  CHECK_THAT(invariants(whole).circulation, WithinRel(before.circulation, 1e-14));
  CHECK(distance(invariants(whole).linear_momentum, before.linear_momentum) < 1e-11);
  CHECK_THAT(invariants(whole).angular_momentum, WithinRel(before.angular_momentum, 1e-14));
  CHECK_THAT(static_cast<double>(whole.size()),
             WithinRel(static_cast<double>(serial.size()), 0.05));
}

TEMPLATE_TEST_CASE("regridding across ranks gives each node once, with the serial amounts", "",
                   DefaultScheme, InBox) {
  const Communicator team;
  const Parameters parameters = in_domain<TestType>({.spacing = 0.03, .undiffused_share = 0});
  Cloud<> serial = random_cloud(3000, 2, 5, -1);
  Cloud<> part = my_part(serial, team);
  std::vector<double> twice;
  for (const double gamma : part.gamma()) twice.push_back(2 * gamma);
  Regridding<double, Distributed<TestType>>(parameters, team).apply(part, twice);
  Regridding<double, TestType>(parameters).apply(serial);
  for (std::size_t i = 0; i < part.size(); ++i) REQUIRE(twice[i] == 2 * part.gamma()[i]);

  std::map<std::pair<double, double>, double> nodes;
  const Cloud<> whole = gathered(part, team);
  for (std::size_t i = 0; i < whole.size(); ++i)
    REQUIRE(nodes.emplace(std::pair(whole.x()[i], whole.y()[i]), whole.gamma()[i]).second);
  double worst = 0;
  for (std::size_t i = 0; i < serial.size(); ++i)
    worst = std::max(worst, std::abs(nodes[{serial.x()[i], serial.y()[i]}] - serial.gamma()[i]));
  CHECK(worst < 1e-13);
}

TEST_CASE("the distributed FMM meets its tolerance and sends only a part of the cloud") {
  const Communicator team;
  const Cloud<> whole = random_cloud(20'000, 2, 3, -1);
  const Cloud<> part = my_part(whole, team);
  const Cloud<> probes = team.rank() == 0 ? random_cloud(30, 3, 4) : Cloud<>{};
  for (const Period period : {Period{}, Period{{2, 2}}}) {
    for (const double tolerance : {1e-4, 1e-9}) {
      detail::DistributedFmm<Gaussian<6>> fmm(
          {.core_radius = 0.01, .tolerance = tolerance, .period = period}, team);
      const Fmm<Gaussian<6>> serial({.core_radius = 0.01, .tolerance = 1e-13, .period = period});
      const std::size_t bytes = team.traffic().bytes;
      CHECK(relative_error(evaluated(fmm, part, part), evaluated(Fmm(serial), whole, part)) <
            tolerance);
      if (tolerance == 1e-4 && !period) CHECK(team.traffic().bytes - bytes < 24 * whole.size() / 2);
      const Velocities at_probes = evaluated(fmm, part, probes);
      if (team.rank() == 0)
        CHECK(relative_error(at_probes, evaluated(Fmm(serial), whole, probes)) < tolerance);
    }
  }
}

TEMPLATE_TEST_CASE("a run across ranks gives the serial flow, in balance", "", DefaultScheme,
                   PaperScheme, AccurateScheme, InBox, RegriddedScheme) {
  const Communicator team;
  const Parameters parameters = in_domain<TestType>({.spacing = 0.05, .viscosity = 0.01});
  const double end = std::same_as<TestType, PaperScheme> ? 0.02 : 0.4;
  Simulation<double, Distributed<TestType>> simulation(
      team.rank() == 0 ? two_vortices() : Cloud<>{}, parameters, {.team = team});
  Simulation<double, TestType> serial(two_vortices(), parameters);
  const std::vector<Point<>> probe{{0.5, 0.1 * team.rank()}};
  simulation.add_tracers(probe);
  serial.add_tracers(probe);
  CHECK_THAT(simulation.vorticity_at(probe)[0], WithinAbs(serial.vorticity_at(probe)[0], 1e-10));
  simulation.advance_to(end);
  serial.advance_to(end);
  CHECK_THAT(simulation.invariants().circulation,
             WithinRel(invariants(two_vortices()).circulation, 1e-13));
  const Cloud<> whole = gathered(simulation.cloud(), team);
  const auto smoothed = [&](const Cloud<>& cloud) {
    return evaluated(Fmm<>({.core_radius = 0.15, .period = parameters.period}), cloud,
                     lattice_cloud(10, 0.2));
  };
  CHECK(relative_error(smoothed(whole), smoothed(serial.cloud())) < 1e-3);
  CHECK(distance(simulation.tracers().position(0), serial.tracers().position(0)) < 5e-3);
  CHECK(static_cast<double>(simulation.cloud().size()) <
        1.25 * static_cast<double>(whole.size()) / team.size());
}

TEST_CASE("a spacing that varies gives the serial Laplacian and the serial blobs") {
  const Communicator team;
  const Cloud<> whole = widening_cloud();
  Cloud<> part = my_part(whole, team);
  const std::size_t given = part.size();
  Laplacian<double, Distributed<Graded<DefaultScheme>>> laplacian(
      {.spacing = finest_spacing, .undiffused_share = 0}, widening_spacing, team);
  const auto inserted = static_cast<double>(laplacian.update(part).inserted);
  std::vector<double> values, result(part.size());
  for (const auto [x, y] : points_of(part)) values.push_back(x * x + x * y);
  laplacian.apply_to_values(values, result);
  for (std::size_t i = 0; i < given; ++i) REQUIRE_THAT(result[i], WithinAbs(2, 1e-7));
  CHECK(detail::team_sum(team, inserted) < 0.1 * static_cast<double>(whole.size()));

  detail::DistributedFmm<detail::Varying<Gaussian<6>>> fmm(
      {.core_radius = 2 * finest_spacing, .tolerance = 1e-8}, team);
  const detail::GivenGrading grading(finest_spacing, widening_spacing);
  Cloud<> velocities = whole;
  const detail::Targets<double> targets{whole.x(), whole.y(), velocities.x(), velocities.y()};
  fmm.sum(my_part(whole, team), {&targets, 1}, &grading);
  CHECK(relative_error(points_of(velocities), widening_sum(whole, 100)) < 1e-8);
}

TEST_CASE("a strip has the serial velocity and energy") {
  const Communicator team;
  const Parameters parameters{.spacing = 0.05, .period = {{2, no_period}}};
  const Cloud<> whole = transformed(two_vortices(), {1, 3}, {0, 50});
  const Simulation<double, Distributed<InBox>> spread(my_part(whole, team), parameters,
                                                      {.team = team});
  const Simulation<double, InBox> serial(whole, parameters);
  const std::vector<Point<>> probes{{0.3, 50.0 + team.rank()}, {0, -9}};
  CHECK(relative_error(spread.velocity_at(probes), serial.velocity_at(probes)) < 1e-4);
  CHECK_THAT(spread.energetics().energy, WithinRel(serial.energetics().energy, 1e-5));
}

TEST_CASE("a run may start from one particle or none, on a communicator of the user's") {
  const Communicator world;
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world.rank() / 3, 0, &half);
  const Communicator team(half);
  MPI_Comm_free(&half);
  const double viscosity = world.rank() < 3 ? 0.02 : 0.01;
  Simulation<double, Distributed<>> simulation({}, {.spacing = 0.06, .viscosity = viscosity},
                                               {.team = team});
  simulation.advance_to(0.5);
  simulation.add_particles(team.rank() == team.size() - 1 ? cloud_of({{0, 0, 2 * pi}}) : Cloud<>{});
  simulation.advance_to(1);
  CHECK_THAT(simulation.invariants().circulation, WithinRel(2 * pi, 1e-13));
  CHECK_THAT(simulation.invariants().angular_momentum, WithinRel(4 * pi * viscosity, 2e-3));
}

TEST_CASE("the ranks' peers and turns are those of all pairs, also across a seam") {
  const Cloud<> corners = random_cloud(300, 10, 4, 0);
  std::vector<detail::Region> all;
  for (const auto [x, y] : points_of(corners))
    all.push_back({{{x, y}, {x + 0.3, y + 0.5}}, corners.gamma()[all.size()]});
  all[7] = {};
  for (const Period period : {Period{}, Period{{10, 10}}}) {
    const detail::Regions regions(all, period);
    std::vector<std::size_t> found;
    for (std::size_t rank = 0; rank < all.size(); ++rank) {
      std::vector<std::size_t> exact;
      for (std::size_t other = 0; other < all.size(); ++other) {
        if (other == rank ||
            !detail::come_within(all[rank].box, all[other].box,
                                 std::max(all[rank].reach, all[other].reach), period))
          continue;
        exact.push_back(other);
        REQUIRE(regions.turn_of(rank) != regions.turn_of(other));
      }
      regions.list_peers(rank, found);
      REQUIRE(found == exact);
      REQUIRE(regions.turn_of(rank) < regions.turns());
    }
  }
}

TEST_CASE("ranks that are far apart send each other no message for the FMM") {
  const Communicator team;
  const auto island = [](int rank) {
    return transformed(random_cloud(200, 1, 9), {1, 1}, {20.0 * rank, 0});
  };
  detail::DistributedFmm<Gaussian<6>> fmm({.core_radius = 0.05, .tolerance = 1e-9}, team);
  const Cloud<> own = island(team.rank());
  const Velocities found = evaluated(fmm, own, own);
  CHECK(team.traffic().messages == 0);
  CHECK(relative_error(found, plain_sum(gathered(own, team), points_of(own), 6, 0.05)) < 1e-9);
}

TEST_CASE("a velocity policy of the user's that throws on one rank throws on all") {
  const Communicator team;
  Simulation<double, WithFailingVelocity> run(
      my_part(two_vortices(), team), {.spacing = 0.05},
      {.velocity = FailingVelocity{team.rank() == team.size() - 1}, .team = team});
  CHECK_THROWS_MATCHES(run.advance_to(1), RunError, MessageContains("my velocity"));
  CHECK(run.steps() == 0);
}

TEST_CASE("an error on one rank is the same exception on all") {
  const Communicator team;
  const bool culprit = team.rank() == team.size() - 1;
  using Run = Simulation<double, Distributed<>>;
  const Parameters parameters{.spacing = 0.05, .viscosity = 0.01};
  CHECK_THROWS_MATCHES(Run(cloud_of({{0, 0, culprit ? std::nan("") : 1}}), parameters),
                       ParticleError, MessageContains("not finite"));
  CHECK_THROWS_MATCHES(Run({}, {.spacing = culprit ? -1.0 : 1.0}), ParameterError,
                       MessageContains("spacing"));
  // Thousands of equal numbers follow the one that differs.
  const std::vector bodies{Body(circle(culprit ? 1.001 : 1)),
                           Body(Outline(ellipse_points(2000, 1, 1)).moved({3, 0}))};
  if (team.size() > 1)
    CHECK_THROWS_MATCHES(detail::SolidWalls::geometry(bodies, {.spacing = 0.1}, {}, false, team),
                         ParameterError, MessageContains("a body differs"));

  Run simulation(my_part(two_vortices(), team), parameters);
  const Cloud<> before = simulation.cloud();
  CHECK_THROWS_MATCHES(simulation.advance_to(culprit ? -1 : 1), ParameterError,
                       MessageContains("end_time"));
  simulation.set_external_velocity([&](double time, Point<>) {
    return culprit && time > 0 ? throw std::domain_error("mine") : Point<>{};
  });
  CHECK_THROWS_MATCHES(simulation.advance_to(1), RunError, MessageContains("mine"));
  CHECK((simulation.cloud() == before));
  CHECK_THROWS_MATCHES(write_checkpoint("no/such/folder", simulation), FileError,
                       MessageContains("no/such/folder"));
  simulation.set_external_velocity({});
  const auto observer = [&](const auto&) {
    if (culprit) throw FileError("observed");
  };
  CHECK_THROWS_MATCHES(simulation.advance_to(0.05, observer), FileError,
                       MessageContains("observed"));
  simulation.advance_to(0.1);

  Run limited(team.rank() == 0 ? cloud_of({{0, 0, 1}}) : Cloud<>{},
              {.spacing = 0.05, .viscosity = 0.01, .max_particles = 200});
  CHECK_THROWS_MATCHES(limited.advance_to(9), RunError, MessageContains("max_particles = 200"));
}

}  // namespace vortlet::test
