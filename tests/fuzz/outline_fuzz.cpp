// Any bytes give a FileError or an outline, whose walls can then be laid out or are refused.

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>

#include "vortlet/io/detail/outline_reader.hpp"
#include "vortlet/io/outline_file.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace vortlet;
  std::istringstream input(std::string(data, data + size));
  try {
    const Outline outline =
        detail::outline_through(detail::OutlineTable(input, "fuzz").elements()[0], "fuzz");
    const detail::WallLayout layout({Body(outline)}, detail::perimeter_of(outline) / 30, false);
    for (const detail::WallSite& site : layout.sites()) {
      if (!layout.surface().nearest_point(site.position, 0.1)) std::abort();
    }
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
