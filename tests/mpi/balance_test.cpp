#include <algorithm>
#include <cstddef>
#include <map>
#include <string>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "vortlet/mpi/detail/balancer.hpp"

namespace vortlet::test {
namespace {

/// `count` particles in equal steps.
Cloud<> line_of(int count, Point<> start, Point<> step) {
  Cloud<> line;
  for (int i = 0; i < count; ++i) line.add({start.x + i * step.x, start.y + i * step.y}, 1);
  return line;
}

Cloud<> two_sheets() {
  return joined(line_of(5000, {-1, -0.5}, {0, 2e-4}), line_of(5000, {1, -0.5}, {0, 2e-4}));
}

std::map<std::string, Cloud<>> clouds_with_ties() {
  return {{"two vertical sheets", two_sheets()},
          {"two horizontal sheets",
           joined(line_of(700, {0, -9}, {1e-3, 0}), line_of(300, {0, 9}, {1e-3, 0}))},
          {"a vertical line", line_of(1000, {0.3, 0}, {0, 0.01})},
          {"a horizontal line, far out", line_of(1000, {1e9, -1e9}, {0.01, 0})},
          {"a cross", joined(line_of(601, {-3, 0}, {0.01, 0}), line_of(601, {0, -3}, {0, 0.01}))},
          {"a lattice", lattice_cloud(31, 0.1)},
          {"one place", line_of(1000, {0.1, 0.7}, {})},
          {"the origin", line_of(1000, {}, {})},
          {"two places", joined(line_of(900, {0.1, 0.7}, {}), line_of(100, {-2, 0.7}, {}))},
          {"a heap in a cloud", joined(line_of(800, {0.1, 0.2}, {}), random_cloud(200, 2, 1))},
          {"one particle", line_of(1, {1, 2}, {})},
          {"two particles", line_of(2, {1, 2}, {0, 1})}};
}

/// Each particle's circulation is its number, so that a lost or doubled one shows in the sum.
Cloud<> dealt_to_first(int ranks, const Cloud<>& whole, const mpi::Communicator& team) {
  Cloud<> part;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    if (static_cast<int>(i) % ranks == team.rank())
      part.add(whole.position(i), static_cast<double>(i + 1));
  }
  return part;
}

void check_shared_evenly(const Cloud<>& part, std::size_t count, const mpi::Communicator& team) {
  const auto total = static_cast<double>(count);
  double numbers = 0;
  for (const double gamma : part.gamma()) numbers += gamma;
  CHECK(detail::team_sum(team, numbers) == total * (total + 1) / 2);
  CHECK(team.max(static_cast<double>(part.size())) <= total / team.size() + 2);
}

}  // namespace

TEST_CASE("particles that share coordinates are balanced, and then left alone") {
  const mpi::Communicator team;
  for (const auto& [name, whole] : clouds_with_ties()) {
    for (const int holders : {1, team.size()}) {
      INFO(name << ", from " << holders << " ranks");
      Cloud<> part = dealt_to_first(holders, whole, team);
      detail::Balancer<mpi::Communicator> balancer(team);
      balancer.balance(part);
      check_shared_evenly(part, whole.size(), team);

      const Cloud<> settled = part;
      const std::size_t before = team.traffic().collectives;
      balancer.balance(part);
      CHECK((part == settled));
      // The total, the loads and the sizes of the parcels. A cut takes more.
      CHECK(team.traffic().collectives - before <= 3);
    }
  }
}

TEST_CASE("particles that leave a cut together are balanced in the same call") {
  const mpi::Communicator team;
  for (const auto& [name, whole] : clouds_with_ties()) {
    INFO(name);
    Cloud<> part = dealt_to_first(1, whole, team);
    detail::Balancer<mpi::Communicator> balancer(team);
    balancer.balance(part);
    for (double& x : part.x()) x += 30;
    for (double& y : part.y()) y += 30;
    balancer.balance(part);
    check_shared_evenly(part, whole.size(), team);
  }
}

TEST_CASE("a sheet is cut across, so that each rank has a short piece") {
  const mpi::Communicator team;
  Cloud<> part = dealt_to_first(team.size(), two_sheets(), team);
  detail::Balancer<mpi::Communicator>(team).balance(part);
  const detail::Box box = detail::bounding_box(part.size(), detail::positions_of(part));
  CHECK(box.sides().y <= (team.size() == 4 ? 0.5 : 1));
}

}  // namespace vortlet::test
