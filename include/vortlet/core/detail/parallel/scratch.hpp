#pragma once

// Scratch space that is kept between calls, so that steady work allocates nothing. It holds no
// results, so a copy is empty.

#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"

namespace vortlet::detail {

/// Owns objects of one type, which it need not know.
class ScratchObjects {
 public:
  ScratchObjects() = default;
  ScratchObjects(const ScratchObjects& /*other*/) noexcept {}
  VORTLET_NOINLINE ~ScratchObjects() { clear(); }

  ScratchObjects& operator=(const ScratchObjects& /*other*/) noexcept {
    clear();
    return *this;
  }

 protected:
  /// Each object has cache lines of its own, since threads work on them side by side.
  template <DefaultConstructible Scratch>
  struct alignas(64) alignas(Scratch) Padded {
    Scratch scratch;
  };

  template <DefaultConstructible Scratch>
  void grow_to(std::size_t count) {
    grow_to(
        count, []() -> void* { return new Padded<Scratch>; },
        [](void* object) { delete static_cast<Padded<Scratch>*>(object); });
  }

  Buffer<void*> objects_;

 private:
  VORTLET_COLD void grow_to(std::size_t count, void* (*make)(), void (*destroy)(void*)) {
    destroy_ = destroy;
    objects_.reserve(count);
    while (objects_.size() < count) objects_.push_back(make());
  }

  void clear() {
    for (void* object : objects_) destroy_(object);
    objects_.clear();
  }

  void (*destroy_)(void*) = nullptr;
};

/// Scratch space for each of some tasks.
template <DefaultConstructible Scratch>
class PerTask : private ScratchObjects {
 public:
  /// It keeps a margin, so that a few more tasks allocate nothing.
  void make_room(std::size_t tasks) {
    if (objects_.size() < tasks) grow_to<Scratch>(tasks + tasks / 2);
  }

  Scratch& operator[](std::size_t task) const {
    return static_cast<Padded<Scratch>*>(objects_[task])->scratch;
  }
};

/// Scratch space for each thread.
template <DefaultConstructible Scratch>
class PerThread : private ScratchObjects {
 public:
  /// Calls work(task, scratch) for every task.
  template <Callable<std::size_t, Scratch&> Work>
  void run(std::size_t tasks, Work work) {
    if (objects_.size() < thread_count()) grow_to<Scratch>(thread_count());
    parallel_tasks(tasks, [&](std::size_t task, std::size_t thread) {
      work(task, static_cast<Padded<Scratch>*>(objects_[thread])->scratch);
    });
  }
};

/// Scratch space whose type only a kernel knows. It is made at its first use.
class KernelScratch : private ScratchObjects {
 public:
  /// Every call must name the same type.
  template <DefaultConstructible Scratch>
  Scratch& as() {
    if (objects_.empty()) [[unlikely]]
      grow_to<Scratch>(1);
    return static_cast<Padded<Scratch>*>(objects_[0])->scratch;
  }
};

}  // namespace vortlet::detail
