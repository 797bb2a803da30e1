#pragma once

// The version of the library. CMake reads it from here.

#define VORTLET_VERSION_MAJOR 0
#define VORTLET_VERSION_MINOR 1
#define VORTLET_VERSION_PATCH 0

/// For comparisons in #if: version 1.2.3 is 10203.
#define VORTLET_VERSION \
  (10000 * VORTLET_VERSION_MAJOR + 100 * VORTLET_VERSION_MINOR + VORTLET_VERSION_PATCH)
