// Each warning comes when its cause is there, and not otherwise.

#include <string>
#include <vector>

#include "support/catch.hpp"
#include "support/outlines.hpp"
#include "support/schemes.hpp"
#include "support/scratch_directory.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace vortlet::test {
namespace {

using Kind = Warning::Kind;
using Kinds = std::vector<Kind>;
using WarnedRun = Simulation<double, Walled<RegriddedScheme>>;

template <SimulationScheme Scheme>
Kinds kinds_of(const Simulation<double, Scheme>& run) {
  Kinds kinds;
  for (const Warning& warning : run.warnings()) kinds.push_back(warning.kind);
  return kinds;
}

Cloud<> unit_vortices(double spacing) {
  Cloud<> cloud = lattice_cloud(10, spacing);
  for (double& gamma : cloud.gamma()) gamma = 1;
  return cloud;
}

}  // namespace

TEST_CASE("a simulation warns of the spacing, the cell Reynolds number and a fluid at rest") {
  const Cloud<> cloud = unit_vortices(0.1);
  CHECK(kinds_of(Simulation(cloud, {.spacing = 0.1, .viscosity = 1})).empty());
  CHECK(kinds_of(Simulation(cloud, {.spacing = 0.3, .viscosity = 1})) == Kinds{Kind::spacing});
  Simulation sparse(cloud, {.spacing = 0.05, .viscosity = 1});
  sparse.advance_to(1e-3);
  CHECK_THAT(sparse.warnings().at(0).text, Contains("about 0.1"));

  const Parameters fast{.spacing = 0.1, .viscosity = 0.01};
  CHECK(kinds_of(Simulation(cloud, fast)) == Kinds{Kind::cell_reynolds});
  CHECK(kinds_of(Simulation<double, RegriddedScheme>(cloud, fast)).empty());
  CHECK(kinds_of(Simulation(cloud_of({{0, 0, 1}}), fast)).empty());

  CHECK(kinds_of(WarnedRun({}, fast, {.bodies = {Body(circle(1))}})) == Kinds{Kind::at_rest});
  CHECK(kinds_of(WarnedRun({}, fast, {.bodies = {Body(circle(1)).released({.mass = 1})}})).empty());
}

TEST_CASE("a resumed simulation warns until its code is that of the checkpoint") {
  const ScratchDirectory folder;
  const auto wind = [](double, Point<>) { return Point<>{1, 0}; };
  Simulation run(cloud_of({{0, 0, 1}}), {.spacing = 0.1});
  run.set_external_velocity(wind);
  write_checkpoint(folder / "saved", run);
  Simulation resumed = Checkpoint(folder / "saved").resume();
  CHECK(kinds_of(resumed) == Kinds{Kind::checkpoint});
  resumed.set_external_velocity(wind);
  CHECK(kinds_of(resumed).empty());
}

TEST_CASE("a simulation warns of an outline, a boundary layer and a near wake") {
  const auto kinds = [](const Body& body, const Parameters& parameters) {
    WarnedRun run({}, parameters, {.bodies = {body}});
    run.advance_to(0.1);
    return kinds_of(run);
  };
  const Body disc(circle(0.5));
  Parameters flow{.spacing = 0.08, .viscosity = 0.01, .stream = {0, -1}, .coarsening = 0.1};
  CHECK(kinds(disc, flow).empty());
  CHECK(kinds(Body(Outline(ellipse_points(12, 0.5, 0.5))), flow) == Kinds{Kind::outline});
  CHECK(kinds(disc, {.spacing = 0.08, .viscosity = 1e-4, .stream = {1, 0}}) ==
        Kinds{Kind::boundary_layer});
  flow.coarsening = 0.2;
  CHECK(kinds(disc, flow) == Kinds{Kind::near_wake});
  flow.stream = {};
  CHECK(kinds(disc.moving(Motion{{1, 0}}), flow) == Kinds{Kind::near_wake});
  CHECK(kinds(disc.moving(Motion{{0.1, 0}}), flow).empty());
}

TEST_CASE("a simulation warns of an external velocity in a container") {
  const auto kinds = [](const Body& body) {
    WarnedRun run({}, {.spacing = 0.1, .viscosity = 0.01}, {.bodies = {body}});
    run.set_external_velocity([](double, Point<> p) { return Point<>{p.x, -p.y}; });
    return kinds_of(run);
  };
  CHECK(kinds(Body::container(circle(1))) == Kinds{Kind::container});
  CHECK(kinds(Body(circle(1))).empty());
}

}  // namespace vortlet::test
