// Heat without walls. That with walls is in walls.cpp, whose system it extends.

#define VORTLET_IN_HEAT template

#include "vortlet/simulation/detail/heat/heated_system.hpp"
