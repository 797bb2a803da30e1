#pragma once

// A caller's choice of the columns of a particle file.

#include <string>

namespace vortlet {

/// Chooses columns by name, as "px", or by number from 1, as "3". An empty one keeps its default.
struct CsvColumns {
  std::string x{};
  std::string y{};
  std::string gamma{};
};

}  // namespace vortlet
