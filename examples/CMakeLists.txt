# Every <name>.cpp here or in simulate/ is a program. Those named <name>_mpi.cpp need MPI.

find_package(CLI11 REQUIRED)
add_custom_target(all_examples)
add_custom_target(command_line_examples)
# They run as fast as with -O3, and compile much sooner.
add_compile_options("$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O2>")

file(GLOB sources CONFIGURE_DEPENDS *.cpp simulate/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  set(libraries CLI11::CLI11)
  if(name MATCHES "_mpi$")
    if(NOT VORTLET_WITH_MPI)
      continue()
    endif()
    list(APPEND libraries vortlet::mpi)
  endif()
  vortlet_add_program(${name} GROUP all_examples SOURCES "${source}" LIBRARIES ${libraries})
  if(name MATCHES "^simulate")
    # Optional, because the headers install without a build.
    string(REPLACE _ - command vortlet-${name})
    install(PROGRAMS $<TARGET_FILE:${name}> TYPE BIN RENAME ${command} COMPONENT programs OPTIONAL)
  endif()
  # The programs with a command line have tests of their own, and shear_layers is a long run.
  if(name MATCHES "^(lamb_oseen_|simulate)")
    add_dependencies(command_line_examples ${name})
  elseif(VORTLET_BUILD_TESTS AND NOT name MATCHES "^shear_layers|_mpi$")
    vortlet_add_test(examples/${name} ${name})
    set_tests_properties(examples/${name} PROPERTIES LABELS small_example)
  endif()
endforeach()

# It must show its result soon, and runs for a hundredth of the time that it compiles.
target_compile_options(first_run PRIVATE "$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>:-O1>")
