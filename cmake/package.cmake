# What `cpack` makes: a .tar.gz, or a .deb with -G DEB.

set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_FILE_NAME vortlet-${PROJECT_VERSION})
set(CPACK_PACKAGE_VENDOR "The vortlet authors")
set(CPACK_PACKAGE_CONTACT "The vortlet authors")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_SOURCE_IGNORE_FILES "/\\.git/" "${PROJECT_SOURCE_DIR}/build")
set(CPACK_VERBATIM_VARIABLES ON)
# Not the programs or the compiled library, which would tie a package to one architecture and to Python.
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};vortlet;Unspecified;/")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_NAME libvortlet-dev)
set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE all)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4)")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libopenmpi-dev, libtrilinos-zoltan-dev, libhypre-dev")

include(CPack)
