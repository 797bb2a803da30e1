// The Biot-Savart sums, and the fields that follow from them.

#define VORTLET_IN_VELOCITY template

#include "vortlet/simulation/detail/outputs/flow_fields.hpp"
#include "vortlet/velocity/detail/vorticity.hpp"
#include "vortlet/velocity/direct_sum.hpp"
#include "vortlet/velocity/fmm.hpp"
