// What lamb_oseen_navier_stokes does with no arguments. With one scheme and no command line, it
// compiles in a fraction of the time.

#include "support/lamb_oseen.hpp"

int main() {
  vortlet::Simulation simulation(examples::point_vortex(), examples::lamb_oseen_parameters);
  simulation.advance_to(examples::lamb_oseen_end_time);
  examples::lamb_oseen_summary(simulation, "positive").print(false);
}
