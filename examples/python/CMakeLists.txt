# The target python_package makes the folder python/vortlet in the build directory. It holds the
# Python files, the extension module and a copy of the compiled library.

set(Python_EXECUTABLE "${VORTLET_PYTHON}")
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND "${Python_EXECUTABLE}" -c "import pybind11; print(pybind11.get_include())"
                OUTPUT_VARIABLE from_pip OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
# It is not cached, since pip's copy lasts only for one build.
find_path(pybind11_headers pybind11/pybind11.h HINTS "${from_pip}" REQUIRED NO_CACHE)

set(package "${PROJECT_BINARY_DIR}/python/vortlet")
file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
Python_add_library(python_core MODULE WITH_SOABI ${sources})
target_include_directories(python_core PRIVATE "${PROJECT_SOURCE_DIR}/examples")
target_include_directories(python_core SYSTEM PRIVATE "${pybind11_headers}")
target_link_libraries(python_core PRIVATE vortlet::compiled)
# As simulate is, so that the two round the points of an outline alike.
target_compile_options(python_core PRIVATE $<${gnu_release}:-O2>)
set_target_properties(python_core PROPERTIES
                      OUTPUT_NAME _core
                      LIBRARY_OUTPUT_DIRECTORY "$<1:${package}>"
                      CXX_VISIBILITY_PRESET hidden
                      UNITY_BUILD ON
                      BUILD_WITH_INSTALL_RPATH ON
                      INSTALL_RPATH "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>")

file(GLOB python_files CONFIGURE_DEPENDS src/vortlet/*.py src/vortlet/*.pyi src/vortlet/py.typed)
add_custom_target(python_package ALL
                  COMMAND "${CMAKE_COMMAND}" -E copy_if_different ${python_files} "${package}"
                  VERBATIM)
add_dependencies(python_package python_core)
get_target_property(kind vortlet_compiled TYPE)
if(kind STREQUAL "SHARED_LIBRARY")
  add_custom_command(TARGET python_package POST_BUILD
                     COMMAND "${CMAKE_COMMAND}" -E copy_if_different $<TARGET_FILE:vortlet_compiled>
                             "${package}/$<TARGET_SONAME_FILE_NAME:vortlet_compiled>"
                     VERBATIM)
endif()
