#pragma once

#include <type_traits>

namespace vortlet::detail {

template <class T>
concept Class = std::is_class_v<T>;

/// Lets one part of the library reach the state of another without making it public.
struct Internals {
  template <Class Laplacian>
  static auto& stencil_operator(Laplacian& laplacian) {
    return laplacian.operator_;
  }

  template <Class Laplacian, Class Storage, Class Values>
  static auto plan_with_share(Laplacian& laplacian, double share, const Storage& particles,
                              const Values& amounts) {
    return laplacian.plan_with_share(share, particles, amounts);
  }

  template <Class Laplacian>
  static const auto& diffused(const Laplacian& laplacian) {
    return laplacian.diffused_;
  }

  template <Class Communicator>
  static auto& shared(const Communicator& communicator) {
    return *communicator.shared_;
  }

  template <Class Removal>
  static const auto& new_index(const Removal& removal) {
    return removal.new_index_;
  }

  template <Class Simulation>
  static auto& state(Simulation& simulation) {
    return simulation.state_;
  }

  template <Class Simulation>
  static auto& engine(Simulation& simulation) {
    return simulation.engine_;
  }
};

}  // namespace vortlet::detail
