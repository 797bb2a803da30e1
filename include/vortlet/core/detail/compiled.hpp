#pragma once

// The link to the optional compiled library. A program that uses it has VORTLET_COMPILED defined,
// and each header then lists the instances of its templates that the library holds.
//
// The library is a shared one that calls only its own copies of inline code, Eigen's too. Only
// plain data and types of the standard library pass between it and a program, so their flags may
// differ. Where they may not, the function below makes that a link error.

#include <cstddef>
#include <string>
#include <vector>

#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/version.hpp"

#define VORTLET_BYTES_sse2 16
#define VORTLET_BYTES_avx2 32
#define VORTLET_BYTES_avx512 64
#define VORTLET_PASTE(prefix, name) prefix##name
#define VORTLET_BYTES_OF(name) VORTLET_PASTE(VORTLET_BYTES_, name)

#ifdef VORTLET_COMPILED

// Each instance is listed behind the macro of one file in cmake/compiled/. That file defines its
// macro as `template`, and so compiles them. Everywhere else they are only declared.
#ifndef VORTLET_IN_PLANE
#define VORTLET_IN_PLANE extern template
#endif
#ifndef VORTLET_IN_PERIODIC
#define VORTLET_IN_PERIODIC extern template
#endif
#ifndef VORTLET_IN_SPACE
#define VORTLET_IN_SPACE extern template
#endif
#ifndef VORTLET_IN_ENGINE
#define VORTLET_IN_ENGINE extern template
#endif
#ifndef VORTLET_IN_VELOCITY
#define VORTLET_IN_VELOCITY extern template
#endif
#ifndef VORTLET_IN_WALLS
#define VORTLET_IN_WALLS extern template
#endif
#ifndef VORTLET_IN_HEAT
#define VORTLET_IN_HEAT extern template
#endif
#ifndef VORTLET_IN_FILES
#define VORTLET_IN_FILES extern template
#endif

namespace vortlet::detail {

/// The linker's name for this type differs with the version, the standard library, its debug mode
/// and its kind of string, and the packing of structs.
template <int Version, std::size_t Packing, std::default_initializable Strings>
struct BinaryInterface {};

struct PackingProbe {
  char first;
  double second;
};

using OwnInterface =
    BinaryInterface<VORTLET_VERSION, sizeof(PackingProbe), std::vector<std::string>>;

VORTLET_API bool library_was_built_with(OwnInterface);
inline const bool library_matches = library_was_built_with(OwnInterface{});

// A program that pins its instruction set wants the bits of that set.
#if defined(VORTLET_NO_SIMD) || defined(VORTLET_SIMD)
template <int Bytes>
struct PinnedSimd {};

#ifdef VORTLET_NO_SIMD
using OwnPin = PinnedSimd<0>;
#else
using OwnPin = PinnedSimd<VORTLET_BYTES_OF(VORTLET_SIMD)>;
#endif

VORTLET_API bool library_was_built_with(OwnPin);
inline const bool library_is_pinned = library_was_built_with(OwnPin{});
#endif

}  // namespace vortlet::detail

#endif
