#include "vortlet/io/checkpoint.hpp"

#include <string>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/schemes.hpp"
#include "support/scratch_directory.hpp"
#include "vortlet/io/csv.hpp"
#include "vortlet/io/snapshot.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace vortlet::test {
namespace {

template <Real T, SimulationScheme Scheme>
void check_resumes_with_the_same_bits(Period period = {}) {
  const ScratchDirectory folder;
  const Cloud<T> start = transformed<T>(
      joined(gaussian_vortex(0.05, 0.12, 1, {0.3, 0}), cloud_of({{-0.3, 0, -0.2}})), {1, 1});
  Simulation<T, Scheme> unbroken(
      start, {.spacing = 0.05, .viscosity = 0.01, .period = period, .reduction_constant = 2});
  unbroken.add_tracers(std::vector<Point<T>>{{0.5, 0.25}});
  const auto until_step = [](std::size_t last) {
    return [last](const auto& now) { return now.steps() < last; };
  };
  unbroken.advance_to(9, until_step(6));
  write_checkpoint(folder / "saved", unbroken, "a note");
  unbroken.advance_to(9, until_step(12));

  const Checkpoint checkpoint(folder / "saved");
  CHECK(checkpoint.note() == "a note");
  CHECK(checkpoint.parameters.period == period);
  auto resumed = checkpoint.resume<T, Scheme>();
  CHECK(resumed.time() == checkpoint.time());
  resumed.advance_to(9, until_step(12));
  CHECK(resumed.time() == unbroken.time());
  CHECK((resumed.cloud() == unbroken.cloud()));
  CHECK((resumed.tracers() == unbroken.tracers()));
}

}  // namespace

TEST_CASE("a resumed run has the bits of one that never stopped") {
  check_resumes_with_the_same_bits<double, DefaultScheme>();
  check_resumes_with_the_same_bits<float, DefaultScheme>();
  check_resumes_with_the_same_bits<double, AccurateScheme>();
  check_resumes_with_the_same_bits<double, Implicit<InBox>>(Point<>{1.5, 2});
  check_resumes_with_the_same_bits<double, RegriddedScheme>();
  check_resumes_with_the_same_bits<double, Implicit<RegriddedScheme>>();
}

TEST_CASE("empty and idle clouds save and load") {
  const ScratchDirectory folder;
  for (const Cloud<>& cloud :
       {Cloud<>{}, cloud_of({{1, 2, 3}}), cloud_of({{0, 0, 0}, {1, 0, 0}})}) {
    const Simulation simulation(cloud, {.spacing = 0.1});
    write_checkpoint(folder / "saved", simulation);
    CHECK(Checkpoint(folder / "saved").resume().cloud() == cloud);
    CHECK(read_csv(write_snapshot(folder / "a.csv", simulation)) == cloud);
    CHECK(std::filesystem::exists(write_snapshot(folder / "a.vtp", simulation)));
    CHECK_THROWS_MATCHES(write_snapshot(folder / "a.txt", simulation), ParameterError,
                         MessageContains("a.txt"));
  }
}

TEST_CASE("a checkpoint resumes in a wider type, but not in a narrower one or another domain") {
  const ScratchDirectory folder;
  write_checkpoint(folder / "float", Simulation(cloud_of<float>({{1, 2, 3}}), {.spacing = 0.1}));
  const Simulation<> widened = Checkpoint(folder / "float").resume();
  CHECK(widened.cloud() == cloud_of({{1, 2, 3}}));
  write_checkpoint(folder / "double", widened);
  CHECK_THROWS_MATCHES(Checkpoint(folder / "double").resume<float>(), FileError,
                       MessageContains("f64"));
  CHECK_THROWS_MATCHES((Checkpoint(folder / "double").resume<double, InBox>()), ParameterError,
                       MessageContains("period"));
}

TEST_CASE("a checkpoint tells what code its run had") {
  const ScratchDirectory folder;
  const auto stream = [](double, Point<>) { return Point<>{1, 0}; };
  Simulation saved(cloud_of({{0, 0, 1}}), {.spacing = 0.1, .max_time_step = 0.5});
  saved.set_external_velocity(stream);
  write_checkpoint(folder / "saved", saved);
  const Checkpoint checkpoint(folder / "saved");
  CHECK(checkpoint.parameters.max_time_step == 0.5);

  auto same = checkpoint.resume();
  CHECK(checkpoint.differences(same) ==
        std::vector<std::string>{"external_velocity was 'set', and is now 'none'"});
  same.set_external_velocity(stream);
  CHECK(checkpoint.differences(same).empty());

  const auto first_difference = [&](auto simulation) {
    simulation.set_external_velocity(stream);
    return checkpoint.differences(simulation).at(0);
  };
  CHECK_THAT(first_difference(checkpoint.resume<double, AccurateScheme>()), Contains("order 2"));
  CHECK_THAT(first_difference(checkpoint.resume<double, Heat>()), Contains("velocity was"));
  CHECK_THAT(first_difference(checkpoint.resume<double, Implicit<>>()), Contains("IMEX"));
  CHECK_THAT(
      first_difference(checkpoint.resume({.velocity = Fmm<Gaussian<6>>({.core_radius = 0.7})})),
      Contains("radius 0.7"));
}

TEST_CASE("a snapshot whose pieces XML cannot name is refused, and nothing is written") {
  const ScratchDirectory folder;
  CHECK_THROWS_AS(write_snapshot(folder / "caf\xe9.pvtp", Simulation<>({}, {.spacing = 1})),
                  FileError);
  CHECK(folder.entry_count() == 0);
}

