// Any bytes are refused with one of the library's errors, or else resume as a valid simulation.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>

#include "fuzz/checksums.hpp"
#include "vortlet/io/checkpoint.hpp"

namespace {

struct Scheme : vortlet::DefaultScheme {
  using Domain = vortlet::Periodic;
  using Velocity = vortlet::NoConvection;
  using Integrator = vortlet::Imex<>;
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string bytes(data, data + size);
  vortlet::test::repair_checksums(bytes);
  std::istringstream input(bytes);
  try {
    vortlet::Checkpoint checkpoint(input, "fuzz");
    checkpoint.parameters.max_particles = 300;
    auto simulation = checkpoint.resume<double, Scheme>({.integrator = {.max_iterations = 20}});
    // The supports and the history are first used in a step.
    simulation.advance_to(simulation.time() + 1, [](const auto&) { return false; });
    if (simulation.time() < checkpoint.time()) std::abort();
  } catch (const vortlet::Error&) {
    return 0;
  }
  return 0;
}
