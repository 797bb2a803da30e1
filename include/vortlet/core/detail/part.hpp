#pragma once

// The large parts of the library, such as the Laplacian or the FMM, are used through small abstract
// classes. A scheme picks each part at compile time, and pays a few virtual calls a stage for it.
// In return, schemes share the parts that they have in common, and the compiled library can hold
// them: a program then instantiates nothing of a part but its Factory's declaration.

#include <utility>

#include "vortlet/core/detail/compiled.hpp"
#include "vortlet/core/detail/concepts.hpp"

namespace vortlet::detail {

/// An abstract class. Its `Setup` is what the classes that implement it are constructed from.
template <class Interface>
concept PartInterface = requires {
  typename Interface::Setup;
};

/// Its functions are not inline, so that `extern template` keeps them out of a program.
template <PartInterface Interface, Class Concrete>
struct Factory {
  static Interface* make(const typename Interface::Setup& setup);
  static Interface* copy(const Interface& part);
};

template <PartInterface Interface, Class Concrete>
Interface* Factory<Interface, Concrete>::make(const typename Interface::Setup& setup) {
  return new Concrete(setup);
}

template <PartInterface Interface, Class Concrete>
Interface* Factory<Interface, Concrete>::copy(const Interface& part) {
  return new Concrete(static_cast<const Concrete&>(part));
}

/// Owns a Concrete, and shows its Interface. A copy is a deep one.
template <PartInterface Interface, Class Concrete>
class Part {
 public:
  explicit Part(const typename Interface::Setup& setup)
      : held_(Factory<Interface, Concrete>::make(setup)) {}

  /// For a part that holds a policy of the user's.
  template <Class Policy>
  Part(const typename Interface::Setup& setup, Policy policy)
      : held_(new Concrete(setup, std::move(policy))) {}

  Part(const Part& other)
      : held_(other.held_ ? Factory<Interface, Concrete>::copy(*other.held_) : nullptr) {}
  Part(Part&& other) noexcept : held_(other.held_) { other.held_ = nullptr; }
  ~Part() { delete held_; }

  Part& operator=(Part other) noexcept {
    std::swap(held_, other.held_);
    return *this;
  }

  Interface& operator*() const { return *held_; }
  Interface* operator->() const { return held_; }

 private:
  Interface* held_;
};

}  // namespace vortlet::detail
