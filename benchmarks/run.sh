#!/usr/bin/env bash
# Installs what is missing, builds the benchmarks and runs the suite.
#   benchmarks/run.sh [--all] [ARGUMENT of vortlet_benchmarks...]
# With --all, it also builds the studies that use MPI and hypre.

# shellcheck source=cmake/script.sh
source "$(dirname "$0")/../cmake/script.sh"

read_arguments "$@"
prepare "${benchmark_packages[@]}"
configure -DVORTLET_BUILD_BENCHMARKS=ON
compile all_benchmarks
"$build/benchmarks/vortlet_benchmarks" "${arguments[@]}"
