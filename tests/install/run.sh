#!/usr/bin/env bash
# Builds and runs a user's program outside the checkout, in every way that vortlet can be had.
#   tests/install/run.sh [--all] [CHECK...]
# With --all, it also covers MPI, hypre and other compilers.

# shellcheck source=cmake/script.sh
source "$(dirname "$0")/../../cmake/script.sh"

checks=(prefix archive deb subdirectory fetch_content pkg_config bare_include
  instruction_sets fast_math float levels no_openmp two_units headers unknown_component misuse eigen_versions
  compiled compiled_mismatch compiled_missing)
read_arguments "$@"
if [[ $opt_in == ON ]]; then
  checks+=(components mpi_misuse libcxx mingw microsoft_macros opt_in_headers no_gnu)
fi
if ((${#arguments[@]})); then checks=("${arguments[@]}"); fi

packages=(git pkg-config)
for check in "${checks[@]}"; do
  case $check in
    libcxx | opt_in_headers | no_gnu) packages+=("${libcxx_packages[@]}") ;;
    mingw | microsoft_macros) packages+=("${mingw_packages[@]}") ;;
  esac
done
prepare "${packages[@]}"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -r "$root/tests/install" consumer
unset CXXFLAGS CMAKE_BUILD_TYPE
export OMP_WAIT_POLICY=passive

compiler=("${CXX:-g++}" -std=c++20 -Wall -Wextra -Werror)
# As a system path, because Eigen 3.4 has warnings of its own with AVX-512.
read -ra eigen <<<"$(pkg-config --cflags eigen3 | sed 's/^-I/-isystem/')"
includes=(-I"$root/include" "${eigen[@]}")

if [[ $opt_in == ON ]]; then
  read -ra mpi_flags <<<"$(pkg-config --cflags mpi-cxx)"
  mpi_flags+=(-DOMPI_SKIP_MPICXX -isystem /usr/include/trilinos -isystem /usr/include/hypre)
fi

fail() {
  echo "$*" >&2
  exit 1
}

# configure_consumer NAME WAY SOURCE [CMAKE_OPTION...]
configure_consumer() {
  cmake -S consumer -B "$1" -G Ninja -DWAY="$2" -DSOURCE="$3" "${@:4}"
}

# Takes the same arguments. Any flag beyond the standard, OpenMP and the paths is an error.
cmake_consumer() {
  configure_consumer "$@"
  if grep '"command".*consumer.dir' "$1/compile_commands.json" | tr ' ' '\n' | grep '^-' |
    grep -Ev '^-(I.*|isystem|std=.*|fopenmp.*|pthread|o|c)$'; then
    fail "vortlet added the flags above"
  fi
  cmake --build "$1"
  "$1/consumer" | tee "$1/output"
}

# plain_consumer NAME [FLAG...]
plain_consumer() {
  "${compiler[@]}" consumer/lamb_oseen.cpp -o "$@"
  "./$1"
}

check_prefix() {
  cmake_consumer prefix find_package "$work/installed"
  grep -x "with OpenMP" prefix/output
}

check_archive() {
  cpack --config package/CPackConfig.cmake -G TGZ -B tgz
  tar -xf tgz/vortlet-*.tar.gz -C tgz --strip-components=1
  cmake_consumer archive find_package "$work/tgz" -DPROGRAM=one_operator
}

check_deb() {
  cpack --config package/CPackConfig.cmake -G DEB -B debian
  dpkg-deb --extract debian/libvortlet-dev_*_all.deb debian/root
  [[ ! -e debian/root/usr/bin ]] || fail "the package of the headers has programs"
  cmake_consumer deb find_package "$work/debian/root/usr" -DPROGRAM=one_operator
}

check_subdirectory() {
  cmake_consumer subdirectory add_subdirectory "$root"
  grep -x "with OpenMP" subdirectory/output
  cmake --install subdirectory --prefix parent_prefix
  [[ ! -e parent_prefix ]] || fail "vortlet added files to its parent's installation"
}

# From a repository of its own, so that uncommitted changes are tested too.
check_fetch_content() {
  git init --quiet --initial-branch=main origin
  cp -r "$root"/{CMakeLists.txt,LICENSE,cmake,include} origin
  git -C origin add .
  git -C origin -c user.name=test -c user.email=test@example.org commit --quiet -m Snapshot
  cmake_consumer fetch_content FetchContent "file://$work/origin" -DPROGRAM=one_operator
}

check_pkg_config() {
  local flags
  read -ra flags <<<"$(PKG_CONFIG_PATH=$work/installed/share/pkgconfig pkg-config --cflags vortlet)"
  "${compiler[@]}" consumer/one_operator.cpp -o pkg_config "${flags[@]}"
  ./pkg_config
}

check_bare_include() {
  local TIMEFORMAT='compiled at -O2 in %U s of user time'
  time "${compiler[@]}" -O2 -fopenmp "${includes[@]}" consumer/lamb_oseen.cpp -o bare_include
  ./bare_include
}

# The choice at run time is the widest that the processor has, and has the bits of that one pinned.
check_instruction_sets() {
  [[ $(uname -m) == x86_64 ]] || return 0
  local -A widths=([sse2]=2 [avx2]=4 [avx512]=8) features=([sse2]=sse2 [avx2]=avx2 [avx512]=avx512vl)
  local name widest program=("${compiler[@]}" -O2 "${includes[@]}" consumer/instruction_sets.cpp)
  for name in sse2 avx2 avx512; do
    grep -qw "${features[$name]}" /proc/cpuinfo || continue
    "${program[@]}" -DVORTLET_SIMD=$name -o pinned
    widest=$(./pinned)
    [[ $widest == "${widths[$name]} "* ]] || fail "$name printed $widest"
  done
  "${program[@]}" -o chosen
  [[ $(./chosen) == "$widest" ]] || fail "the choice at run time differs from $widest"
}

check_fast_math() {
  plain_consumer fast_math -O2 -march=native -ffast-math -fopenmp "${includes[@]}"
}

check_float() {
  plain_consumer float -O1 -march=native -DSCALAR=float -fopenmp "${includes[@]}"
}

check_levels() {
  plain_consumer level_1 -O1 "${includes[@]}"
  plain_consumer level_g -Og -march=native "${includes[@]}"
}

check_no_openmp() {
  cmake_consumer no_openmp find_package "$work/installed" -DVORTLET_WITH_OPENMP=OFF
  grep -x "without OpenMP" no_openmp/output
}

check_two_units() {
  "${compiler[@]}" "${includes[@]}" -c consumer/second_unit.cpp -o second_unit.o
  "${compiler[@]}" "${includes[@]}" consumer/one_operator.cpp second_unit.o second_unit.o \
    -o two_units
  ./two_units
}

check_headers() {
  local header flags broken=()
  while read -r header; do
    flags=()
    if [[ $header == vortlet/mpi* || $header == vortlet/time/boomer_amg.hpp ]]; then
      [[ $opt_in == ON ]] || continue
      flags=("${mpi_flags[@]}")
    fi
    "${compiler[@]}" -fsyntax-only -fopenmp -Iinstalled/include "${eigen[@]}" "${flags[@]}" \
      -Wfatal-errors -x c++ - <<<"#include <$header>" || broken+=("$header")
  done < <(cd "$root/include" && find vortlet -name '*.hpp' -not -path '*/detail/*')
  ((${#broken[@]} == 0)) || fail "These do not compile alone: ${broken[*]}"
}

check_unknown_component() {
  if configure_consumer unknown find_package "$work/installed" -DCOMPONENTS=gpu 2>unknown.txt; then
    fail "find_package accepted a component that does not exist"
  fi
  grep "component gpu does not exist" unknown.txt
}

# refuses MESSAGE POLICY [FLAG...]: a scheme with that policy fails to compile, saying so first.
refuses() {
  local errors
  errors=$("${compiler[@]}" -fsyntax-only -Wfatal-errors "${includes[@]}" "${@:3}" -x c++ - 2>&1 <<<"
    #include <vortlet/simulation.hpp>
    using namespace vortlet;
    struct Own : DefaultScheme { $2; };
    #ifndef POLICIES
    #define POLICIES
    #endif
    Simulation<double, SCHEME> simulation({}, {}, {POLICIES});") && fail "'$2' compiled"
  grep -F "$1" <<<"$errors" || fail "$errors"
}

check_misuse() {
  refuses "Velocity needs evaluate" "using Velocity = int" -DSCHEME=Own
  refuses "must be a RungeKutta or an Imex" "using Integrator = int" -DSCHEME=Own
  local walled=(-include vortlet/simulation/walled_flow.hpp "-DSCHEME=Walled<Own>")
  refuses "use Walled<Scheme>" "" -include vortlet/geometry/shapes.hpp -DSCHEME=Own \
    -include vortlet/geometry/body.hpp "-DPOLICIES=.bodies = {Body(circle(1))}"
  refuses "walls do not work in a periodic box" "using Domain = Periodic" "${walled[@]}"
  refuses "Space is for the operators" "using Domain = Space" -include vortlet/space.hpp \
    -DSCHEME=Own
  refuses "Imex does not carry heat" "using Integrator = Imex<>" \
    -include vortlet/simulation/heated.hpp "-DSCHEME=Heated<Own>"
}

check_mpi_misuse() {
  local flags=("${mpi_flags[@]}" -include vortlet/mpi/mpi.hpp "-DSCHEME=mpi::Distributed<Own>")
  refuses "Imex does not run under MPI" "using Integrator = Imex<>" "${flags[@]}"
  refuses "must be an Fmm or NoConvection" "using Velocity = DirectSum<>" "${flags[@]}"
}

check_components() {
  configure_consumer found find_package "$work/installed" -DCOMPONENTS="mpi;hypre"
  configure_consumer added add_subdirectory "$root" -DCOMPONENTS="mpi;hypre"
  for folder in found added; do
    cmake --build $folder
    with_local_mpi mpirun -n 2 $folder/consumer
  done
}

# shellcheck source=tests/install/eigen_checks.sh
source consumer/eigen_checks.sh
# shellcheck source=tests/install/compiler_checks.sh
source consumer/compiler_checks.sh
# shellcheck source=tests/install/compiled_checks.sh
source consumer/compiled_checks.sh

# Installed with nothing but Eigen in sight, then moved, as a package would be.
cmake -S "$root" -B package -G Ninja --no-warn-unused-cli -DCMAKE_INSTALL_PREFIX="$work/staged" \
  -DCMAKE_DISABLE_FIND_PACKAGE_{CLI11,Catch2,benchmark,MPI,OpenMP}=ON >/dev/null
cmake --install package >/dev/null
mv staged installed
if [[ " ${checks[*]} " =~ \ compiled(_mismatch)?\  ]]; then install_compiled; fi

# Each check is a job of its own: as the condition of an `if`, it would ignore `set -e`.
for check in "${checks[@]}"; do
  while (($(jobs -pr | wc -l) >= jobs)); do wait -n || true; done
  {
    "check_$check"
    touch "$check.passed"
  } >"$check.log" 2>&1 &
done
wait

failed=0
for check in "${checks[@]}"; do
  if [[ -e $check.passed ]]; then
    echo "passed: $check"
    sed -n 's/^compiled at/  &/p' "$check.log"
  else
    echo "FAILED: $check"
    cat "$check.log"
    failed=$((failed + 1))
  fi
done
echo "install: $((${#checks[@]} - failed)) passed, $failed failed"
((failed == 0))
