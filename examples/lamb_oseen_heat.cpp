#include "support/lamb_oseen_program.hpp"

int main(int argc, char** argv) {
  return examples::lamb_oseen_main<false>(argc, argv,
                                          "Diffuses a point vortex, without convection.");
}
