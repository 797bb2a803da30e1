#pragma once

// Everything but the opt-in headers: vortlet/mpi/mpi.hpp and vortlet/time/boomer_amg.hpp.

#include "vortlet/core/detail/suspend_macros.inc"

#include "vortlet/core/simd.hpp"
#include "vortlet/diffusion/laplacian.hpp"
#include "vortlet/diffusion/removal.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/io/csv.hpp"
#include "vortlet/io/image.hpp"
#include "vortlet/io/outline_file.hpp"
#include "vortlet/io/snapshot.hpp"
#include "vortlet/io/vtk.hpp"
#include "vortlet/particles/adaptors.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/particles/seeding.hpp"
#include "vortlet/particles/spacing.hpp"
#include "vortlet/regridding/regridding.hpp"
#include "vortlet/search/neighbour_search.hpp"
#include "vortlet/simulation.hpp"
#include "vortlet/simulation/heated_flow.hpp"
#include "vortlet/simulation/regridded_scheme.hpp"
#include "vortlet/simulation/walled_flow.hpp"
#include "vortlet/space.hpp"
#include "vortlet/stencil/simplex.hpp"
#include "vortlet/velocity/direct_sum.hpp"
#include "vortlet/velocity/fmm.hpp"
#include "vortlet/velocity/graded_fmm.hpp"
#include "vortlet/walls/coefficients.hpp"
#include "vortlet/walls/no_slip.hpp"

#include "vortlet/core/detail/restore_macros.inc"
