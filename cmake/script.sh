# shellcheck shell=bash
# What the run scripts share: installing packages, configuring and building.

set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${VORTLET_BUILD_DIR:-$root/build}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

opt_in=OFF
opt_in_packages=(libopenmpi-dev openmpi-bin libtrilinos-zoltan-dev libhypre-dev)
# shellcheck disable=SC2034 # Read by the scripts that source this one.
{
  build_packages=(g++ cmake ninja-build libeigen3-dev)
  example_packages=(libcli11-dev)
  benchmark_packages=(libbenchmark-dev libnanoflann-dev liblapack-dev)
  test_packages=(catch2 libglpk-dev)
  libcxx_packages=(clang libomp-dev libc++-dev libc++abi-dev)
  mingw_packages=(g++-mingw-w64-x86-64-posix)
  binding_packages=(pybind11-dev python3-dev)
  plot_packages=(python3-numpy python3-scipy python3-matplotlib)
  python_packages=("${plot_packages[@]}" python3-vtk9)
}

# Takes --all out of the arguments, and leaves the others in `arguments`.
read_arguments() {
  arguments=()
  local argument
  for argument in "$@"; do
    if [[ $argument == --all ]]; then opt_in=ON; else arguments+=("$argument"); fi
  done
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ ^installed ]]
}

# Where it may not install, it names the packages and lets CMake find what is there.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian. If the build fails, install your system's versions of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    # Catch2 3 has another package name.
    if [[ $package == catch2 ]] && is_installed libcatch2-dev; then continue; fi
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null || ! { sudo -n true 2>/dev/null || sudo -v; }; then
      echo "If the build fails, have root run: apt-get install ${missing[*]}" >&2
      return
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable source fails the update, though the others may have all we need.
  "${as_root[@]}" apt-get update -qq >&2 || echo "Going on with the package lists at hand." >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --yes --no-install-recommends "${missing[@]}" >&2
}

# Installs the compiler, the given packages and, after --all, MPI and hypre.
prepare() {
  if [[ $opt_in == ON ]]; then set -- "$@" "${opt_in_packages[@]}"; fi
  install_packages "${build_packages[@]}" "$@"
}

# configure [CMAKE_OPTION...]. Standard output is left to the programs.
configure() {
  if [[ ! -f $build/CMakeCache.txt && -z ${CMAKE_GENERATOR:-} ]] && command -v ninja >/dev/null; then
    set -- -G Ninja "$@"
  fi
  cmake -S "$root" -B "$build" --log-level=NOTICE \
    -DVORTLET_WITH_MPI="$opt_in" -DVORTLET_WITH_HYPRE="$opt_in" "$@" >&2
}

# compile TARGET...
compile() {
  cmake --build "$build" --parallel "$jobs" --target "$@" >&2
}

# run_tests [CTEST_OPTION...]
run_tests() {
  ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error "$@"
}

# Runs a command with one thread, and with Open MPI set up for this machine alone.
with_local_mpi() (
  set -a
  # shellcheck source=cmake/local-mpi.env
  source "$root/cmake/local-mpi.env"
  "$@"
)
