#pragma once

// Reads and writes particles as text.

#include <filesystem>
#include <fstream>

#include "vortlet/core/scalar.hpp"
#include "vortlet/io/detail/csv/columns.hpp"
#include "vortlet/io/detail/csv/reader.hpp"
#include "vortlet/io/detail/csv/writer.hpp"
#include "vortlet/io/detail/input_file.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet {

/// Reads the columns x, y and gamma, in any of the forms that docs/files.md lists.
/// A malformed or ambiguous file gets a FileError that names the line and the column.
template <Real T = double>
[[nodiscard]] Cloud<T> read_csv(const std::filesystem::path& path, const CsvColumns& columns = {}) {
  std::ifstream input = detail::open_input(path);
  Cloud<T> cloud;
  detail::for_each_csv_particle<T>(input, detail::path_text(path), columns,
                                   [&](Point<T> position, T gamma) { cloud.add(position, gamma); });
  return cloud;
}

/// Writes the fewest digits that read_csv<T> turns into the same bits. Replaces the file
/// atomically.
template <Real T>
void write_csv(const std::filesystem::path& path, const Cloud<T>& cloud) {
  detail::CsvWriter writer(path);
  writer.append(cloud);
  writer.commit();
}

}  // namespace vortlet
