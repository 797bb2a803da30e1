// A program that uses only the Laplacian, for the study of compile times.

#include <iostream>
#include <vector>
#include <vortlet/diffusion/laplacian.hpp>

int main() {
  vortlet::Cloud<double> cloud;
  cloud.add({0.0, 0.0}, 1);
  vortlet::Laplacian<> laplacian({.spacing = 0.04});
  laplacian.update(cloud);
  std::vector<double> rates(cloud.size());
  laplacian.apply(cloud, rates);
  std::cout << rates[0] << '\n';
}
