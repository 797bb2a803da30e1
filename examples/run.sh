#!/usr/bin/env bash
# Installs what is missing, solves the Lamb-Oseen vortex, and then builds the other examples.
#   examples/run.sh [--all] [ARGUMENT of lamb_oseen_navier_stokes...]
# With --all, it also runs simulate_mpi on two ranks.

# shellcheck source=cmake/script.sh
source "$(dirname "$0")/../cmake/script.sh"

read_arguments "$@"
prepare "${example_packages[@]}"
configure -DVORTLET_BUILD_EXAMPLES=ON

program=first_run
if ((${#arguments[@]})); then program=lamb_oseen_navier_stokes; fi
compile $program
"$build/examples/$program" "${arguments[@]}"

printf '\nBuilding the other examples in %s, which takes some minutes.\n' "$build/examples" >&2
compile all_examples

if [[ $opt_in == ON ]]; then
  printf 'x,y,gamma\n0,0,6.283185307179586\n' >"$build/examples/one_particle.csv"
  with_local_mpi mpirun -n 2 "$build/examples/simulate_mpi" "$build/examples/one_particle.csv" \
    --spacing 0.04 --viscosity 0.02 --end-time 1
fi
