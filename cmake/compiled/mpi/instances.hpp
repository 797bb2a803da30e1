#pragma once

// The parts that this project's MPI programs share. CMake includes this ahead of their sources, and
// instances.cpp compiles it.

#include "vortlet/mpi/mpi.hpp"
#include "vortlet/vortlet.hpp"

#ifndef VORTLET_INSTANCE
#define VORTLET_INSTANCE extern template
#endif

namespace vortlet::detail {

VORTLET_INSTANCE struct Factory<Diffuser<double, Plane, mpi::Communicator>,
                                StencilDiffuser<double, 1, Plane, mpi::Communicator, NoWalls>>;
VORTLET_INSTANCE struct Factory<Diffuser<double, Plane, mpi::Communicator>,
                                StencilDiffuser<double, 2, Plane, mpi::Communicator, NoWalls>>;
VORTLET_INSTANCE struct Factory<Diffuser<double, Periodic, mpi::Communicator>,
                                StencilDiffuser<double, 1, Periodic, mpi::Communicator, NoWalls>>;
VORTLET_INSTANCE struct Factory<Diffuser<double, Periodic, mpi::Communicator>,
                                StencilDiffuser<double, 2, Periodic, mpi::Communicator, NoWalls>>;
VORTLET_INSTANCE struct Factory<Diffuser<double, Plane, mpi::Communicator>,
                                StencilDiffuser<double, 1, Plane, mpi::Communicator, SolidWalls>>;
VORTLET_INSTANCE struct Factory<Diffuser<double, Plane, mpi::Communicator>,
                                StencilDiffuser<double, 2, Plane, mpi::Communicator, SolidWalls>>;
VORTLET_INSTANCE struct Factory<Remover<double, Plane, mpi::Communicator>,
                                MergingRemover<double, 1, Plane, mpi::Communicator, NoWalls>>;
VORTLET_INSTANCE struct Factory<Remover<double, Plane, mpi::Communicator>,
                                MergingRemover<double, 2, Plane, mpi::Communicator, NoWalls>>;
VORTLET_INSTANCE struct Factory<Remover<double, Periodic, mpi::Communicator>,
                                MergingRemover<double, 1, Periodic, mpi::Communicator, NoWalls>>;
VORTLET_INSTANCE struct Factory<Remover<double, Periodic, mpi::Communicator>,
                                MergingRemover<double, 2, Periodic, mpi::Communicator, NoWalls>>;
VORTLET_INSTANCE struct Factory<Remover<double, Plane, mpi::Communicator>,
                                MergingRemover<double, 1, Plane, mpi::Communicator, SolidWalls>>;
VORTLET_INSTANCE struct Factory<Remover<double, Plane, mpi::Communicator>,
                                MergingRemover<double, 2, Plane, mpi::Communicator, SolidWalls>>;
VORTLET_INSTANCE struct Resolver<NoWalls, mpi::Communicator, false>;
VORTLET_INSTANCE struct Resolver<SolidWalls, mpi::Communicator, true>;
VORTLET_INSTANCE struct Factory<Regridder<double, mpi::Communicator>,
                                LatticeRegridder<double, Plane, mpi::Communicator, NoWalls, false>>;
VORTLET_INSTANCE struct Factory<
    Regridder<double, mpi::Communicator>,
    LatticeRegridder<double, Periodic, mpi::Communicator, NoWalls, false>>;
VORTLET_INSTANCE struct Factory<
    Regridder<double, mpi::Communicator>,
    LatticeRegridder<double, Plane, mpi::Communicator, SolidWalls, true>>;
VORTLET_INSTANCE struct Factory<
    BiotSavart<double, mpi::Communicator>,
    BiotSavartBy<double, mpi::Communicator, DistributedFmm<Gaussian<2>>>>;
VORTLET_INSTANCE struct Factory<
    BiotSavart<double, mpi::Communicator>,
    BiotSavartBy<double, mpi::Communicator, DistributedFmm<Gaussian<6>>>>;
VORTLET_INSTANCE struct Factory<
    BiotSavart<double, mpi::Communicator>,
    BiotSavartBy<double, mpi::Communicator, DistributedFmm<Varying<Gaussian<6>>>>>;
VORTLET_INSTANCE struct BlobSum<Gaussian<2>, double, mpi::Communicator>;
VORTLET_INSTANCE struct BlobSum<Gaussian<6>, double, mpi::Communicator>;
VORTLET_INSTANCE class Flow<double, Plane, mpi::Communicator>;
VORTLET_INSTANCE class Engine<double, Plane, mpi::Communicator>;
VORTLET_INSTANCE struct Factory<
    Stepping<double, Plane, mpi::Communicator>,
    SteppingBy<double, Plane, mpi::Communicator, RungeKuttaStepper<double>>>;
VORTLET_INSTANCE class FlowFields<double, Gaussian<2>, Plane, mpi::Communicator>;
VORTLET_INSTANCE class FlowFields<double, Gaussian<6>, Plane, mpi::Communicator>;
VORTLET_INSTANCE class Flow<double, Periodic, mpi::Communicator>;
VORTLET_INSTANCE class Engine<double, Periodic, mpi::Communicator>;
VORTLET_INSTANCE struct Factory<
    Stepping<double, Periodic, mpi::Communicator>,
    SteppingBy<double, Periodic, mpi::Communicator, RungeKuttaStepper<double>>>;
VORTLET_INSTANCE class FlowFields<double, Gaussian<2>, Periodic, mpi::Communicator>;
VORTLET_INSTANCE class FlowFields<double, Gaussian<6>, Periodic, mpi::Communicator>;
VORTLET_INSTANCE struct Factory<FlowSystem<double, Plane, mpi::Communicator>,
                                SystemOf<SolidWalls, double, Plane, mpi::Communicator>>;
VORTLET_INSTANCE struct Factory<FlowSystem<double, Plane, mpi::Communicator>,
                                HeatedSystem<NoWalls, double, Plane, mpi::Communicator>>;
VORTLET_INSTANCE struct Factory<FlowSystem<double, Periodic, mpi::Communicator>,
                                HeatedSystem<NoWalls, double, Periodic, mpi::Communicator>>;
VORTLET_INSTANCE struct Factory<FlowSystem<double, Plane, mpi::Communicator>,
                                HeatedSystem<SolidWalls, double, Plane, mpi::Communicator>>;
VORTLET_INSTANCE class HeatOutputs<double, Plane, mpi::Communicator, SolidWalls>;
VORTLET_INSTANCE class WallOutputs<double, mpi::Communicator>;
VORTLET_INSTANCE class WalledFields<double, Gaussian<6>, mpi::Communicator>;
VORTLET_INSTANCE std::filesystem::path write_particles(
    std::filesystem::path, const Cloud<double>&, const mpi::Communicator&,
    FunctionRef<SnapshotValues<double>, std::span<const Point<double>>>,
    Span<const NamedArray<double>>);
VORTLET_INSTANCE void write_sections(const std::filesystem::path&, const mpi::Communicator&,
                                     std::string_view, const Parameters&,
                                     FunctionRef<void, StateSink&>);

}  // namespace vortlet::detail