// Every later release must open this file. Never write it anew.
TEST_CASE("the checkpoint of format version 1 opens whole") {
  const std::filesystem::path fixtures = std::filesystem::path(VORTLET_TESTS_DIR) / "io/fixtures";
  const Checkpoint checkpoint(fixtures / "version_1.checkpoint");
  const Parameters& parameters = checkpoint.parameters;
  CHECK(checkpoint.note() == "fixture");
  CHECK(std::vector{parameters.spacing, parameters.viscosity, parameters.time_step.value(),
                    parameters.length_scale, parameters.reduction_constant,
                    parameters.undiffused_share.value(), parameters.inner_radius.value(),
                    parameters.outer_radius.value()} ==
        std::vector{0.1, 0.01, 0.05, 2.0, 3.0, 1e-4, 0.55, 2.1});
  CHECK(parameters.period == Point<>{3, 4});
  CHECK(parameters.max_particles == 5000);

  auto simulation = checkpoint.resume<double, Implicit<InBox>>();
  CHECK(simulation.time() == 0.2);
  CHECK(simulation.steps() == 4);
  CHECK(simulation.cloud() == read_csv(fixtures / "version_1.csv"));
  CHECK(simulation.tracers().size() == 1);
  const ScratchDirectory folder;
  write_checkpoint(folder / "again", simulation);
  const detail::ArchiveReader first(fixtures / "version_1.checkpoint"), again(folder / "again");
  CHECK(again.value<double>("history.step") == 0.05);
  for (const char* name : {"history.x", "history.gamma", "history.tracers.y", "least_strength"})
    CHECK(again.read<double>(name) == first.read<double>(name));
  CHECK_THAT(checkpoint.differences(simulation).at(0), Contains("does not record"));
  simulation.advance_to(0.3);
  CHECK(simulation.statistics().stencils.kept > 0);
  CHECK_THAT(simulation.invariants().angular_momentum, WithinRel(0.1 * 4 * 0.01 * 0.3, 0.01));
}

// Likewise.
TEST_CASE("the checkpoint of format version 2 opens whole") {
  const std::filesystem::path fixtures = std::filesystem::path(VORTLET_TESTS_DIR) / "io/fixtures";
  const Checkpoint checkpoint(fixtures / "version_2.checkpoint");
  CHECK(checkpoint.parameters.stream == Point<>{1, -0.5});
  CHECK((checkpoint.parameters.max_time_step == 0.02 && checkpoint.parameters.blob_radius == 1.5));

  auto simulation = checkpoint.resume<double, Walled<RegriddedScheme>>();
  CHECK(checkpoint.differences(simulation).empty());
  CHECK(simulation.time() == 0.1);
  CHECK(simulation.cloud() == read_csv(fixtures / "version_2.csv"));
  CHECK((simulation.bodies().size() == 1 && simulation.bodies()[0] == Body(rectangle(1, 0.5))));
  const Point<> force = simulation.loads(0).force;
  CHECK(distance(force, {0.636144, -0.425762}) < 1e-5);
  simulation.advance_to(0.11);
  CHECK(distance(simulation.loads(0).force, force) < 0.1 * distance(force, {}));
}

// Likewise.
TEST_CASE("the checkpoint of format version 3 opens whole") {
  using Scheme = Walled<RegriddedScheme>;
  const std::filesystem::path fixtures = std::filesystem::path(VORTLET_TESTS_DIR) / "io/fixtures";
  const Checkpoint checkpoint(fixtures / "version_3.checkpoint");
  const Parameters& saved = checkpoint.parameters;
  CHECK((saved.coarsening == 0.2 && saved.wake_cutoff == 3.7 && saved.keep_symmetry));

  const Dynamics dynamics{.mass = 2, .x = {.locked = true}, .angle = {.stiffness = 1}};
  auto simulation = checkpoint.resume<double, Scheme>(
      {.bodies = {checkpoint.bodies<Scheme>().at(0).released(dynamics)}});
  CHECK(checkpoint.differences(simulation).empty());
  CHECK(simulation.cloud().size() == read_csv(fixtures / "version_3.csv").size());
  CHECK_THAT(simulation.body_state(0).position.y, WithinAbs(-0.356082, 1e-6));
  CHECK_THAT(simulation.body_state(0).spin, WithinAbs(-0.160538, 1e-6));
  CHECK_THAT(simulation.invariants().circulation, WithinAbs(0, 1e-12));
  const Point<> force = simulation.loads(0).force;
  CHECK(distance(force, {0.937736, -0.007763}) < 1e-5);
  simulation.advance_to(3.05);
  CHECK(distance(simulation.loads(0).force, force) < 0.1 * distance(force, {}));
}

// Likewise. It was saved at the start, before the body had paid for the layer on its wall.
TEST_CASE("the checkpoint of format version 4 opens whole") {
  using Scheme = Walled<RegriddedScheme>;
  const Checkpoint checkpoint(std::filesystem::path(VORTLET_TESTS_DIR) /
                              "io/fixtures/version_4.checkpoint");
  const Body body = Body(circle(0.5)).moving(Motion{.spin = 1}).released({.mass = 0.1});
  auto resumed = checkpoint.resume<double, Scheme>({.bodies = {body}});
  Simulation<double, Scheme> unbroken({}, checkpoint.parameters, {.bodies = {body}});
  CHECK(checkpoint.differences(resumed).empty());
  CHECK(resumed.body_state(0).spin == 1);
  resumed.advance_to(0.1);
  unbroken.advance_to(0.1);
  CHECK_THAT(resumed.body_state(0).spin, WithinRel(unbroken.body_state(0).spin, 1e-6));
}

}  // namespace vortlet::test
