// The least of users' programs, for the ways of getting vortlet that differ only in their paths.

#include <vector>

#include <vortlet/search/neighbour_search.hpp>
#include <vortlet/time/linear_solver.hpp>  // It needs Eigen.

int main() {
  vortlet::Cloud<> cloud;
  for (const double x : {0, 1, 5}) cloud.add({x, 0}, 1);
  const vortlet::NeighbourSearch<> search(cloud, {.spacing = 1});
  return search.complete(0) == std::vector<std::size_t>{1} ? 0 : 1;
}
