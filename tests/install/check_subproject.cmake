# Fails if vortlet, as a subproject, gave its parent more than the library.

get_directory_property(targets DIRECTORY "${vortlet_SOURCE_DIR}" BUILDSYSTEM_TARGETS)
get_directory_property(folders DIRECTORY "${vortlet_SOURCE_DIR}" SUBDIRECTORIES)
get_directory_property(tests DIRECTORY "${vortlet_SOURCE_DIR}" TESTS)
get_directory_property(options CACHE_VARIABLES)
list(FILTER options INCLUDE REGEX "^(VORTLET_|CPACK_|BUILD_TESTING|Catch2|benchmark|CLI11|GLPK)")
list(REMOVE_ITEM targets vortlet vortlet_compiled)
get_target_property(only_on_demand vortlet_compiled EXCLUDE_FROM_ALL)
if(NOT only_on_demand)
  message(FATAL_ERROR "vortlet makes its parent build the compiled library")
endif()

foreach(added targets folders tests options CMAKE_BUILD_TYPE)
  if(${added})
    message(FATAL_ERROR "vortlet gave its parent ${added}: ${${added}}")
  endif()
endforeach()
