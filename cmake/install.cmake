# Installs the headers, the CMake package and the pkg-config files, and the compiled library if it was
# built. All of them can be moved.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir "${CMAKE_INSTALL_DATADIR}/cmake/vortlet")

install(DIRECTORY include/ TYPE INCLUDE FILES_MATCHING PATTERN "*.hpp" PATTERN "*.inc")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/vortlet")
install(TARGETS vortlet EXPORT vortlet-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT vortlet-targets NAMESPACE vortlet:: DESTINATION "${package_dir}")

write_basic_package_version_file(vortlet-config-version.cmake
                                 COMPATIBILITY SameMinorVersion ARCH_INDEPENDENT)
install(FILES cmake/vortlet-config.cmake cmake/vortlet-eigen.cmake cmake/vortlet-optional.cmake
              "${PROJECT_BINARY_DIR}/vortlet-config-version.cmake"
        DESTINATION "${package_dir}")

file(RELATIVE_PATH pkgconfig_to_include
     "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/vortlet.pc.in vortlet.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/vortlet.pc" DESTINATION "${CMAKE_INSTALL_DATADIR}/pkgconfig")

# Optional, because the headers install without a build. The programs need the library too.
foreach(component compiled programs)
  install(TARGETS vortlet_compiled
          LIBRARY COMPONENT ${component} OPTIONAL
          ARCHIVE COMPONENT ${component} OPTIONAL
          RUNTIME COMPONENT ${component} OPTIONAL)
endforeach()

file(RELATIVE_PATH package_to_lib
     "${CMAKE_INSTALL_FULL_DATADIR}/cmake/vortlet" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH pkgconfig_to_lib
     "${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig" "${CMAKE_INSTALL_FULL_LIBDIR}")
configure_file(cmake/vortlet-compiled.cmake.in vortlet-compiled.cmake @ONLY)
configure_file(cmake/vortlet-compiled.pc.in vortlet-compiled.pc @ONLY)

# These two files promise the library, so they are installed only with it.
foreach(file "vortlet-compiled.cmake;cmake/vortlet" "vortlet-compiled.pc;pkgconfig")
  list(POP_FRONT file name folder)
  set(destination "${CMAKE_INSTALL_DATADIR}/${folder}")
  if(NOT IS_ABSOLUTE "${destination}")
    set(destination "\${CMAKE_INSTALL_PREFIX}/${destination}")
  endif()
  install(CODE "if(EXISTS \"$<TARGET_FILE:vortlet_compiled>\")
                  file(INSTALL \"${PROJECT_BINARY_DIR}/${name}\" DESTINATION \"${destination}\")
                endif()" COMPONENT compiled)
endforeach()
