#define VORTLET_INSTANCE template
#include "instances.hpp"
