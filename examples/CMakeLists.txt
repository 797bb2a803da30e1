# Every <name>.cpp here or in simulate/ is a program. Those named <name>_mpi.cpp need MPI.

find_package(CLI11 REQUIRED)
add_custom_target(all_examples)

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
  # The programs with a command line have tests of their own.
  if(VORTLET_BUILD_TESTS AND NOT name MATCHES "^(lamb_oseen_|simulate)")
    vortlet_add_test(examples/${name} ${name})
  endif()
endforeach()
