#pragma once

// A checkpoint cannot hold a run's scheme and policies, which are code. It holds these texts about
// them, so that a run that is resumed with other code can be told.

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "vortlet/core/detail/saving.hpp"

namespace vortlet::detail {

struct CodeDescription {
  static constexpr std::array names{"stencils", "velocity", "external_velocity", "integrator",
                                    "upkeep"};

  std::array<std::string, names.size()> texts;  ///< Empty where an old checkpoint has none.

  VORTLET_COLD void save(StateSink& sink) const {
    for (std::size_t k = 0; k < names.size(); ++k) sink.text(names[k], texts[k]);
  }

  VORTLET_COLD static CodeDescription load(const StateSource& source) {
    CodeDescription saved;
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (source.has(names[k])) saved.texts[k] = source.text(names[k]);
    }
    return saved;
  }

  /// A sentence for each text that is another `now`.
  [[nodiscard]] VORTLET_COLD std::vector<std::string> differences(
      const CodeDescription& now) const {
    std::vector<std::string> sentences;
    std::string unrecorded;
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (texts[k].empty()) {
        unrecorded += message(unrecorded.empty() ? "" : ", ", names[k]);
      } else if (texts[k] != now.texts[k]) {
        sentences.push_back(
            message(names[k], " was '", texts[k], "', and is now '", now.texts[k], "'"));
      }
    }
    if (!unrecorded.empty())
      sentences.push_back("the checkpoint does not record its " + unrecorded);
    return sentences;
  }
};

}  // namespace vortlet::detail
