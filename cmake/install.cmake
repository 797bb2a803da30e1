# Installs the headers, the CMake package and the pkg-config file. All three can be moved.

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
