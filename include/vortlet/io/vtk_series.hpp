#pragma once

// Keeps a .pvd file that lists a run's snapshots.

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/io/atomic_file.hpp"
#include "vortlet/io/detail/csv/number.hpp"
#include "vortlet/io/detail/input_file.hpp"
#include "vortlet/io/detail/line_reader.hpp"
#include "vortlet/io/detail/vtk/xml.hpp"

namespace vortlet {

/// A .pvd file, which lists snapshots by time. It is whole at every moment of a run.
class VtkSeries {
 public:
  /// Starts an empty series. An earlier file at `path` stays until the first add().
  explicit VtkSeries(std::filesystem::path path) : path_(std::move(path)) {
    require_writable(path_);
  }

  /// Continues the series at `path`, if there is one, without its entries later than `time`.
  [[nodiscard]] static VtkSeries resume(std::filesystem::path path, double time) {
    detail::require("the time to resume from", time, true, "within the run");
    VtkSeries series(std::move(path));
    std::error_code ignored;
    if (std::filesystem::is_regular_file(series.path_, ignored)) {
      series.replace_entries(series.read_entries_until(time));
    }
    return series;
  }

  [[nodiscard]] std::size_t size() const { return entries_.size(); }

  /// Lists `file`, the path that was given to write_vtp(). It replaces an entry of the same time.
  void add(double time, const std::filesystem::path& file) {
    const double last = entries_.empty() ? -detail::unbounded : entries_.back().time;
    detail::require("a snapshot's time", time, time >= last, "at least ", last);
    std::vector<Entry> entries = entries_;
    if (!entries.empty() && time == last) entries.pop_back();
    entries.push_back({time, detail::escape_xml(relative_to_series(file))});
    replace_entries(std::move(entries));
  }

 private:
  struct Entry {
    double time = 0;
    std::string escaped_file;
  };

  /// Relative names let the folder be moved or copied.
  [[nodiscard]] std::string relative_to_series(const std::filesystem::path& file) const {
    namespace fs = std::filesystem;
    try {
      const fs::path folder =
          fs::proximate(fs::absolute(file).parent_path(), fs::absolute(path_).parent_path());
      std::string name = detail::path_text((folder / file.filename()).lexically_normal());
      std::replace(name.begin(), name.end(), static_cast<char>(fs::path::preferred_separator), '/');
      return name;
    } catch (const fs::filesystem_error& error) {
      throw FileError(detail::message("cannot list '", detail::path_text(file), "' in '",
                                      detail::path_text(path_), "': ", error.code().message()));
    }
  }

  [[nodiscard]] std::vector<Entry> read_entries_until(double time) const {
    std::ifstream input = detail::open_input(path_);
    detail::LineReader lines(input, detail::path_text(path_));
    std::vector<Entry> entries;
    for (std::string line; lines.next(line);) {
      const std::size_t tag = line.find("<DataSet");
      if (tag == std::string::npos) {
        if (line.find("</Collection>") != std::string::npos) return entries;
        continue;
      }
      const auto number =
          detail::scan_decimal(detail::xml_attribute(line, "timestep").value_or(""));
      const std::optional<double> timestep =
          number ? detail::to_real<double>(*number) : std::nullopt;
      const auto file = detail::xml_attribute(line, "file");
      if (!file || !timestep || line.rfind("<DataSet") != tag) {
        lines.fail(lines.number(), "it must have one DataSet, with a timestep and a file");
      }
      if (*timestep > time) continue;
      detail::require_xml_name(*file);
      entries.push_back({*timestep, std::string(*file)});
    }
    throw FileError(detail::message("'", detail::path_text(path_), "' is not a whole .pvd series"));
  }

  void replace_entries(std::vector<Entry> entries) {
    detail::AtomicFile file(path_);
    file.write(detail::vtk_file_opening("Collection") + "<Collection>\n");
    for (const Entry& entry : entries) {
      file.write(detail::message("<DataSet timestep=\"", entry.time, "\" file=\"",
                                 entry.escaped_file, "\"/>\n"));
    }
    file.write("</Collection>\n</VTKFile>\n");
    file.commit();
    entries_ = std::move(entries);
  }

  std::filesystem::path path_;
  std::vector<Entry> entries_;
};

}  // namespace vortlet
