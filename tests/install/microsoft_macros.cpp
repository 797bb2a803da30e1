// vortlet after windows.h without NOMINMAX. MinGW's copy leaves out three macros that Microsoft's
// has, so they are defined here.

#ifdef _WIN32
#include <windows.h>
#endif

#include <cstddef>  // libstdc++ removes min and max when it is first included.

#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define small char

#ifdef OPT_IN_HEADER
#include OPT_IN_HEADER
#endif
#include <vortlet/vortlet.hpp>

static_assert(min(1, 2) + max(1, 2) == 3 * sizeof(small), "the user's macros are back");

#undef small
static_assert(vortlet::StencilCounts{.small = 1}.small == 1);
static_assert(requires(vortlet::NeighbourSearch<> search) { search.small(0); });
