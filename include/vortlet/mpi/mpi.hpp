#pragma once

// The library on several ranks. It needs MPI and Zoltan: link vortlet::mpi.

#include "vortlet/core/detail/suspend_macros.inc"

#include <cstddef>
#include <filesystem>
#include <fstream>
#include <type_traits>

#include "vortlet/io/csv.hpp"
#include "vortlet/io/detail/csv/reader.hpp"
#include "vortlet/io/detail/input_file.hpp"
#include "vortlet/mpi/communicator.hpp"
#include "vortlet/mpi/detail/balancer.hpp"
#include "vortlet/mpi/detail/fmm.hpp"
#include "vortlet/mpi/detail/halo.hpp"
#include "vortlet/mpi/detail/tile_exchange.hpp"
#include "vortlet/simulation.hpp"

namespace vortlet {
namespace detail {

template <class Velocity>
requires std::is_class_v<Velocity>
struct AcrossRanks {
  static_assert(std::same_as<Velocity, NoConvection>,
                "under MPI the Velocity must be an Fmm or NoConvection. If yours works across "
                "ranks, derive from Distributed<...> and restate it there");
  using Type = Velocity;
};

template <KernelPolicy Kernel>
struct AcrossRanks<Fmm<Kernel>> {
  using Type = DistributedFmm<Kernel>;
};

}  // namespace detail

namespace mpi {

/// A scheme for a cloud that is spread over ranks. Each rank passes any part of the cloud, and
/// every call on the Simulation, the Laplacian or the Removal that computes is collective.
template <SimulationScheme Scheme = DefaultScheme>
struct Distributed : Scheme {
  using Team = Communicator;
  using Velocity = typename detail::AcrossRanks<typename Scheme::Velocity>::Type;
};

/// This rank's share of the rows of a file that every rank can read.
template <Real T = double>
[[nodiscard]] Cloud<T> read_csv(const std::filesystem::path& path, const Communicator& team,
                                const CsvColumns& columns = {}) {
  Cloud<T> cloud;
  team.together([&] {
    std::ifstream input = detail::open_input(path);
    int turn = 0;
    detail::for_each_csv_particle<T>(input, detail::path_text(path), columns,
                                     [&](Point<T> position, T gamma) {
                                       if (turn == team.rank()) cloud.add(position, gamma);
                                       turn = (turn + 1) % team.size();
                                     });
  });
  return cloud;
}

}  // namespace mpi
}  // namespace vortlet

#include "vortlet/core/detail/restore_macros.inc"
