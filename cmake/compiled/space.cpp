// The search, the Laplacian and removal in three dimensions.

#define VORTLET_IN_SPACE template

#include "vortlet/space.hpp"
