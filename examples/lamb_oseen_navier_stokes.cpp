#include "support/lamb_oseen_program.hpp"

int main(int argc, char** argv) {
  return examples::lamb_oseen_main<true>(argc, argv,
                                         "Solves the Navier-Stokes equations from a point vortex.");
}
