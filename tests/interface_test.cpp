// Uses every public name. Later releases must compile this file unchanged: only add to it.
// The opt-in names are in mpi/interface_mpi_test.cpp and hypre/boomer_amg_test.cpp.

#include <array>
#include <cmath>
#include <fstream>
#include <sstream>
#include <vector>
#include <vortlet/vortlet.hpp>

#include "support/catch.hpp"
#include "support/scratch_directory.hpp"

namespace released {

struct Triples {
  std::vector<std::array<double, 3>> rows;
};

struct Record {
  double x, y, gamma;
};

struct Stencils : vortlet::DefaultStencils {
  using Domain = vortlet::Plane;
  static constexpr int order = 2;
  static constexpr double inner_radius = 0.5;
  static constexpr double outer_radius = 2;
  static constexpr bool small_neighbourhoods = false;
  static constexpr bool fill_every_segment = true;
  static constexpr bool least_error = false;
  static constexpr bool keep_supports = false;
  static constexpr bool corrected = false;
};

struct Solver {
  std::size_t solve(const vortlet::LinearSystem& system, Eigen::VectorXd& x) const {
    return vortlet::BiCgStab().solve(
        vortlet::LinearSystem{system.matrix, system.rhs, system.tolerance, system.max_iterations},
        x);
  }
};

struct Scheme : vortlet::PositiveScheme {
  using Domain = vortlet::Periodic;
  using Velocity = vortlet::Fmm<vortlet::Gaussian<6>>;
  using Integrator = vortlet::Imex<Solver>;
  static constexpr bool removal = false;

  static vortlet::VelocityParameters velocity(const vortlet::Parameters& parameters) {
    return {.core_radius = 2 * parameters.spacing,
            .tolerance = 1e-4,
            .opening_angle = 0.5,
            .terms = 12,
            .period = parameters.period};
  }

  static double step(const vortlet::StepLimits& limits) {
    return std::min({limits.a_priori, limits.stability * limits.a_posteriori, limits.cfl,
                     limits.relative_cfl, limits.turnover / limits.order});
  }
};

}  // namespace released

template <>
struct vortlet::Access<released::Triples> {
  using Storage = released::Triples;
  static std::size_t size(const Storage& s) { return s.rows.size(); }
  static Point<double> position(const Storage& s, std::size_t i) {
    return {s.rows[i][0], s.rows[i][1]};
  }
  static double gamma(const Storage& s, std::size_t i) { return s.rows[i][2]; }
  static void append(Storage& s, std::span<const Point<double>> positions) {
    for (const Point<double> p : positions) s.rows.push_back({p.x, p.y, 0});
  }
};

