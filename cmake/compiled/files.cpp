// Reading and writing files, and what tells a program how the library was built.

#include "vortlet/core/simd.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/io/detail/csv-inl.hpp"
#include "vortlet/io/detail/outline_file-inl.hpp"
#include "vortlet/io/detail/vtk/poly_data.hpp"
#include "vortlet/io/image.hpp"
#include "vortlet/io/snapshot.hpp"
#include "vortlet/particles/spacing.hpp"

namespace vortlet::detail {

template std::optional<double> spacing_of(const Cloud<double>&);
template struct CsvFile<float>;
template struct CsvFile<double>;
template void write_poly_data(const std::filesystem::path&, const Cloud<double>&,
                              Span<const Point<double>>, Span<const double>, Span<const Index>);
template std::filesystem::path write_particles(
    std::filesystem::path, const Cloud<double>&, const Solo&,
    FunctionRef<SnapshotValues<double>, std::span<const Point<double>>>);
template void write_sections(const std::filesystem::path&, const Solo&, std::string_view,
                             const Parameters&, FunctionRef<void, StateSink&>);
template void write_grid(const std::filesystem::path&, const ImageGrid&, const Solo&,
                         FunctionRef<ImageData<double>, std::span<const Point<double>>>,
                         FunctionRef<bool, Point<>>);

bool library_was_built_with(OwnInterface /*interface*/) { return true; }

#if defined(VORTLET_NO_SIMD) || defined(VORTLET_SIMD)
bool library_was_built_with(OwnPin /*pin*/) { return true; }
#endif

}  // namespace vortlet::detail

namespace vortlet {

template std::size_t active_simd_width<float>();
template std::size_t active_simd_width<double>();

}  // namespace vortlet
