# Files are found by name:
#   <name>_test.cpp   goes into vortlet_tests; under mpi/ and hypre/, into a program of their own
#   <name>_test.py    runs with the build directory as its argument, if the examples are built
#   <name>_tool.cpp   is a program for those scripts to call
#   <name>_fuzz.cpp   under fuzz/, is a libFuzzer target with seeds in fuzz/corpus/<name>

find_package(Catch2 REQUIRED)
find_package(Threads REQUIRED)
find_path(GLPK_INCLUDE_DIR glpk.h REQUIRED)
find_library(GLPK_LIBRARY glpk REQUIRED)

add_custom_target(main_tests) # All but the small examples.
add_custom_target(all_tests)
add_dependencies(all_tests main_tests)
add_compile_definitions(VORTLET_TESTS_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
# Tests keep their assertions. With the library compiled, they take longer to build than to run.
add_compile_options(
  "$<${gnu_release}:$<IF:$<BOOL:${VORTLET_HEADER_ONLY}>,-O2,-Og>;-UNDEBUG>")


add_library(catch_runner STATIC support/catch_runner.cpp)
target_link_libraries(catch_runner PUBLIC Catch2::Catch2)
target_compile_options(catch_runner PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)

file(STRINGS ../cmake/local-mpi.env local_mpi REGEX "^[A-Z]")

# The files that match `pattern` in any folder that this build covers.
function(find_test_files result pattern)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${pattern})
  if(NOT VORTLET_WITH_MPI)
    list(FILTER files EXCLUDE REGEX "^mpi/")
  endif()
  if(NOT VORTLET_WITH_HYPRE)
    list(FILTER files EXCLUDE REGEX "^hypre/")
  endif()
  if(NOT VORTLET_BUILD_PYTHON)
    list(FILTER files EXCLUDE REGEX "^python/")
  endif()
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# Runs the test cases of one source file, with the command that follows.
function(add_catch_test name source)
  cmake_path(GET source STEM stem)
  if(VORTLET_SLOW_TESTS)
    vortlet_add_test(${name} ${ARGN} --filenames-as-tags "[#${stem}]")
    set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "No test cases matched")
  else()
    vortlet_add_test(${name} ${ARGN} --filenames-as-tags "[#${stem}]~[slow]")
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION "No test cases matched")
  endif()
endfunction()

find_test_files(sources *_test.cpp)

set(serial_sources ${sources})
list(FILTER serial_sources EXCLUDE REGEX "^(mpi|hypre)/")
set(of_simulations "^(simulation/|interface_|io/checkpoint_)")
if(NOT VORTLET_SIMULATION_TESTS)
  list(FILTER serial_sources EXCLUDE REGEX "${of_simulations}")
endif()
vortlet_add_program(vortlet_tests GROUP main_tests SOURCES support/main.cpp ${serial_sources}
                    LIBRARIES catch_runner "${GLPK_LIBRARY}" Threads::Threads)
target_include_directories(vortlet_tests SYSTEM PRIVATE "${GLPK_INCLUDE_DIR}")

# Files that use the same templates are compiled together, so that each is instantiated once.
set_target_properties(vortlet_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS serial_sources)
  if(source MATCHES "${of_simulations}")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP simulation)
  elseif(source MATCHES "^(diffusion|regridding|time|velocity|walls)/")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP operators)
  else()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP others)
  endif()
endforeach()
foreach(source IN LISTS serial_sources)
  add_catch_test(${source} ${source} vortlet_tests)
endforeach()

set(mpi_library mpi_instances)
set(hypre_library vortlet::hypre)
foreach(component mpi hypre)
  set(${component}_sources ${sources})
  list(FILTER ${component}_sources INCLUDE REGEX "^${component}/")
  if(${component}_sources)
    vortlet_add_program(vortlet_${component}_tests GROUP main_tests
                        SOURCES ${component}/main.cpp ${${component}_sources}
                        LIBRARIES catch_runner ${${component}_library})
    set_target_properties(vortlet_${component}_tests PROPERTIES UNITY_BUILD ON)
  endif()
endforeach()
foreach(source IN LISTS mpi_sources)
  foreach(ranks 1 2 3 4)
    add_catch_test(${source}:${ranks} ${source} "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG}
                   ${ranks} $<TARGET_FILE:vortlet_mpi_tests>)
    set_tests_properties(${source}:${ranks} PROPERTIES ENVIRONMENT "${local_mpi}"
                                                       PROCESSORS ${ranks})
  endforeach()
endforeach()
foreach(source IN LISTS hypre_sources)
  add_catch_test(${source} ${source} vortlet_hypre_tests)
  set_tests_properties(${source} PROPERTIES ENVIRONMENT "${local_mpi}")
endforeach()

if(VORTLET_BUILD_EXAMPLES)
  add_dependencies(main_tests command_line_examples recipes) # simulate resumes its checkpoint.
  add_dependencies(all_tests all_examples)

  if(VORTLET_BUILD_PYTHON)
    add_dependencies(main_tests python_package)
  endif()

  find_test_files(tools *_tool.cpp)
  foreach(source IN LISTS tools)
    cmake_path(GET source STEM name)
    vortlet_add_program(${name} GROUP main_tests SOURCES ${source})
    if(source MATCHES "^(mpi|hypre)/")
      target_link_libraries(${name} PRIVATE vortlet::${CMAKE_MATCH_1})
    endif()
  endforeach()

  find_test_files(scripts *_test.py)
  foreach(script IN LISTS scripts)
    vortlet_add_test(${script} "${VORTLET_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/${script}"
                     "${PROJECT_BINARY_DIR}")
    # The programs run as they do for users, with no word on how threads wait.
    set_tests_properties(${script} PROPERTIES ENVIRONMENT_MODIFICATION
                         "PYTHONPATH=set:${CMAKE_CURRENT_SOURCE_DIR}/support;OMP_WAIT_POLICY=unset:")
    if(script MATCHES "^(mpi|hypre)/")
      set_tests_properties(${script} PROPERTIES ENVIRONMENT "${local_mpi}")
    endif()
  endforeach()
endif()

add_custom_target(all_fuzzers)
if(VORTLET_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  set(VORTLET_FUZZ_SECONDS 15 CACHE STRING "How long ctest runs each fuzzer")
  file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*_fuzz.cpp)
  foreach(source IN LISTS fuzzers)
    cmake_path(GET source STEM name)
    vortlet_add_program(${name} GROUP all_fuzzers SOURCES "${source}" HEADER_ONLY)
    target_compile_options(${name} PRIVATE -fsanitize=fuzzer)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    # libFuzzer writes into its first folder, so the seeds come second.
    string(REGEX REPLACE "_fuzz$" "" subject ${name})
    file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/corpus/${subject}")
    vortlet_add_test(fuzz/${subject} ${name} -seed=1 -timeout=20
                     -max_total_time=${VORTLET_FUZZ_SECONDS} corpus/${subject}
                     "${CMAKE_CURRENT_SOURCE_DIR}/fuzz/corpus/${subject}")
    set_tests_properties(fuzz/${subject} PROPERTIES LABELS fuzz)
  endforeach()
endif()
