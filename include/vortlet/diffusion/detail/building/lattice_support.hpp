#pragma once

// The support of a particle on a hexagonal lattice, without the simplex method. Its six neighbours
// and every other one of the next six make a triangle of ten points, on which the moment equations
// of second order have one solution however the lattice is strained.

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>

#include "vortlet/search/detail/segments.hpp"

#define VORTLET_SIMD_FILE "vortlet/diffusion/detail/building/lattice_support.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
