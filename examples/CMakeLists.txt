# Every <name>.cpp here or in simulate/ is a program. Those named <name>_mpi.cpp need MPI.

find_package(CLI11 REQUIRED)
add_custom_target(all_examples)

# Parsing the library is a third of the time that a small example takes to compile.
# g++ forgets the pragmas of a precompiled header, and with them Eigen's false warnings return.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized>)
file(CONFIGURE OUTPUT nothing.cpp CONTENT "")
add_library(example_headers OBJECT "${CMAKE_CURRENT_BINARY_DIR}/nothing.cpp")
target_link_libraries(example_headers PRIVATE vortlet::vortlet)
target_precompile_headers(example_headers PRIVATE <vortlet/vortlet.hpp>)

file(GLOB sources CONFIGURE_DEPENDS *.cpp simulate/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  if(name MATCHES "_mpi$")
    if(VORTLET_WITH_MPI)
      vortlet_add_program(${name} GROUP all_examples SOURCES "${source}"
                          LIBRARIES CLI11::CLI11 vortlet::mpi)
    endif()
    continue()
  endif()
  vortlet_add_program(${name} GROUP all_examples SOURCES "${source}" LIBRARIES CLI11::CLI11)
  target_precompile_headers(${name} REUSE_FROM example_headers)
  # The programs with a command line have tests of their own, and shear_layers is a long run.
  if(VORTLET_BUILD_TESTS AND NOT name MATCHES "^(lamb_oseen_|simulate|shear_layers)")
    vortlet_add_test(examples/${name} ${name})
  endif()
endforeach()
