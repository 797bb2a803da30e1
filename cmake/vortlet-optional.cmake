# The optional dependencies. This file is installed and run again for each consumer, so that an
# installed copy does not depend on what the packager's machine had.

function(vortlet_link_openmp target)
  if(DEFINED VORTLET_WITH_OPENMP AND NOT VORTLET_WITH_OPENMP)
    return()
  endif()
  find_package(OpenMP QUIET COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    target_link_libraries(${target} INTERFACE $<BUILD_INTERFACE:OpenMP::OpenMP_CXX>)
  endif()
endfunction()

# Defines vortlet::<component> if MPI and the library that `prefix` names were found.
function(_vortlet_add_component component prefix)
  find_package(MPI QUIET COMPONENTS CXX ${ARGN})
  if(TARGET vortlet::${component} OR NOT (MPI_CXX_FOUND AND ${prefix}_INCLUDE_DIR
                                          AND ${prefix}_LIBRARY))
    return()
  endif()
  # Visible wherever vortlet::vortlet is.
  get_target_property(imported vortlet::vortlet IMPORTED)
  if(NOT imported)
    set(scope GLOBAL)
  endif()
  add_library(vortlet::${component} INTERFACE IMPORTED ${scope})
  target_include_directories(vortlet::${component} INTERFACE "${${prefix}_INCLUDE_DIR}")
  target_link_libraries(vortlet::${component}
                        INTERFACE vortlet::vortlet "${${prefix}_LIBRARY}" MPI::MPI_CXX)
endfunction()

# vortlet_add_mpi([REQUIRED]). Zoltan has a package file only when built within Trilinos.
function(vortlet_add_mpi)
  find_path(ZOLTAN_INCLUDE_DIR zoltan.h PATH_SUFFIXES trilinos ${ARGN})
  find_library(ZOLTAN_LIBRARY NAMES trilinos_zoltan zoltan ${ARGN})
  _vortlet_add_component(mpi ZOLTAN ${ARGN})
endfunction()

# vortlet_add_hypre([REQUIRED]). Debian's hypre has no package file.
function(vortlet_add_hypre)
  find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre ${ARGN})
  find_library(HYPRE_LIBRARY HYPRE ${ARGN})
  _vortlet_add_component(hypre HYPRE ${ARGN})
endfunction()
