#pragma once

// Reads the points of all zones of a Tecplot ASCII file as the rows of one table.

#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vortlet/core/scalar.hpp"
#include "vortlet/io/detail/csv/columns.hpp"
#include "vortlet/io/detail/csv/table_values.hpp"
#include "vortlet/io/detail/line_reader.hpp"
#include "vortlet/io/detail/tecplot/tokens.hpp"
#include "vortlet/io/detail/tecplot/zone.hpp"

namespace vortlet::detail {

template <Real T, Callable<const TableRow<T>&> Visit>
class TecplotReader {
 public:
  TecplotReader(LineReader& lines, const NumberedLine& first, const WantedColumns& wanted,
                Visit& visit)
      : lines_(&lines),
        wanted_(&wanted),
        visit_(&visit),
        tokens_(lines, first),
        values_(lines, ' ') {}

  void read() {
    while (const TecplotToken* next = tokens_.peek()) {
      const std::size_t line = next->line;
      if (!next->starts_record()) {
        read_zone(TecplotZone{line});
      } else if (tokens_.take_if("variables")) {
        read_variables(line);
      } else if (tokens_.take_if("zone")) {
        read_zone(read_tecplot_zone(tokens_, *lines_, line));
      } else {
        skip_record();
      }
    }
    if (!layout_) lines_->fail(lines_->number(), "the Tecplot file has no variables and no values");
    values_.finish();
  }

 private:
  void skip_record() {
    const TecplotToken record = tokens_.take();
    const bool has_values = record.is("geometry");
    while (!tokens_.at_record_end()) {
      if (!has_values && tokens_.peek()->is_value() && tokens_.peek()->column == 0) return;
      tokens_.take();
    }
  }

  void read_variables(std::size_t line) {
    tokens_.take_if("=");
    Fields names;
    NumberedLine shown{line, "VARIABLES ="};
    while (!tokens_.at_values_or_end()) {
      const TecplotToken name = tokens_.take();
      const bool is_separate_unit = !name.is_quoted && bare_name(name.text).empty();
      if (!is_separate_unit) names.push_back(name.text);
      shown.text.append(" ").append(name.text);
    }
    layout_ = wanted_->by_names(names, ' ');
    wanted_->require_usable(*layout_, *lines_, shown);
  }

  /// Without VARIABLES, the first line of a zone shows how many there are.
  void require_layout(const TecplotZone& zone) {
    if (layout_) return;
    const std::size_t width = tokens_.left_on_line();
    if (zone.packing == TecplotZone::Packing::block || wanted_->needs_header() ||
        (wanted_->numbered() == 0 && width != wanted_->size())) {
      lines_->fail(zone.line, "no VARIABLES record before this zone names ", wanted_->listed());
    }
    layout_ = wanted_->by_order(width, ' ');
    wanted_->require_usable(*layout_, *lines_, {zone.line, "ZONE"});
  }

  void read_zone(const TecplotZone& zone) {
    require_layout(zone);
    if (time_ && zone.time && *time_ != *zone.time) {
      lines_->fail(zone.line, "this zone is at time ", *zone.time, " and an earlier one at ",
                   *time_, "; export one time only");
    }
    if (zone.time) time_ = zone.time;
    if (zone.packing == TecplotZone::Packing::block) {
      read_blocks(zone);
    } else {
      read_points(zone);
    }
    for (std::size_t i = 0; i < zone.elements * zone.corners; ++i) {
      if (!scan_count(take_value(zone).text)) fail_count(zone, "more");
    }
    if (!at_zone_end()) fail_count(zone, "more");
  }

  void read_points(const TecplotZone& zone) {
    // Only with a count and a stated packing can a point be told from the lines that it is on.
    const bool is_free_form = zone.points && zone.packing == TecplotZone::Packing::point;
    for (std::size_t i = 0; zone.points ? i < *zone.points : !at_zone_end(); ++i) {
      if (!is_free_form && repeats_ > 0) fail_count(zone, "more");
      if (!is_free_form && !at_zone_end() && tokens_.left_on_line() != layout_->width) {
        lines_->fail(
            tokens_.peek()->line, "it has ", tokens_.left_on_line(), " values for ", layout_->width,
            " variables; put one point on each line, or give the zone I= and DATAPACKING=");
      }
      TableRow<T> row{};
      for (std::size_t variable = 0; variable < layout_->width; ++variable) {
        store(take_value(zone), variable, row);
      }
      (*visit_)(row);
    }
  }

  void read_blocks(const TecplotZone& zone) {
    if (!zone.points) lines_->fail(zone.line, "a zone in BLOCK packing needs its count, I=");
    std::vector<TableRow<T>> rows;  // Grows with the values, since the count may be wrong.
    for (std::size_t variable = 0; variable < layout_->width; ++variable) {
      for (std::size_t i = 0; i < *zone.points; ++i) {
        const TecplotToken& value = take_value(zone);
        store(value, variable, variable == 0 ? rows.emplace_back() : rows[i]);
      }
    }
    for (const TableRow<T>& row : rows) (*visit_)(row);
  }

  void store(const TecplotToken& value, std::size_t variable, TableRow<T>& row) {
    if (variable == layout_->z) values_.note_z(value.text, value.line);
    for (std::size_t quantity = 0; quantity < layout_->columns.size(); ++quantity) {
      if (layout_->columns[quantity] != variable) continue;
      row[quantity] = values_.read(quantity, value.text, value.line, value.column);
    }
  }

  bool at_zone_end() { return repeats_ == 0 && tokens_.at_record_end(); }

  /// 3*0.5 stands for three values.
  const TecplotToken& take_value(const TecplotZone& zone) {
    constexpr std::size_t max_repeats = 100'000;  // Keeps a few bytes from filling the memory.
    if (at_zone_end()) fail_count(zone, "fewer");
    if (repeats_ > 0) {
      --repeats_;
      return value_;
    }
    value_ = tokens_.take();
    const std::size_t star = value_.text.find('*');
    if (star == std::string::npos) return value_;
    const std::size_t count = scan_count(std::string_view(value_.text).substr(0, star)).value_or(0);
    if (count == 0) return value_;
    if (count > max_repeats) {
      lines_->fail_in_column(value_.line, value_.column, "a value may repeat at most ", max_repeats,
                             " times");
    }
    repeats_ = count - 1;
    value_.text.erase(0, star + 1);
    return value_;
  }

  [[noreturn]] void fail_count(const TecplotZone& zone, std::string_view comparison) const {
    lines_->fail(zone.line, "the zone has ", comparison, " values than ",
                 zone.points ? message("its ", *zone.points) : "whole", " points of ",
                 layout_->width, " variables need; the file is damaged, or the count is wrong");
  }

  LineReader* lines_;
  const WantedColumns* wanted_;
  Visit* visit_;
  TecplotTokens tokens_;
  TableValues<T> values_;
  std::optional<TableLayout> layout_;
  std::optional<double> time_;
  TecplotToken value_;
  std::size_t repeats_ = 0;
};

}  // namespace vortlet::detail
