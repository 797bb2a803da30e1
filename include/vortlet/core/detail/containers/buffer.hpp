#pragma once

// The library's own arrays of plain values. std::vector instantiates some seventy functions for
// each type of element, which would be half of all that a simulation compiles. Here all types share
// one copy of the code that allocates, copies and frees.

#include <cstddef>
#include <cstring>
#include <initializer_list>
#include <new>
#include <type_traits>

#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/detail/concepts.hpp"
#include "vortlet/core/detail/containers/span.hpp"

namespace vortlet::detail {

/// The memory of a Buffer, counted in bytes.
class Bytes {
 public:
  explicit Bytes(std::size_t alignment) : alignment_(alignment) {}
  VORTLET_NOINLINE Bytes(const Bytes& other) : alignment_(other.alignment_) { *this = other; }
  VORTLET_NOINLINE Bytes(Bytes&& other) noexcept : alignment_(other.alignment_) {
    *this = static_cast<Bytes&&>(other);
  }
  VORTLET_NOINLINE ~Bytes() { release(); }

  VORTLET_NOINLINE Bytes& operator=(const Bytes& other) {
    if (this == &other) return *this;
    end_ = begin_;
    append(other.begin_, other.size());
    return *this;
  }

  VORTLET_NOINLINE Bytes& operator=(Bytes&& other) noexcept {
    if (this == &other) return *this;
    release();
    begin_ = other.begin_;
    end_ = other.end_;
    limit_ = other.limit_;
    other.begin_ = other.end_ = other.limit_ = nullptr;
    return *this;
  }

 protected:
  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(end_ - begin_); }

  /// Clouds grow a little in most steps, so this takes a margin of one half. That costs no memory
  /// until it is used.
  VORTLET_NOINLINE void reserve(std::size_t count, std::size_t width, bool margin = true) {
    if (count > (~std::size_t{0} >> 2) / width) throw std::bad_alloc();
    if (count * width <= static_cast<std::size_t>(limit_ - begin_)) return;
    const std::size_t used = size(), capacity = (count + (margin ? count / 2 : 0)) * width;
    auto* const memory = static_cast<char*>(allocate(capacity));
    if (used > 0) std::memcpy(memory, begin_, used);
    release();
    begin_ = memory;
    end_ = memory + used;
    limit_ = memory + capacity;
  }

  VORTLET_NOINLINE void resize_with_zeros(std::size_t count, std::size_t width) {
    reserve(count, width);
    if (count * width > size()) std::memset(end_, 0, count * width - size());
    end_ = begin_ + count * width;
  }

  /// The bytes may not be its own.
  VORTLET_NOINLINE void append(const void* bytes, std::size_t count) {
    if (count == 0) return;
    reserve(size() + count, 1);
    std::memcpy(end_, bytes, count);
    end_ += count;
  }

  char *begin_ = nullptr, *end_ = nullptr, *limit_ = nullptr;

 private:
  [[nodiscard]] bool over_aligned() const { return alignment_ > __STDCPP_DEFAULT_NEW_ALIGNMENT__; }

  // Neither of these uses ?:, because clang 14 would then call the operators of both branches.
  [[nodiscard]] void* allocate(std::size_t bytes) const {
    if (over_aligned()) return ::operator new (bytes, std::align_val_t{alignment_});
    return ::operator new(bytes);
  }

  void release() {
    if (over_aligned()) {
      ::operator delete (begin_, std::align_val_t{alignment_});
    } else {
      ::operator delete(begin_);
    }
  }

  std::size_t alignment_;
};

/// As std::vector, for plain values. Its memory never shrinks.
template <Plain Value, std::size_t Alignment = alignof(Value)>
class Buffer : private Bytes {
 public:
  Buffer() : Bytes(Alignment) {}
  explicit Buffer(std::size_t count) : Bytes(Alignment) { resize(count); }
  Buffer(std::size_t count, Value value) : Bytes(Alignment) { assign(count, value); }
  Buffer(std::initializer_list<Value> values) : Bytes(Alignment) { append(values); }

  [[nodiscard]] Value* data() { return reinterpret_cast<Value*>(begin_); }
  [[nodiscard]] Value* begin() { return reinterpret_cast<Value*>(begin_); }
  [[nodiscard]] Value* end() { return reinterpret_cast<Value*>(end_); }
  [[nodiscard]] const Value* data() const { return reinterpret_cast<const Value*>(begin_); }
  [[nodiscard]] const Value* begin() const { return reinterpret_cast<const Value*>(begin_); }
  [[nodiscard]] const Value* end() const { return reinterpret_cast<const Value*>(end_); }

  [[nodiscard]] std::size_t size() const { return Bytes::size() / sizeof(Value); }
  [[nodiscard]] bool empty() const { return begin_ == end_; }

  Value& operator[](std::size_t i) {
    VORTLET_CHECK_INDEX(i, size());
    return reinterpret_cast<Value*>(begin_)[i];
  }
  const Value& operator[](std::size_t i) const {
    VORTLET_CHECK_INDEX(i, size());
    return reinterpret_cast<const Value*>(begin_)[i];
  }

  [[nodiscard]] Value& back() { return (*this)[size() - 1]; }
  [[nodiscard]] const Value& back() const { return (*this)[size() - 1]; }

  void clear() { end_ = begin_; }
  void reserve(std::size_t count) { Bytes::reserve(count, sizeof(Value)); }

  /// For a large array that will not grow, since a margin counts against a limit on the address
  /// space.
  void reserve_exactly(std::size_t count) { Bytes::reserve(count, sizeof(Value), false); }

  /// New values are Value{}.
  void resize(std::size_t count) {
    if constexpr (std::is_trivially_default_constructible_v<Value>) {
      resize_with_zeros(count, sizeof(Value));
    } else {
      resize(count, Value{});
    }
  }

  VORTLET_NOINLINE void resize(std::size_t count, const Value& value) {
    const std::size_t before = size();
    resize_for_overwrite(count);
    for (std::size_t i = before; i < count; ++i) ::new (begin_ + i * sizeof(Value)) Value(value);
  }

  /// Leaves new values unset, which saves a pass over fresh memory.
  void resize_for_overwrite(std::size_t count) {
    reserve(count);
    end_ = begin_ + count * sizeof(Value);
  }

  /// For scratch space: grows to twice `count` if it holds fewer than that, and never shrinks.
  void make_room(std::size_t count) {
    if (size() < count) [[unlikely]]
      resize(2 * count);
  }

  void assign(std::size_t count, Value value) {
    clear();
    resize(count, value);
  }

  void push_back(Value value) {
    if (static_cast<std::size_t>(limit_ - end_) < sizeof(Value)) [[unlikely]]
      reserve(size() + 8);
    end_ += sizeof(Value);
    ::new (end_ - sizeof(Value)) Value(value);
  }

  /// Appends the values of another buffer, a span or a vector.
  template <class Values>
  requires requires(const Values& values, const Value* first) { first = values.data(); }
  void append(const Values& values) { Bytes::append(values.data(), values.size() * sizeof(Value)); }

  void append(std::initializer_list<Value> values) {
    Bytes::append(values.begin(), values.size() * sizeof(Value));
  }

  bool operator==(const Buffer& other) const {
    bool same = size() == other.size();
    for (std::size_t i = 0; same && i < size(); ++i) same = (*this)[i] == other[i];
    return same;
  }
};

/// For values that are stored a SIMD pack at a time. A pack stored across the end of a page is very
/// slow. This keeps the first 512 bytes, which short lists overwrite all the time, on one page.
template <Plain Value>
using PackBuffer = Buffer<Value, 512>;

}  // namespace vortlet::detail
