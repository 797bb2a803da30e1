# How this project's own programs are compiled. None of it reaches a consumer.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

set(gnu_release "$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU,Clang>>")

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion
                      $<$<BOOL:${VORTLET_WERROR}>:-Werror>)
  # Eigen with AVX-512 raises this inside g++'s own headers.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
endif()

if(VORTLET_ARCH)
  include(CheckCXXCompilerFlag)
  string(MAKE_C_IDENTIFIER "VORTLET_HAS_ARCH_${VORTLET_ARCH}" has_arch)
  check_cxx_compiler_flag(-march=${VORTLET_ARCH} ${has_arch})
  if(${has_arch})
    add_compile_options(-march=${VORTLET_ARCH})
  elseif(NOT VORTLET_ARCH STREQUAL "native")
    message(FATAL_ERROR "VORTLET_ARCH: the compiler does not accept -march=${VORTLET_ARCH}")
  endif()
endif()

if(VORTLET_NO_SIMD)
  add_compile_definitions(VORTLET_NO_SIMD)
endif()

if(VORTLET_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# The target mpi_instances: what the MPI programs have in common, compiled once.
function(vortlet_add_mpi_instances)
  set(folder "${PROJECT_SOURCE_DIR}/cmake/compiled/mpi")
  add_library(mpi_instances STATIC EXCLUDE_FROM_ALL "${folder}/instances.cpp")
  target_link_libraries(mpi_instances PUBLIC vortlet::mpi vortlet::compiled)
  target_compile_options(mpi_instances PRIVATE $<${gnu_release}:-O2>
                                       INTERFACE "SHELL:-include \"${folder}/instances.hpp\"")
endfunction()

# vortlet_add_program(name GROUP target SOURCES file... [HEADER_ONLY] [LIBRARIES library...])
# Building the group builds the program. Unless it is HEADER_ONLY, it links the compiled library.
function(vortlet_add_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg HEADER_ONLY GROUP "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  target_include_directories(${name} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE vortlet::vortlet ${arg_LIBRARIES})
  if(NOT arg_HEADER_ONLY AND NOT VORTLET_HEADER_ONLY)
    target_link_libraries(${name} PRIVATE vortlet::compiled)
  endif()
  add_dependencies(${arg_GROUP} ${name})
endfunction()

# vortlet_add_test(name command...)
function(vortlet_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  # Tests run side by side. With this they still use all the threads that they ask for.
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()
