// Reading and writing files, and what tells a program how the library was built.

#define VORTLET_IN_FILES template

#include "vortlet/core/simd.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/io/detail/csv-inl.hpp"
#include "vortlet/io/detail/outline_file-inl.hpp"
#include "vortlet/io/detail/vtk/poly_data.hpp"
#include "vortlet/io/image.hpp"
#include "vortlet/io/snapshot.hpp"
#include "vortlet/particles/spacing.hpp"

namespace vortlet::detail {

// These must follow csv-inl.hpp, which defines their members.
template struct CsvFile<float>;
template struct CsvFile<double>;

bool library_was_built_with(OwnInterface /*interface*/) { return true; }

#if defined(VORTLET_NO_SIMD) || defined(VORTLET_SIMD)
bool library_was_built_with(OwnPin /*pin*/) { return true; }
#endif

}  // namespace vortlet::detail
