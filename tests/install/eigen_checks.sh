# shellcheck shell=bash disable=SC2154 # run.sh sets the variables.
# The checks of run.sh on which versions of Eigen are accepted.

# mock_eigen VERSION: package files alone. Like Eigen's, they refuse another major version.
mock_eigen() {
  mkdir "eigen-$1"
  echo 'add_library(Eigen3::Eigen INTERFACE IMPORTED)' >"eigen-$1/Eigen3Config.cmake"
  cat >"eigen-$1/Eigen3ConfigVersion.cmake" <<END
set(PACKAGE_VERSION $1)
if(PACKAGE_FIND_VERSION_MAJOR EQUAL ${1%%.*})
  set(PACKAGE_VERSION_COMPATIBLE TRUE)
endif()
END
  printf 'Name: Eigen3\nDescription: A mock\nVersion: %s\n' "$1" >"eigen-$1/eigen3.pc"
}

# find_with_eigen VERSION WAY
find_with_eigen() {
  local source=$work/installed
  if [[ $2 == add_subdirectory ]]; then source=$root; fi
  if [[ $2 == pkg-config ]]; then
    PKG_CONFIG_PATH=$source/share/pkgconfig:$work/eigen-$1 pkg-config --cflags vortlet
  else
    configure_consumer "eigen-$1/$2" "$2" "$source" -DEigen3_DIR="$work/eigen-$1" \
      -DCMAKE_DISABLE_FIND_PACKAGE_OpenMP=ON
  fi
}

check_eigen_versions() {
  local way errors
  mock_eigen 3.3.9
  mock_eigen 5.0.1
  for way in find_package add_subdirectory pkg-config; do
    find_with_eigen 5.0.1 $way
    errors=$(find_with_eigen 3.3.9 $way 2>&1) && fail "$way accepted Eigen 3.3.9"
    grep -E 'needs Eigen 3.4|eigen3 >= 3.4' <<<"$errors" || fail "$errors"
  done

  errors=$("${compiler[@]}" -fsyntax-only "${includes[@]}" -x c++ - 2>&1 <<<"
    #include <Eigen/Core>
    #undef EIGEN_MAJOR_VERSION
    #define EIGEN_MAJOR_VERSION 2
    #include <vortlet/core/detail/eigen.hpp>") && fail "the headers accepted an old Eigen"
  grep -F "needs Eigen 3.4" <<<"$errors" || fail "$errors"
}
