#!/usr/bin/env bash
# Installs what is missing, builds the benchmarks and runs the suite or a study.
#   benchmarks/run.sh [--all] [ARGUMENT of vortlet_benchmarks...]
#   benchmarks/run.sh figures [--fine]   the paper's figures
#   benchmarks/run.sh accuracy           error against CPU time, and vortices that should last
#   benchmarks/run.sh race               the least time to an error, against a spectral solver
#   benchmarks/run.sh rivals             error against CPU time for six other schemes
#   benchmarks/run.sh walls              forces on bodies, and a dipole in a box
#   benchmarks/run.sh edges [NAME...]    plates, a square, a hovering wing and an airfoil
#   benchmarks/run.sh wakes [NAME...]    shedding cylinders and an airfoil
#   benchmarks/run.sh settled_flows [NAME...]  the defaults of --reynolds, and their errors
#   benchmarks/run.sh long_runs [NAME...]  the cost of shedding, of many bodies and of long walls
#   benchmarks/run.sh channel_flows [NAME...]  a cylinder in a channel, and a lid-driven cavity
#   benchmarks/run.sh heat_transfer [NAME...]  heated cylinders, a heated cavity, the cost of heat
#   benchmarks/run.sh ring_flows [NAME...]  vortex rings in three dimensions
#   benchmarks/run.sh wall_velocity      exact flows through the walls of containers, and a swimmer
#   benchmarks/run.sh compile            compile times, header-only and with the library
#   benchmarks/run.sh busy               threads on an idle machine and on a busy one
#   benchmarks/run.sh memory [N]         peak memory of each scheme, and with a wall
#   benchmarks/run.sh imex [--all]       implicit against explicit diffusion; --all adds hypre
#   benchmarks/run.sh mpi [N]            time and traffic on 1 to 32 ranks

# shellcheck source=cmake/script.sh
source "$(dirname "$0")/../cmake/script.sh"

read_arguments "$@"
study=${arguments[0]:-}
if [[ $study == compile ]]; then
  prepare pkg-config python3
  exec "$root/benchmarks/compile_times.py" "${arguments[@]:1}"
fi
if [[ $study == mpi ]]; then opt_in=ON; fi
if [[ $study =~ ^(figures|accuracy|race|rivals|walls|edges|wakes|settled_flows|long_runs|channel_flows|heat_transfer|ring_flows|busy)$ ]]; then
  prepare "${benchmark_packages[@]}" "${example_packages[@]}" "${plot_packages[@]}"
  configure -DVORTLET_BUILD_BENCHMARKS=ON -DVORTLET_BUILD_EXAMPLES=ON
else
  prepare "${benchmark_packages[@]}"
  configure -DVORTLET_BUILD_BENCHMARKS=ON
fi

case $study in
  figures)
    compile lamb_oseen_heat lamb_oseen_navier_stokes vortlet_benchmarks
    "$root/benchmarks/figures.py" "$build" "${arguments[@]:1}"
    ;;
  accuracy)
    compile simulate vortices_study
    "$root/benchmarks/accuracy.py" "$build" "${arguments[@]:1}"
    "$build/benchmarks/vortices_study"
    ;;
  race | walls | edges | wakes | settled_flows | long_runs | channel_flows | heat_transfer | busy)
    compile simulate
    "$root/benchmarks/$study.py" "$build" "${arguments[@]:1}"
    ;;
  ring_flows)
    compile vortex_rings
    "$root/benchmarks/ring_flows.py" "$build" "${arguments[@]:1}"
    ;;
  rivals)
    compile simulate rivals_study
    "$root/benchmarks/rivals.py" "$build" "${arguments[@]:1}"
    ;;
  memory)
    compile memory_study
    for run in positive accurate regridded walled space; do
      "$build/benchmarks/memory_study" "${arguments[1]:-1e6}" $run
    done
    ;;
  wall_velocity)
    compile wall_velocity_study
    "$build/benchmarks/wall_velocity_study"
    ;;
  imex)
    compile imex_study
    with_local_mpi "$build/benchmarks/imex_study" "${arguments[@]:1}"
    ;;
  mpi)
    compile mpi_study
    for ranks in 1 2 4 8 16 32; do
      with_local_mpi mpirun -n "$ranks" "$build/benchmarks/mpi_study" "${arguments[@]:1}"
    done
    ;;
  *)
    compile vortlet_benchmarks
    "$build/benchmarks/vortlet_benchmarks" "${arguments[@]}"
    ;;
esac
