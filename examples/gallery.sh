#!/usr/bin/env bash
# Installs what is missing, and runs and draws flows of the gallery, into build/gallery/.
#   examples/gallery.sh [NAME...]

# shellcheck source=cmake/script.sh
source "$(dirname "$0")/../cmake/script.sh"

prepare "${example_packages[@]}" "${plot_packages[@]}"
configure -DVORTLET_BUILD_EXAMPLES=ON
compile simulate vortex_rings
"$root/examples/gallery.py" "$build" "$@"
