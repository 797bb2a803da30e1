# shellcheck shell=bash disable=SC2154 # run.sh sets the variables.
# The checks of run.sh with other compilers and standard libraries.

strict=(-std=c++20 -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror -fopenmp
  -Iinstalled/include "${eigen[@]}")
mingw=(x86_64-w64-mingw32-g++-posix "${strict[@]}")

check_libcxx() {
  clang++ -stdlib=libc++ "${strict[@]}" consumer/tour.cpp -o libcxx
  ./libcxx libcxx_files
}

# Linked, but not run. Unoptimised, its templates need more sections than a plain object file has.
check_mingw() {
  "${mingw[@]}" -Wa,-mbig-obj -DNOMINMAX -include windows.h consumer/tour.cpp -o mingw.exe
  # Its stack is not aligned for packs wider than SSE2's, whatever the flags.
  "${mingw[@]}" -march=skylake-avx512 -fsyntax-only -x c++ - <<<'
    #include <vortlet/core/simd.hpp>
    static_assert(VORTLET_CHOICES == 16 && vortlet::simd_width<double> == 2);'
}

check_microsoft_macros() {
  "${mingw[@]}" -fsyntax-only consumer/microsoft_macros.cpp
  # The opt-in headers cannot be compiled for Windows here, so their names are compared instead.
  local clashes
  clashes=$(comm -12 <(windows_macros) <(names_in_headers) | grep -Evx 'min|max|errno' || true)
  [[ -z $clashes ]] || fail "windows.h defines these names as macros: $clashes"
}

check_opt_in_headers() {
  local header
  for header in mpi/mpi.hpp time/boomer_amg.hpp; do
    clang++ -stdlib=libc++ -fsyntax-only "${strict[@]}" "${mpi_flags[@]/#-I/-isystem}" \
      -DOPT_IN_HEADER="<vortlet/$header>" consumer/microsoft_macros.cpp
  done
}

windows_macros() {
  "${mingw[0]}" -dM -E -x c++ - <<<"#include <windows.h>" | grep -oP '^#define \K[a-z]\w*' | sort -u
}

names_in_headers() {
  find installed/include -type f -exec sed -E 's/"[^"]*"//g; s://.*::' {} + |
    grep -oE '\w+' | sort -u
}

# What a compiler without GNU's extensions, such as MSVC, is left with must not use them.
check_no_gnu() {
  clang++ -stdlib=libc++ -fgnuc-version=0 -mavx2 "${strict[@]}" -E consumer/tour.cpp |
    awk '/^# [0-9]+ "/ { ours = /include\/vortlet\//; next } ours' >no_gnu.txt
  grep -q 'namespace vortlet' no_gnu.txt
  if grep -E '__attribute__|__builtin_|gnu::|pragma GCC' no_gnu.txt; then
    fail "the lines above need GNU's extensions"
  fi
}
