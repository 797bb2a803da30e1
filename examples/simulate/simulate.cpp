#include "run.hpp"

int main(int argc, char** argv) {
  return examples::simulate_main<examples::OneProcess>(argc, argv);
}
