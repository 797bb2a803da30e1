#include "run.hpp"

namespace {

struct OneProcess {
  using Team = vortlet::DefaultScheme::Team;
  template <vortlet::SimulationScheme Serial>
  using Scheme = Serial;
  static constexpr bool has_imex = true;

  static vortlet::Cloud<> read_csv(const std::string& path, const vortlet::CsvColumns& columns,
                                   const Team& /*team*/) {
    return vortlet::read_csv(path, columns);
  }
};

}  // namespace

int main(int argc, char** argv) { return examples::simulate_main<OneProcess>(argc, argv); }
