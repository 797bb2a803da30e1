#!/usr/bin/env bash
# Installs what is missing, builds the examples and solves the Lamb-Oseen vortex.
#   examples/run.sh [--all] [ARGUMENT of lamb_oseen_navier_stokes...]
# With --all, it also runs simulate_mpi on two ranks.

# shellcheck source=cmake/script.sh
source "$(dirname "$0")/../cmake/script.sh"

read_arguments "$@"
prepare "${example_packages[@]}"
configure -DVORTLET_BUILD_EXAMPLES=ON
compile all_examples
"$build/examples/lamb_oseen_navier_stokes" "${arguments[@]}"

if [[ $opt_in == ON ]]; then
  printf 'x,y,gamma\n0,0,6.283185307179586\n' >"$build/examples/one_particle.csv"
  with_local_mpi mpirun -n 2 "$build/examples/simulate_mpi" "$build/examples/one_particle.csv" \
    --spacing 0.04 --viscosity 0.02 --end-time 1
fi
