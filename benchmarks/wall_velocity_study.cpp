// Exact flows in containers whose walls have the exact velocity, and a cylinder that swims.

#include <cstdio>
#include <utility>
#include <vector>

#include "../tests/support/exact_flows.hpp"

namespace {

using namespace vortlet;

void refine(const char* name, const test::ExactFlow& flow, const Outline& outline, double time) {
  for (const double spacing : {0.04, 0.02, 0.01}) {
    auto run = test::exact_start(flow, Body::container(outline).with_wall_velocity(flow.velocity),
                                 spacing);
    run.advance_to(time);
    std::printf("%s, h = %g: error %.1e, and %.1e beyond 0.1 from the wall\n", name, spacing,
                test::velocity_error(run, flow), test::velocity_error(run, flow, 0.1));
    static_cast<void>(std::fflush(stdout));
  }
}

}  // namespace

int main() {
  const Outline oval = ellipse(0.6, 0.4).rotated(0.4);
  const Outline wedge =
      Outline::polygon(std::vector<Point<>>{{-0.5, -0.6}, {0.7, -0.2}, {-0.4, 0.6}});
  refine("Kovasznay in an ellipse", test::kovasznay_flow(), oval, 0.3);
  refine("Taylor-Green in a rectangle", test::taylor_green_flow(), rectangle(1, 0.8), 0.5);
  refine("a vortex that drifts into a triangle", test::drifting_vortex(-1), wedge, 0.9);

  Simulation<double, Walled<RegriddedScheme>> swimmer(
      {}, {.spacing = 0.1, .viscosity = 1, .coarsening = 0.1}, {.bodies = {test::squirmer()}});
  for (const double time : {1, 2, 4}) {
    swimmer.advance_to(time);
    std::printf("the swimmer at t = %g: speed %.4f\n", time, swimmer.body_state(0).velocity.x);
  }
}
