# Every <name>_benchmark.cpp goes into vortlet_benchmarks. Every <name>_study.cpp is a program.

find_package(benchmark REQUIRED)
find_package(nanoflann REQUIRED)
find_package(LAPACK REQUIRED)
add_custom_target(all_benchmarks)

file(GLOB sources CONFIGURE_DEPENDS main.cpp *_benchmark.cpp)
if(sources)
  vortlet_add_program(vortlet_benchmarks GROUP all_benchmarks SOURCES ${sources}
                      LIBRARIES benchmark::benchmark nanoflann::nanoflann LAPACK::LAPACK)
endif()

file(GLOB studies CONFIGURE_DEPENDS *_study.cpp)
if(NOT VORTLET_WITH_MPI)
  list(FILTER studies EXCLUDE REGEX "[/_]mpi_study\\.cpp$")
endif()
foreach(source IN LISTS studies)
  cmake_path(GET source STEM name)
  vortlet_add_program(${name} GROUP all_benchmarks SOURCES "${source}")
  if(name MATCHES "(^|_)mpi_study$")
    target_link_libraries(${name} PRIVATE mpi_instances)
  endif()
  if(VORTLET_WITH_HYPRE)
    target_link_libraries(${name} PRIVATE vortlet::hypre)
    target_compile_definitions(${name} PRIVATE VORTLET_WITH_HYPRE)
  endif()
endforeach()
