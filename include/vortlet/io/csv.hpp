#pragma once

// Reads and writes particles as text.

#include <filesystem>
#include <fstream>

#include "vortlet/core/errors.hpp"
#include "vortlet/io/atomic_file.hpp"
#include "vortlet/io/csv_columns.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet {
namespace detail {

template <Real T>
struct CsvFile {
  static Cloud<T> read(const std::filesystem::path& path, const CsvColumns& columns);
  static void write(const std::filesystem::path& path, const Cloud<T>& cloud);
  /// Whether a file that can be read has these columns too.
  static bool has(const std::filesystem::path& path, const CsvColumns& columns);
};

#ifdef VORTLET_COMPILED
extern template struct VORTLET_API CsvFile<float>;
extern template struct VORTLET_API CsvFile<double>;
#endif

}  // namespace detail

/// Reads the columns x, y and gamma, in any of the forms that docs/files.md lists.
/// A malformed or ambiguous file gets a FileError that names the line and the column.
template <Real T = double>
Cloud<T> read_csv(const std::filesystem::path& path, const CsvColumns& columns = {}) {
  return detail::CsvFile<T>::read(path, columns);
}

/// Writes the fewest digits that read_csv<T> turns into the same bits. Replaces the file
/// atomically.
template <Real T>
void write_csv(const std::filesystem::path& path, const Cloud<T>& cloud) {
  detail::CsvFile<T>::write(path, cloud);
}

}  // namespace vortlet

#ifndef VORTLET_COMPILED
#include "vortlet/io/detail/csv-inl.hpp"
#endif
