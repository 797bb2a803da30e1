// Calls each library that vortlet::mpi and vortlet::hypre must bring along. It also tries them
// before MPI starts and after it ends, which takes a process of its own.

#include <concepts>
#include <iostream>
#include <span>
#include <string_view>
#include <vector>

#include <vortlet/mpi/detail/balancer.hpp>
#include <vortlet/time/boomer_amg.hpp>

namespace {

using vortlet::mpi::Communicator;

template <std::invocable... Calls>
bool all_refuse(std::string_view remedy, Calls... calls) {
  const auto refuses = [&](auto call) {
    try {
      call();
      std::cerr << "a call went through without MPI\n";
    } catch (const vortlet::ParameterError& error) {
      if (std::string_view(error.what()).find(remedy) != std::string_view::npos) return true;
      std::cerr << error.what() << '\n';
    }
    return false;
  };
  return (refuses(calls) && ...);
}

bool solves() {
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix(3, 3);
  matrix.setIdentity();
  const Eigen::VectorXd rhs = Eigen::VectorXd::Ones(3);
  Eigen::VectorXd x = Eigen::VectorXd::Zero(3);
  vortlet::BoomerAmg{}.solve({matrix, rhs, 1e-10, 10}, x);
  return x.isApprox(rhs, 1e-9);
}

}  // namespace

int main(int argc, char** argv) {
  const auto connect = [] { return Communicator(); };
  if (!all_refuse("MPI_Init", connect, solves)) return 1;

  MPI_Init(&argc, &argv);
  HYPRE_Init();
  const Communicator team;
  vortlet::Cloud<> cloud;
  cloud.add({static_cast<double>(team.rank()), 0}, 1);
  vortlet::detail::Balancer<Communicator> balancer(team);
  balancer.balance(cloud);
  const bool works = cloud.size() == 1 && solves();
  HYPRE_Finalize();
  MPI_Finalize();

  std::vector<double> values(1);
  const bool refused = all_refuse(
      "before MPI_Finalize", connect, solves, [&] { team.sum(values); },
      [&] { return team.max(1); }, [&] { team.together([] {}); },
      [&] { team.funnel(std::span<const double>(values), [](auto /*piece*/) {}); },
      [&] { balancer.balance(cloud); });
  return works && refused ? 0 : 1;
}
