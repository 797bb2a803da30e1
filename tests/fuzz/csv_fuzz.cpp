// Any bytes give finite particles or a FileError, and what was read survives a round trip.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>

#include "vortlet/io/csv.hpp"
#include "vortlet/io/detail/csv/reader.hpp"

namespace {

using namespace vortlet;

template <Real T>
Cloud<T> parse(const std::string& text, const CsvColumns& columns = {}) {
  std::istringstream input(text);
  Cloud<T> cloud;
  detail::for_each_csv_particle<T>(input, "fuzz", columns,
                                   [&](Point<T> p, T g) { cloud.add(p, g); });
  return cloud;
}

template <Real T>
void check(const std::string& text, const CsvColumns& columns) {
  Cloud<T> cloud;
  try {
    cloud = parse<T>(text, columns);
  } catch (const FileError&) {
    return;
  }
  // The reader refuses "inf" and "nan", so this also shows that the particles are finite.
  std::string clean = "x,y,gamma\n";
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    clean += detail::message(cloud.x()[i], ",", cloud.y()[i], ",", cloud.gamma()[i], "\n");
  }
  if (parse<T>(clean) != cloud) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(data, data + size);
  if (size % 2 == 0) {
    check<double>(text, {});
  } else {
    check<float>(text,
                 size % 4 == 1 ? CsvColumns{"2", "4", "1"} : CsvColumns{.y = "z", .gamma = "3"});
  }
  return 0;
}
