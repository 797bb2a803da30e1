# The options of a top-level build.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# Installing must need only Eigen, so examples and tests default to whether they can be built.
find_package(CLI11 QUIET)
find_package(Catch2 QUIET)
find_library(GLPK_LIBRARY glpk)
if(Catch2_FOUND AND GLPK_LIBRARY)
  set(can_test ON)
endif()
option(VORTLET_BUILD_EXAMPLES "Build the examples (CLI11)" ${CLI11_FOUND})
option(VORTLET_BUILD_TESTS "Build the tests (Catch2, GLPK)" ${can_test})
option(VORTLET_BUILD_BENCHMARKS "Build the benchmarks (Google Benchmark, nanoflann, LAPACK)" OFF)
option(VORTLET_BUILD_PYTHON "Build the Python package (pybind11)" OFF)
# Debian's modules serve only its own interpreter, which may not be the first on the path.
find_program(VORTLET_PYTHON python3 HINTS /usr/bin DOC "The Python of the tests and of the package")
message(STATUS "vortlet: examples ${VORTLET_BUILD_EXAMPLES}, tests ${VORTLET_BUILD_TESTS}, "
               "benchmarks ${VORTLET_BUILD_BENCHMARKS}")

option(VORTLET_WITH_OPENMP "Use OpenMP if the compiler has it" ON)
option(VORTLET_WITH_MPI "Define vortlet::mpi and build what uses it (MPI, Zoltan)" OFF)
option(VORTLET_WITH_HYPRE "Define vortlet::hypre and build what uses it (hypre)" OFF)

# With AVX, MinGW spills registers to a stack that it has not aligned (GCC bug 54412).
if(NOT CMAKE_CROSSCOMPILING AND NOT MINGW)
  set(default_arch native)
endif()
set(VORTLET_ARCH "${default_arch}" CACHE STRING "-march for this project's programs, or empty")
option(VORTLET_NO_SIMD "Build this project's programs on the portable path" OFF)
option(VORTLET_HEADER_ONLY "Build this project's programs without the compiled library" OFF)
option(VORTLET_WERROR "Treat warnings in this project's programs as errors" OFF)
option(VORTLET_SANITIZE "Build with ASan and UBSan; with clang, build the fuzzers too" OFF)
option(VORTLET_SLOW_TESTS "Let ctest run the tests tagged [slow]" ON)
option(VORTLET_SIMULATION_TESTS "Build the C++ tests of whole simulations" ON)

# Open MPI's retired C++ bindings are slow to compile.
option(MPI_CXX_SKIP_MPICXX "Leave out the MPI-2 C++ bindings" ON)
