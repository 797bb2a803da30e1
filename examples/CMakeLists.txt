# Every <name>.cpp here or in simulate/ is a program. Those named <name>_mpi.cpp need MPI.

find_package(CLI11 REQUIRED)
add_custom_target(all_examples)
add_custom_target(command_line_examples)
# Their work is done in the compiled library, and first_run is over in a moment.
add_compile_options($<${gnu_release}:-Og>)

file(GLOB sources CONFIGURE_DEPENDS *.cpp simulate/*.cpp)
foreach(source IN LISTS sources)
  cmake_path(GET source STEM name)
  set(libraries CLI11::CLI11)
  if(name MATCHES "_mpi$")
    if(NOT VORTLET_WITH_MPI)
      continue()
    endif()
    list(APPEND libraries mpi_instances)
  endif()
  # It must show its result before the library would be built.
  set(linking)
  if(name STREQUAL "first_run")
    set(linking HEADER_ONLY)
  endif()
  vortlet_add_program(${name} GROUP all_examples SOURCES "${source}" ${linking}
                      LIBRARIES ${libraries})
  if(name MATCHES "^simulate")
    target_compile_options(${name} PRIVATE $<${gnu_release}:-O2>) # It reads large checkpoints.
    # Optional, because the headers install without a build.
    string(REPLACE _ - command vortlet-${name})
    install(PROGRAMS $<TARGET_FILE:${name}> TYPE BIN RENAME ${command} COMPONENT programs OPTIONAL)
    # It is copied as it is, so it must also look for the library where that is installed.
    file(RELATIVE_PATH to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
    set_target_properties(${name} PROPERTIES BUILD_RPATH_USE_ORIGIN ON BUILD_RPATH
                          "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>/${to_lib}")
  endif()
  if(name STREQUAL "vortex_rings")
    target_compile_options(${name} PRIVATE $<${gnu_release}:-O3>) # Its direct sums are its own.
  endif()
  # The programs with a command line have tests of their own, and shear_layers is a long run.
  if(name MATCHES "^(lamb_oseen_|simulate|vortex_rings)")
    add_dependencies(command_line_examples ${name})
  elseif(VORTLET_BUILD_TESTS AND NOT name MATCHES "^shear_layers|_mpi$")
    vortlet_add_test(examples/${name} ${name})
    set_tests_properties(examples/${name} PROPERTIES LABELS small_example)
  endif()
endforeach()