namespace released {

using namespace vortlet;

static_assert(Real<float> && DomainPolicy<Periodic> && Field<Eigen::VectorXd>);
static_assert(Particles<Eigen::MatrixX3f> && GrowableParticles<Triples>);
static_assert(StencilScheme<Stencils> && SimulationScheme<Scheme> &&
              SimulationScheme<DefaultScheme>);
static_assert(SimulationScheme<PaperScheme> && SimulationScheme<AccurateScheme>);
static_assert(KernelPolicy<Singular> && VelocityPolicy<NoConvection, float> &&
              SolverPolicy<Solver>);
static_assert(IntegratorPolicy<Euler> && IntegratorPolicy<SspRk2> && IntegratorPolicy<SspRk3>);
static_assert(IntegratorPolicy<SspRk4> && IntegratorPolicy<Rk4> && IntegratorPolicy<Imex<>>);
static_assert(std::derived_from<ParameterError, Error> && std::derived_from<ParticleError, Error>);
static_assert(std::derived_from<RunError, Error> && std::derived_from<FileError, Error>);
static_assert(std::same_as<Cloud<float>::Scalar, float> &&
              std::same_as<Simulation<>::Scalar, double>);
static_assert(simd_width<double> >= 1);

TEST_CASE("interface: particles and search") {
  Cloud<double> cloud =
      seed<double>([](double, double) { return 1.0; }, SeedingParameters{.spacing = 1,
                                                                         .low = {0, 0},
                                                                         .high = {3, 3},
                                                                         .lattice = Lattice::square,
                                                                         .cutoff = 0,
                                                                         .max_particles = 9});
  cloud.add({9, 9}, 1);
  cloud.resize(9);
  CHECK((!cloud.empty() && cloud.size() == 9 &&
         cloud.position(4) == Point<>{cloud.x()[4], cloud.y()[4]}));
  const Invariants sums = invariants(cloud);
  CHECK((sums.circulation == 9 * cloud.gamma()[0] && sums.linear_momentum.x == 13.5 &&
         sums.angular_momentum == 52.5));
  const NeighbourSearch<Plane> search(cloud, {.spacing = 1});
  CHECK((search.complete(4).size() == 8 && search.small(4).size() == 8));
  CHECK((Lattice::hexagonal != Lattice::square && thread_count() >= 1));
}

TEST_CASE("interface: simplex") {
  const std::vector<std::array<double, 1>> columns{{2}};
  const SimplexSolution<double, 1> solution =
      solve_simplex(columns, std::array{4.0}, std::vector{1.0});
  CHECK((solution.status == SimplexStatus::solved && solution.columns[0] == 0 &&
         solution.values[0] == 2));
  for (const auto other :
       {SimplexStatus::infeasible, SimplexStatus::unbounded, SimplexStatus::stalled})
    CHECK(solution.status != other);
}

TEST_CASE("interface: Laplacian and removal") {
  Triples triples{{{0, 0, 1}}};
  Laplacian<double, Stencils> laplacian({.spacing = 1});
  const std::size_t inserted = laplacian.plan(triples).inserted;
  CHECK(inserted == laplacian.new_particles().size());
  const LaplacianReport report = laplacian.update(triples, std::vector{1.0});
  const StencilCounts& rungs = report.stencils;
  CHECK(rungs.kept + rungs.small + rungs.complete + rungs.filled + rungs.widened + rungs.crowded ==
        rungs.total());
  CHECK(report.a_priori_bound < report.a_posteriori_bound);
  std::vector<double> rates(laplacian.size()), laplacians(laplacian.size());
  laplacian.apply(triples, rates);
  laplacian.apply_to_values(rates, laplacians);
  const Eigen::SparseMatrix<double> matrix = laplacian.matrix();
  CHECK_THAT(matrix.coeff(0, 0), WithinRel(rates[0], 1e-12));

  std::vector<Record> records{{0, 0, 1}, {0, 0, 2}};
  std::vector<double> x{0, 0}, y{0, 0}, gamma{1, 2};
  Removal<double, DefaultStencils> removal({.spacing = 1});
  CHECK(removal.plan(Records(records, &Record::x, &Record::y, &Record::gamma)) ==
        removal.plan(Columns(x, y, gamma), gamma));
  removal.redistribute(gamma);
  removal.compact(gamma);
  CHECK((gamma == std::vector{3.0} && removal.new_index(1) == 0U));
  Cloud<> empty;
  CHECK(removal.apply(empty) + removal.apply(empty, std::vector<double>{}) == 0);
}

TEST_CASE("interface: velocities") {
  const Triples vortex{{{0, 0, 1}}};
  const std::vector<double> x{1}, y{0};
  std::vector<double> u(1), v(1), w(1);
  DirectSum<Singular>({}).evaluate(vortex, x, y, u, v);
  Fmm<Gaussian<4>>({.core_radius = 0.1}).evaluate(vortex, x, y, u, w);
  CHECK_THAT(w[0], WithinRel(v[0], 1e-12));
  const std::vector<Point<>> origin(1);
  CHECK(DirectSum<>({.core_radius = 1}).vorticity_at(vortex, origin) ==
        Fmm<>({.core_radius = 1}).vorticity_at(vortex, origin));
}

TEST_CASE("interface: simulation and files") {
  const Parameters parameters{.spacing = 0.1,
                              .viscosity = 0.01,
                              .time_step = {},
                              .period = Period{{3, 3}},
                              .length_scale = 1,
                              .reduction_constant = 1,
                              .undiffused_share = 1e-4,
                              .inner_radius = 0.5,
                              .outer_radius = 2,
                              .max_particles = 999};
  using Run = Simulation<double, Scheme>;
  Run run({}, parameters,
          Run::Policies{.velocity = Run::Velocity(Scheme::velocity(parameters)),
                        .integrator = Run::Integrator{.tolerance = 1e-8, .max_iterations = 99}});
  Cloud<> vortex;
  vortex.add({0, 0}, 0.1);
  const std::vector<Point<>> points{{1, 0}};
  run.add_particles(vortex);
  run.add_tracers(points);
  run.set_external_velocity([](double, Point<>) { return Point<>{1, 0}; });
  run.advance_to(0.1);
  run.advance_to(9, [](const Run& now) { return now.steps() < 5; });
  CHECK((run.time() < 9 && run.size() == run.cloud().size() && run.tracers().size() == 1));
  CHECK_THAT(run.invariants().circulation, WithinRel(0.1, 1e-12));
  const Statistics& done = run.statistics();
  CHECK(
      (done.stencils.total() > 0 && done.inserted > 0 && done.removed + done.shortened_steps == 0));
  CHECK((done.velocity_evaluations == 5 && done.linear_solves >= 5 && done.solver_iterations >= 5));
  [[maybe_unused]] const std::array phases{done.seconds.velocity, done.seconds.diffusion,
                                           done.seconds.removal, done.seconds.solver,
                                           done.seconds.total};
  const RungeKutta midpoint{.rows = {{0.5}, {0, 1}}, .order = 2, .stability = 1};
  CHECK(midpoint.rows.size() == SspRk2().rows.size());

  const test::ScratchDirectory folder;
  require_writable(folder / "a.csv");
  write_csv(folder / "a.csv", run.cloud());
  CHECK(read_csv<double>(folder / "a.csv") == run.cloud());
  write_vtp(folder / "a.vtp", vortex, run.velocity_at(points), run.vorticity_at(points));
  VtkSeries series(folder / "a.pvd");
  series.add(run.time(), write_snapshot(folder / "b.vtp", run));
  CHECK(VtkSeries::resume(folder / "a.pvd", run.time()).size() == 1);
  write_checkpoint(folder / "saved", run, "note");
  Checkpoint checkpoint(folder / "saved");
  checkpoint.parameters.max_particles = 2 * run.parameters().max_particles;
  CHECK(checkpoint.resume<double, Scheme>().time() == checkpoint.time());
  std::istringstream stream(test::read_file(folder / "saved"));
  CHECK(Checkpoint(stream, "stream").note() == "note");
}

struct Unkept : DefaultScheme {
  using Upkeep = NoUpkeep;
};
static_assert(std::same_as<DefaultScheme::Upkeep, ByRemoval> &&
              std::same_as<Imex<>::SolverType, BiCgStab>);

TEST_CASE("interface: upkeep, the largest step, columns and differences") {
  Cloud<> twins;
  for (const double gamma : {1, 2}) twins.add({0, 0}, gamma);
  Simulation<double, Unkept> run(twins, {.spacing = 1, .viscosity = 1e-3, .max_time_step = 0.5});
  run.advance_to(1);
  CHECK((run.steps() == 2 && run.statistics().removed == 0 && run.team().size() == 1));
  CHECK(!measure_spacing(twins).has_value());
  CHECK(Fmm<>({.core_radius = 2}).parameters().core_radius ==
        DirectSum<>({.core_radius = 2}).parameters().core_radius);

  const test::ScratchDirectory folder;
  write_csv(folder / "a.csv", twins);
  CHECK(read_csv(folder / "a.csv", CsvColumns{.x = "gamma", .y = "2", .gamma = "x"}).x()[1] == 2);
  write_checkpoint(folder / "saved", run);
  const std::vector<std::string> differences = Checkpoint(folder / "saved").differences(run);
  CHECK(differences.empty());
}

static_assert(std::same_as<RegriddedScheme::Upkeep, ByRegridding> &&
              RegriddedScheme::corrected_twice &&
              RegriddedScheme::most_undiffused < DefaultStencils::most_undiffused);

TEST_CASE("interface: regridding") {
  const Triples vortex{{{0, 0, 1}}};
  std::vector<double> dye{2};
  Regridding<double, DefaultStencils> regridding({.spacing = 1});
  const std::size_t size = regridding.plan(vortex, dye);
  CHECK((regridding.particles().size() == size && regridding.field(0).size() == size));
  CHECK(regridding.plan_from(2, vortex) > size);
  Cloud<> cloud;
  cloud.add({0, 0}, 1);
  regridding.apply(cloud, dye);
  CHECK(dye.size() == size);

  Simulation<double, RegriddedScheme> run(cloud, {.spacing = 1, .viscosity = 1, .blob_radius = 2});
  run.advance_to(0.01);
  const Statistics& done = run.statistics();
  CHECK((done.regriddings == 1 && done.cell_reynolds < 1 &&
         done.seconds.regridding <= done.seconds.total));
}

TEST_CASE("interface: outlines, bodies and walls") {
  const test::ScratchDirectory folder;
  test::write_file(folder / "wedge.csv", "x,y\n0,0\n1,0\n0,1\n");
  const Outline wedge = read_outline(folder / "wedge.csv");
  const std::vector<Outline::Node> nodes(wedge.nodes().begin(), wedge.nodes().end());
  CHECK((Outline(nodes) == Outline(std::vector<Point<>>{{0, 0}, {1, 0}, {0, 1}})));
  CHECK(nodes[0].arriving != nodes[0].leaving);
  CHECK(naca("0012").scaled(2).rotated(0 * degrees).moved({1, 0}).nodes()[0].position.x == 3);
  CHECK((Body::container(rectangle(1, 1)).is_container() &&
         Body(circle(1)).outline() == ellipse(1, 1)));

  const Parameters parameters{.spacing = 0.2, .viscosity = 0.1, .stream = {1, 0}};
  const std::vector<Body> bodies{Body(circle(1))};
  NoSlip<double> no_slip(parameters, bodies);
  Cloud<> cloud;
  for (const Point<> p : no_slip.wall_positions()) cloud.add(p, 0);
  no_slip.solve(cloud, cloud.gamma());
  std::vector<double> u(no_slip.sources(cloud).size()), v(u);
  no_slip.restrain(u, v);
  CHECK(no_slip.confined({2, 0}, {3, 0}).x == 3);
  CHECK(Laplacian<double, Walled<>>(parameters, bodies).update(cloud).inserted > 0);
  CHECK(Removal<double, Walled<>>(parameters, bodies).apply(cloud) < cloud.size());
  CHECK(Regridding<double, Walled<>>(parameters, bodies).plan(cloud) > 0);

  Simulation<double, Walled<RegriddedScheme>> run({}, parameters, {.bodies = bodies});
  run.advance_to(0.05);
  const Loads on = run.loads(0);
  CHECK((on.force.x == on.pressure_force.x + on.friction_force.x &&
         on.torque == on.pressure_torque + on.friction_torque));
  const WallValue rear = run.wall_values().at(0);
  CHECK((rear.body == 0 && rear.position.x > 0.9 && rear.vorticity < 1 && rear.pressure < 9));
  write_checkpoint(folder / "saved", run);
  CHECK((Checkpoint(folder / "saved").has_bodies() && run.bodies()[0] == bodies[0]));
}

TEST_CASE("interface: a spacing that varies") {
  const SpacingFunction spacing_at = [](Point<> p) {
    return 1 + steepest_spacing / 2 * std::abs(p.x);
  };
  const Parameters parameters{.spacing = 1};
  Cloud<> cloud;
  cloud.add({10, 0}, 1);
  Laplacian<double, Graded<>> laplacian(parameters, spacing_at);
  CHECK((laplacian.update(cloud).inserted > 0 && laplacian.spacing_at({10, 0}) == 2));
  CHECK(Removal<double, Graded<>>(parameters, spacing_at).plan(cloud) == 0);
  CHECK(Regridding<double, Graded<DefaultStencils>>(parameters, spacing_at).plan(cloud) > 0);
  GradedFmm<Gaussian<6>> fmm({.core_radius = 2}, 1, spacing_at);
  std::vector<double> u(cloud.size()), v(u);
  fmm.evaluate(cloud, cloud.x(), cloud.y(), u, v);
  CHECK(fmm.vorticity_at(cloud, std::vector<Point<>>{{10, 0}})[0] > 0);
  static_assert(Graded<DefaultScheme>::graded && !DefaultStencils::graded);

  const std::vector<Body> bodies{Body(circle(2))};
  CHECK(Laplacian<double, Walled<>>(parameters, bodies, spacing_at).spacing_at({3, 0}) == 1);
  const Simulation<double, Walled<RegriddedScheme>> run(
      {},
      {.spacing = 1, .viscosity = 1, .coarsening = 0.05, .wake_cutoff = 99, .keep_symmetry = true},
      {.bodies = bodies, .spacing_at = spacing_at});
  CHECK((run.spacing_at({90, 0}) > 1 && !run.nudged()));
}

TEST_CASE("interface: moving bodies, and fields") {
  const test::ScratchDirectory folder;
  const Dynamics dynamics{
      .mass = 1,
      .inertia = 1,
      .centre_of_mass = Point<>{},
      .gravity = {0, -1},
      .x = {.locked = true},
      .y = {.stiffness = 1, .damping = 1, .rest = 0},
      .angle = Freedom{},
      .push = [](double, const BodyState&) { return Push{.force = {}, .torque = 0}; }};
  const Body body = Body(circle(1))
                        .about({0, 0})
                        .moving(Motion{.velocity = {1, 0}, .spin = 0})
                        .released(dynamics);
  CHECK(
      (body.moves() && body.dynamics() && body.pivot() == Point<>{} && body.outline().area() > 3));
  CHECK(body.moving([](double time) { return Motion{.spin = time}; }).motion_at(2).spin == 2);
  CHECK(body.outline().moved({2, 0}).centroid().x > 1);

  Simulation<double, Walled<RegriddedScheme>> run(
      {}, {.spacing = 0.2, .viscosity = 0.1},
      {.bodies = {body}, .stream_at = [](double) { return Point<>{}; }});
  run.advance_to(0.05);
  const auto [position, angle, velocity, spin] = run.body_state(0);
  CHECK((position.x > 0 && angle < 1 && velocity.x == 1 && spin < 1 && !run.in_fluid(position)));
  const Energetics squares = run.energetics();
  CHECK((squares.energy > 0 && squares.enstrophy > 0));
  const std::vector<Point<>> points{{0, 2}};
  CHECK(run.pressure_at(points).size() == run.stream_function_at(points).size());
  write_image(folder / "fields.vti", run, ImageGrid{.low = {0, 0}, .high = {2, 2}, .spacing = 1});
  write_checkpoint(folder / "saved", run);
  CHECK(Checkpoint(folder / "saved").bodies<Walled<RegriddedScheme>>()[0] == body);
  CHECK(Fmm<>({.core_radius = 0.1, .period = {{1, no_period}}}).parameters().period.has_value());
}

TEST_CASE("interface: the parameters of a GradedFmm") {
  CHECK(GradedFmm<>({.core_radius = 2}, 1, [](Point<>) { return 1; }).parameters().core_radius ==
        2);
}

TEST_CASE("interface: the SIMD width at run time") {
  CHECK(active_simd_width<float>() >= active_simd_width<double>());
}

TEST_CASE("interface: polygons, files of several outlines, warnings and the version") {
  const test::ScratchDirectory folder;
  std::ofstream(folder / "wedge.dat") << "0 0\n1 0\n0 1\n";
  const std::vector<Point<>> corners{{0, 0}, {1, 0}, {0, 1}};
  CHECK(read_outlines(folder / "wedge.dat") == std::vector{Outline::polygon(corners)});

  const Simulation<> run({}, {.spacing = 1});
  const Warning warning = run.warnings().at(0);
  CHECK((warning.kind == Warning::Kind::at_rest && !warning.text.empty()));
  for (const Warning::Kind kind :
       {Warning::Kind::spacing, Warning::Kind::checkpoint, Warning::Kind::cell_reynolds,
        Warning::Kind::outline, Warning::Kind::boundary_layer, Warning::Kind::near_wake})
    CHECK(kind != warning.kind);
  CHECK(run.statistics().inexact_stencils == Laplacian<>({.spacing = 1}).inexact_stencils());
  CHECK(VORTLET_VERSION ==
        10000 * VORTLET_VERSION_MAJOR + 100 * VORTLET_VERSION_MINOR + VORTLET_VERSION_PATCH);
}

TEST_CASE("interface: refinement towards edges") {
  const Parameters parameters{
      .spacing = 0.1, .viscosity = 1, .stream = {1, 0}, .refine_edges = false};
  const Simulation<double, Walled<RegriddedScheme>> run({}, parameters,
                                                        {.bodies = {Body(rectangle(1, 1))}});
  CHECK(run.warnings().at(0).kind == Warning::Kind::feature);
}

TEST_CASE("interface: wall velocities and outlets") {
  const Body channel = Body::container(rectangle(2, 1))
                           .with_wall_velocity([](double /*time*/, Point<> /*place*/) {
                             return Point<>{1, 0};
                           })
                           .with_outlet([](Point<> place) { return place.x > 0.999; });
  Simulation<double, Walled<RegriddedScheme>> run({}, {.spacing = 0.2, .viscosity = 0.1},
                                                  {.bodies = {channel}});
  run.add_tracers(std::vector<Point<>>{{0.99, 0}});
  run.advance_to(0.02);
  CHECK(run.warnings().back().kind == Warning::Kind::tracers);
  CHECK(run.warnings().front().kind != Warning::Kind::wall_velocity);
}

TEST_CASE("interface: heat") {
  const Body hot = Body(circle(0.5)).with_temperature(1);
  const Body box = Body::container(rectangle(2, 2))
                       .with_temperature([](double /*time*/, Point<> place) {
                         return place.y > 0 ? std::optional(0.0) : std::nullopt;
                       })
                       .with_heat_flux(0.5)
                       .with_heat_flux([](double /*time*/, Point<> /*place*/) { return 1.0; });
  Cloud<> spot;
  spot.add({0.8, 0}, 1);
  Simulation<double, Walled<Heated<RegriddedScheme>>> run(
      {}, {.spacing = 0.2, .viscosity = 0.1, .diffusivity = 0.1, .buoyancy = {0, 1}},
      {.bodies = {hot, box}, .heat = spot});
  run.add_heat(spot);
  CHECK((Heated<>::heated && !DefaultScheme::heated));
  CHECK(run.total_heat() == 2);
  CHECK(run.heat().size() == run.cloud().size());
  CHECK(run.temperature_at(std::vector<Point<>>{{0, 0}})[0] == 0);
  run.advance_to(1e-3);
  const auto [rate, total] = HeatTransfer(run.heat_from(0));
  CHECK((rate > 0 && total > 0));
  const auto [body, position, temperature, flux, length] = WallHeat(run.wall_heat().at(0));
  CHECK((body == 0 && position == run.wall_values()[0].position && temperature == 1));
  CHECK((flux != 0 && length > 0));
  CHECK(run.warnings().at(0).kind != Warning::Kind::at_rest);
  CHECK(Warning::Kind::thermal_layer != Warning::Kind::boundary_layer);
}

TEST_CASE("interface: three dimensions, and a diffusivity that varies") {
  Cloud3<> cloud;
  cloud.add(Point3<>{0, 0, 0}, Point3<>{0, 0, 1});
  Laplacian<double, SpaceStencils> laplacian({.spacing = 1});
  const std::size_t inserted = laplacian.update(cloud).inserted;
  CHECK(inserted == laplacian.new_particles().size());
  CHECK(NeighbourSearch<Space>(cloud, {.spacing = 1}).complete(0).size() == cloud.size() - 1);
  std::vector<Point3<>> rates(cloud.size());
  laplacian.apply(cloud, rates);
  const double plain = rates[0].z;
  CHECK(laplacian.apply(cloud, std::vector<double>(cloud.size(), 2), rates) > 0);
  CHECK(rates[0].z < 1.9 * plain);
  CHECK(Removal<double, SpaceStencils>({.spacing = 1}).apply(cloud) == 0);
  CHECK(
      (cloud.position(0) == Point3<>{cloud.x()[0], cloud.y()[0], cloud.z()[0]} && !cloud.empty()));

  struct Record3 {
    double x, y, z, gamma;
  };
  std::vector<Record3> records{{0, 0, 0, 1}};
  std::vector<double> x{0}, y{0}, z{0}, gamma{1};
  Eigen::MatrixXd table = Eigen::RowVector4d(0, 0, 0, 1);
  laplacian.update(Records3(records, &Record3::x, &Record3::y, &Record3::z, &Record3::gamma));
  laplacian.update(Columns3(std::tie(x, y, z, gamma)));
  laplacian.update(matrix3<1>(table));
  CHECK((records.size() == x.size() && table.rows() == std::ssize(x)));
  STATIC_REQUIRE((Particles3<Cloud3<float, float>> && GrowableParticles<Cloud3<>>));
}

TEST_CASE("interface: a controller, and coefficients") {
  const auto belt = [](double /*time*/, Point<> place) { return Point<>{-place.y, place.x}; };
  Simulation<double, Walled<RegriddedScheme>> run(
      {}, {.spacing = 0.2, .viscosity = 0.1, .stream = {1, 0}},
      {.bodies = {Body(circle(0.5)).moving(Motion{}).with_wall_velocity(belt)}});
  run.set_motion(0, [](double time) { return Motion{.spin = time}; });
  run.set_motion(0, {.spin = 1});
  run.set_wall_velocity(0, belt);
  run.advance_to(1e-3);
  CHECK(run.body_state(0).spin == 1);
  const Coefficients found = coefficients(std::vector{run.time()}, std::vector{run.loads(0)},
                                          Scales{.stream = {1, 0}, .length = 1, .centre = {0, 0}});
  const auto [mean, amplitude, drift] = Coefficient(found.drag);
  CHECK((mean == 2 * run.loads(0).force.x && amplitude == 0 && drift == 0));
  CHECK((found.lift.mean != found.moment.mean && found.strouhal == 0 && found.periods == 0));
  CHECK(found.regime == Regime::unsettled);
  for (const Regime other : {Regime::steady, Regime::periodic, Regime::irregular})
    CHECK(found.regime != other);
}

}  // namespace released
