#!/usr/bin/env bash
# Installs what is missing, runs the flow past an airfoil, and draws it and its forces.
#   examples/airfoil.sh [OPTION of simulate...]      such as --body 'wing.dat angle=-4'

# shellcheck source=cmake/script.sh
source "$(dirname "$0")/../cmake/script.sh"

prepare "${example_packages[@]}" "${plot_packages[@]}"
configure -DVORTLET_BUILD_EXAMPLES=ON
compile simulate

results=$build/airfoil
mkdir -p "$results"
"$build/examples/simulate" --config "$root/examples/airfoil.toml" \
  --forces "$results/forces.csv" --grid "$results/airfoil.vti" "$@"
"$root/examples/plot.py" "$results/airfoil.vti"
"$root/examples/plot.py" "$results/forces.csv"
