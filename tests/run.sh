#!/usr/bin/env bash
# Installs what is missing, builds the tests and runs them.
#   tests/run.sh [--all] [ARGUMENT of ctest...]
# With --all, it also covers MPI, hypre, the Python package and the small examples.

# shellcheck source=cmake/script.sh
source "$(dirname "$0")/../cmake/script.sh"

read_arguments "$@"
if [[ $opt_in == ON ]]; then python_packages+=("${binding_packages[@]}" python3-venv python3-pip); fi
prepare "${test_packages[@]}" "${example_packages[@]}" "${python_packages[@]}"
configure -DVORTLET_BUILD_TESTS=ON -DVORTLET_BUILD_EXAMPLES=ON -DVORTLET_BUILD_PYTHON="$opt_in"
if [[ $opt_in == ON ]]; then
  compile all_tests
  run_tests "${arguments[@]}"
else
  compile main_tests
  run_tests --label-exclude small_example "${arguments[@]}"
fi
