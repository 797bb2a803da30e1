# shellcheck shell=bash disable=SC2154 # run.sh sets the variables.
# The checks of run.sh on vortlet::compiled. They take the library from the project's own build.

install_compiled() {
  configure
  compile vortlet_compiled
  cmake --install "$build" --prefix staged >/dev/null
  mv staged with_library
}

# compiled_consumer NAME SOURCE [FLAG...]
compiled_consumer() {
  local flags
  read -ra flags <<<"$(PKG_CONFIG_PATH=$work/with_library/share/pkgconfig \
    pkg-config --cflags --libs vortlet-compiled)"
  "${compiler[@]}" "${eigen[@]}" "consumer/$2.cpp" -o "$1" "${@:3}" "${flags[@]}"
}

# In Debug, the program must hold none of the hot code itself.
check_compiled() {
  configure_consumer compiled find_package "$work/with_library" -DCOMPONENTS=compiled \
    -DPROGRAM=mixed_flags -DCMAKE_BUILD_TYPE=Debug
  cmake --build compiled
  compiled/consumer >debug.txt
  if nm -C --defined-only compiled/consumer |
    grep -E 'StencilOperator|Traversal|SlipBlock|WallLattice|RungeKuttaStepper<double>::'; then
    fail "the program has compiled the parts above itself"
  fi

  compiled_consumer other_flags mixed_flags -O2 -march=native -ffast-math -DEIGEN_MAX_ALIGN_BYTES=0
  ./other_flags | diff - debug.txt || fail "the program's flags changed the library's results"
}

check_compiled_mismatch() {
  local flag errors
  for flag in -D_GLIBCXX_DEBUG -D_GLIBCXX_USE_CXX11_ABI=0 -DVORTLET_NO_SIMD; do
    errors=$(compiled_consumer mismatch one_operator $flag 2>&1) && fail "$flag linked"
    grep -F library_was_built_with <<<"$errors" || fail "$errors"
  done
}

check_compiled_missing() {
  if configure_consumer missing find_package "$work/installed" -DCOMPONENTS=compiled 2>missing.txt; then
    fail "find_package found a library that was never built"
  fi
  grep "component compiled is not installed" missing.txt
  [[ ! -e installed/share/pkgconfig/vortlet-compiled.pc ]] || fail "pkg-config promises it"
}
