#pragma once

// What the command-line programs share: options and exit codes.

#include <CLI/CLI.hpp>
#include <cmath>
#include <concepts>
#include <exception>
#include <filesystem>
#include <iostream>
#include <new>
#include <sstream>
#include <string>

#include "schemes.hpp"

namespace examples {

inline constexpr const char* memory_remedy =
    "each needs 500 bytes or more, so use a larger --spacing, more memory, or simulate_mpi";

struct CommonOptions : SchemeName {
  std::string output;
  bool json = false;

  void declare(CLI::App& app, vortlet::Parameters& parameters) {
    app.add_option("--scheme", scheme, "The numerical scheme [positive, or regridded with walls]")
        ->check(CLI::IsMember({"paper", "positive", "accurate", "regridded"}));
    app.add_option("--order", order, "The order of the stencils [the scheme's]")
        ->check(CLI::IsMember({1, 2}));
    app.add_option("--blob-radius", parameters.blob_radius,
                   "The radius of the blobs, in spacings [the scheme's]");
    app.add_option("--output", output, "The final particles, as .csv, .vtp or .pvtp");
    app.set_version_flag(
        "--version", vortlet::detail::message("vortlet ", VORTLET_VERSION_MAJOR, ".",
                                              VORTLET_VERSION_MINOR, ".", VORTLET_VERSION_PATCH));
    app.add_flag("--json", json, "Print the summary as one JSON object");
  }

  void require_writable_output() const {
    if (output.empty()) return;
    const auto extension = std::filesystem::path(output).extension();
    if (extension != ".csv" && extension != ".vtp" && extension != ".pvtp") {
      throw vortlet::ParameterError("--output is '" + output +
                                    "', but it must end in .csv, .vtp or .pvtp");
    }
    vortlet::require_writable(output);
  }
};

/// Prints a warning of the library, with the options that answer it.
inline void print(const vortlet::Warning& warning) {
  using Kind = vortlet::Warning::Kind;
  const Kind kind = warning.kind;
  std::cerr << "warning: " << warning.text
            << (kind == Kind::spacing
                    ? " Give their own --spacing, or regrid them with --input-spacing."
                : kind == Kind::cell_reynolds ? " Use --scheme regridded."
                : kind == Kind::outline       ? " The key corners=all does that."
                : kind == Kind::near_wake     ? " Try --coarsen 0.05."
                                              : "")
            << '\n';
}

inline void require_end_time(double end_time, double now) {
  if (std::isfinite(end_time) && end_time >= now) return;
  std::ostringstream text;
  text << "--end-time is " << end_time << ", but it must be finite and at least " << now;
  throw vortlet::ParameterError(text.str());
}

[[noreturn]] inline void fail_for_memory(std::size_t particles) {
  throw vortlet::RunError("out of memory with " + std::to_string(particles) +
                          " particles: " + memory_remedy);
}

/// Parses the command line and calls body(started), which sets `started` once the input is
/// accepted. Returns 0 on success, 2 for bad arguments or input, and 1 for a failed run.
template <std::invocable<bool&> Body>
int run_program(CLI::App& app, int argc, char** argv, Body body, bool speaks = true) {
  std::ostringstream silence;
  std::ostream& errors = speaks ? std::cerr : silence;
  bool started = false;
  try {
    app.parse(argc, argv);
    body(started);
    return 0;
  } catch (const CLI::ParseError& error) {
    return app.exit(error, speaks ? std::cout : silence, errors) == 0 ? 0 : 2;
  } catch (const std::bad_alloc&) {
    errors << "error: out of memory for the particles: " << memory_remedy << '\n';
    return 1;
  } catch (const std::exception& error) {
    errors << "error: " << error.what() << '\n';
    return started ? 1 : 2;
  }
}

}  // namespace examples
