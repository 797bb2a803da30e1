# vortlet::compiled, the optional library that holds the ready schemes and the operators.

file(GLOB sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/compiled/*.cpp")

# It is shared, so that it calls only its own copies of inline code, whatever a program's flags are.
# As a subproject it is built only for those who link it.
# The sanitizers want each class to have one table of virtual functions in a program.
if(VORTLET_SANITIZE)
  add_library(vortlet_compiled STATIC ${sources})
else()
  add_library(vortlet_compiled SHARED ${sources})
endif()
add_library(vortlet::compiled ALIAS vortlet_compiled)
target_link_libraries(vortlet_compiled PUBLIC vortlet::vortlet)
target_compile_definitions(vortlet_compiled PUBLIC VORTLET_COMPILED)
set_target_properties(vortlet_compiled PROPERTIES
                      OUTPUT_NAME vortlet
                      SOVERSION ${PROJECT_VERSION}
                      CXX_VISIBILITY_PRESET hidden
                      VISIBILITY_INLINES_HIDDEN ON
                      WINDOWS_EXPORT_ALL_SYMBOLS ON)
if(NOT PROJECT_IS_TOP_LEVEL AND NOT VORTLET_INSTALL)
  set_target_properties(vortlet_compiled PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  target_link_options(vortlet_compiled PRIVATE LINKER:-Bsymbolic-functions)
  target_compile_options(vortlet_compiled PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-fno-semantic-interposition>)
endif()

# A Debug program gets an optimised library too. -O3 would only take longer to compile.
if(NOT VORTLET_SANITIZE)
  target_compile_options(vortlet_compiled PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang,AppleClang>:-O2>)
endif()

# The tests run on it, so it keeps Eigen's assertions. None is in an inner loop.
if(PROJECT_IS_TOP_LEVEL)
  target_compile_options(vortlet_compiled PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-UNDEBUG>)
endif()
