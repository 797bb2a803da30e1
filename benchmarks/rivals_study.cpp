// Runs one rival scheme from a file of particles. rivals.py calls it and draws the results.

#include <exception>
#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "rivals/core_spreading.hpp"
#include "rivals/corrected_exchange.hpp"
#include "rivals/least_squares.hpp"
#include "rivals/random_walk.hpp"
#include "rivals/redistribution.hpp"
#include "rivals/split_laplacian.hpp"
#include "rivals/strength_exchange.hpp"
#include "vortlet/io/csv.hpp"

namespace {

using namespace rivals;

template <FractionSolver auto Solve>
void redistribution(Cloud& cloud, const Problem& problem) {
  split_redistribution(cloud, problem, Solve);
}

template <Splitting How>
void laplacian(Cloud& cloud, const Problem& problem) {
  split_laplacian(cloud, problem, How);
}

}  // namespace

int main(int argc, char** argv) try {
  const std::map<std::string, void (*)(Cloud&, const Problem&)> methods{
      {"vrm", redistribution<by_simplex>},
      {"nnls", redistribution<by_least_squares>},
      {"pse", strength_exchange},
      {"dc_pse2", corrected_exchange<2>},
      {"dc_pse4", corrected_exchange<4>},
      {"narrow_cores", [](Cloud& cloud, const Problem& p) { core_spreading(cloud, p, 0.9); }},
      {"wide_cores", [](Cloud& cloud, const Problem& p) { core_spreading(cloud, p, 1.3); }},
      {"random_walk", random_walk},
      {"lie", laplacian<Splitting::lie>},
      {"strang", laplacian<Splitting::strang>}};
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() != 7 || !methods.contains(words[0])) {
    std::cerr << "rivals_study METHOD IN.csv OUT.csv SPACING VISCOSITY END_TIME STEPS\nMethods:";
    for (const auto& method : methods) std::cerr << ' ' << method.first;
    std::cerr << '\n';
    return 2;
  }
  const int steps = std::stoi(words[6]);
  Cloud cloud = vortlet::read_csv(words[1]);
  methods.at(words[0])(cloud, {.spacing = std::stod(words[3]),
                               .viscosity = std::stod(words[4]),
                               .step = std::stod(words[5]) / steps,
                               .steps = steps});
  vortlet::write_csv(words[2], cloud);
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
