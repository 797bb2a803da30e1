#pragma once

// An object of the library is for one thread at a time. Without the GIL, a lock must see to that.

#include <atomic>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>

#include "conversions.hpp"

namespace bindings {

template <vortlet::detail::Class Object>
class Guarded {
 public:
  explicit Guarded(std::unique_ptr<Object> object) : object_(std::move(object)) {}

  /// Returns work(object), which runs without the GIL. Other threads wait their turn.
  template <std::invocable<Object&> Work>
  auto with(Work work) {
    const py::gil_scoped_release released;
    if (user_ == std::this_thread::get_id())
      throw vortlet::RunError(
          "a function that a simulation calls during a step must not use that simulation");
    const std::lock_guard lock(mutex_);
    user_ = std::this_thread::get_id();
    const auto leave = [](std::atomic<std::thread::id>* user) { *user = std::thread::id(); };
    const std::unique_ptr<std::atomic<std::thread::id>, decltype(leave)> at_exit(&user_, leave);
    return work(*object_);
  }

 private:
  std::unique_ptr<Object> object_;
  std::mutex mutex_;
  std::atomic<std::thread::id> user_;
};

/// Turns a lambda whose first argument is the object into a method of its guard.
template <vortlet::detail::Class Lambda, class Result, vortlet::detail::Class Object,
          std::destructible... Arguments>
auto guarded(Lambda lambda, Result (Lambda::* /*call*/)(Object&, Arguments...) const) {
  return [lambda](Guarded<Object>& self, Arguments... arguments) {
    return self.with([&](Object& object) { return lambda(object, arguments...); });
  };
}

template <vortlet::detail::Class Lambda>
auto guarded(Lambda lambda) {
  return guarded(lambda, &Lambda::operator());
}

}  // namespace bindings
