#pragma once

// The definitions of io/csv.hpp.

#include "vortlet/io/csv.hpp"
#include "vortlet/io/detail/csv/reader.hpp"
#include "vortlet/io/detail/csv/writer.hpp"
#include "vortlet/io/detail/input_file.hpp"

namespace vortlet::detail {

template <Real T>
Cloud<T> CsvFile<T>::read(const std::filesystem::path& path, const CsvColumns& columns) {
  std::ifstream input = open_input(path);
  Cloud<T> cloud;
  for_each_csv_particle<T>(input, path_text(path), columns,
                           [&](Point<T> position, T gamma) { cloud.add(position, gamma); });
  return cloud;
}

template <Real T>
void CsvFile<T>::write(const std::filesystem::path& path, const Cloud<T>& cloud) {
  CsvWriter writer(path);
  writer.append(cloud);
  writer.commit();
}

template <Real T>
bool CsvFile<T>::has(const std::filesystem::path& path, const CsvColumns& columns) {
  try {
    read(path, columns);
  } catch (const ColumnError&) {
    return true;  // The column is there, and reading it will report its fault.
  } catch (const FileError&) {
    return false;
  }
  return true;
}

}  // namespace vortlet::detail
