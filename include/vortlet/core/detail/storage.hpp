#pragma once

// Arrays that grow without allocating in steady work.

#include <concepts>
#include <cstddef>
#include <new>
#include <vector>

namespace vortlet::detail {

/// Starts each array on a 512-byte border. A pack stored across the end of a page is very slow, and
/// this keeps the first 512 bytes, which short lists overwrite all the time, on one page.
template <std::default_initializable Value>
struct WithinPage {
  using value_type = Value;
  static constexpr std::align_val_t alignment{512};

  WithinPage() = default;
  template <std::default_initializable Other>
  WithinPage(const WithinPage<Other>& /*other*/) {}

  Value* allocate(std::size_t count) {
    return static_cast<Value*>(::operator new(count * sizeof(Value), alignment));
  }
  void deallocate(Value* values, std::size_t /*count*/) { ::operator delete(values, alignment); }
  friend bool operator==(WithinPage, WithinPage) = default;
};

/// Values that nothing writes before their use, which saves a pass over fresh memory.
template <std::floating_point Value>
class UnfilledArray {
 public:
  /// It keeps no values when it grows.
  void make_room(std::size_t size) {
    if (size <= values_.size()) return;
    values_ = {};
    values_.resize(size + size / 4);
  }

  [[nodiscard]] Value* data() { return &values_.data()->value; }

 private:
  struct Unfilled {
    Unfilled() {}  // NOLINT(modernize-use-equals-default): that would be zeroed.
    Value value;
  };
  std::vector<Unfilled, WithinPage<Unfilled>> values_;
};

/// Resizes an array that has a value for each particle. Clouds grow a little in most steps, so it
/// reserves a margin, which costs no memory until it is used.
template <std::default_initializable Value>
void resize(std::vector<Value>& values, std::size_t size) {
  if (size > values.capacity()) values.reserve(size + size / 2);
  values.resize(size);
}

/// Grows a scratch array to at least `size`, with room to spare, and never shrinks it.
template <std::default_initializable Value, std::copyable Allocator>
void make_room(std::vector<Value, Allocator>& values, std::size_t size) {
  if (values.size() < size) [[unlikely]]
    values.resize(2 * size);
}

}  // namespace vortlet::detail
