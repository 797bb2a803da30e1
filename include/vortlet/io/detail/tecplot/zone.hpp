#pragma once

// What a Tecplot ZONE record says about the values that follow it.

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "vortlet/io/detail/csv/fields.hpp"
#include "vortlet/io/detail/csv/number.hpp"
#include "vortlet/io/detail/input_file.hpp"
#include "vortlet/io/detail/line_reader.hpp"
#include "vortlet/io/detail/tecplot/tokens.hpp"

namespace vortlet::detail {

struct TecplotZone {
  enum class Packing { unstated, point, block };

  std::size_t line = 0;
  Packing packing = Packing::unstated;
  std::optional<std::size_t> points{};
  std::size_t elements = 0;  ///< Their corners follow the values.
  std::size_t corners = 4;
  std::optional<double> time{};
};

/// Reads the settings after the word ZONE.
inline TecplotZone read_tecplot_zone(TecplotTokens& tokens, const LineReader& lines,
                                     std::size_t line) {
  TecplotZone zone{line};
  while (!tokens.at_values_or_end()) {
    const bool is_auxiliary = tokens.take_if("auxdata");
    const TecplotToken key = tokens.take();
    if (!tokens.take_if("=")) {
      // The rest of a title without quotes.
      if (key.line == line) continue;
      lines.fail(key.line, excerpt(key.text), " is neither a number nor a setting of the zone");
    }
    const TecplotToken value = tokens.take();
    const std::string word = lowercase(value.text);
    const auto refuse = [&](std::string_view cause) {
      lines.fail(key.line, "the zone has ", excerpt(key.text + "=" + value.text), ", but ", cause);
    };
    if (is_auxiliary) continue;
    if (key.is("i j k n nodes e elements")) {
      constexpr std::size_t limit = (std::numeric_limits<std::size_t>::max)() / 8;
      const std::size_t count = scan_count(word).value_or(limit + 1);
      const std::size_t so_far = zone.points.value_or(1);
      if (count > limit / (so_far == 0 || key.is("e elements") ? 1 : so_far))
        refuse("that is no possible count");
      if (key.is("e elements")) {
        zone.elements = count;
      } else {
        zone.points = so_far * count;
      }
    } else if (key.is("f datapacking")) {
      if (!is_among(word, "point fepoint block feblock")) refuse("it must be POINT or BLOCK");
      zone.packing =
          word.ends_with("point") ? TecplotZone::Packing::point : TecplotZone::Packing::block;
    } else if (key.is("et zonetype")) {
      if (word.starts_with("fepoly")) refuse("polygons and polyhedra are not read");
      zone.corners = word.ends_with("lineseg")    ? 2
                     : word.ends_with("triangle") ? 3
                     : word.ends_with("brick")    ? 8
                                                  : 4;
    } else if (key.is("solutiontime")) {
      if (const auto number = scan_decimal(word)) zone.time = to_real<double>(*number);
    } else if (key.is("varsharelist passivevarlist d connectivitysharezone") ||
               (key.is("varlocation") && word.find("cell") != std::string::npos)) {
      refuse("each zone must hold every variable at its own points; export it so");
    }
  }
  return zone;
}

}  // namespace vortlet::detail
