#pragma once

// The library's own view of an array. std::span checks the concepts of ranges and iterators for
// each type of element, which adds a tenth to the time that a simulation takes to compile. The
// public interface takes and returns std::span, and the two convert to each other.

#include <cstddef>
#include <span>
#include <type_traits>

#include "vortlet/core/detail/compiler.hpp"

namespace vortlet::detail {

template <class Pointer, class Value>
concept PointsTo = __is_same(Pointer, Value*) || __is_same(Pointer, std::remove_const_t<Value>*);

/// As std::span.
template <class Value>
class Span {
 public:
  Span() = default;
  Span(Value* first, std::size_t size) : first_(first), size_(size) {}

  /// Of anything that keeps its values side by side: a Buffer, an array, a vector or a span.
  template <class Values>
  requires requires(Values& values) {
    { values.data() } -> PointsTo<Value>;
  }
  Span(Values&& values) : first_(values.data()), size_(values.size()) {}

  [[nodiscard]] Value* data() const { return first_; }
  [[nodiscard]] Value* begin() const { return first_; }
  [[nodiscard]] Value* end() const { return first_ + size_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }

  Value& operator[](std::size_t i) const {
    VORTLET_CHECK_INDEX(i, size_);
    return first_[i];
  }

  [[nodiscard]] Value& front() const { return (*this)[0]; }
  [[nodiscard]] Value& back() const { return (*this)[size_ - 1]; }

  [[nodiscard]] Span subspan(std::size_t offset, std::size_t count) const {
    VORTLET_CHECK_INDEX(offset + count, size_ + 1);
    return {first_ + offset, count};
  }

  [[nodiscard]] Span subspan(std::size_t offset) const {
    VORTLET_CHECK_INDEX(offset, size_ + 1);
    return {first_ + offset, size_ - offset};
  }

  [[nodiscard]] Span first(std::size_t count) const { return subspan(0, count); }
  [[nodiscard]] Span last(std::size_t count) const { return subspan(size_ - count); }

 private:
  Value* first_ = nullptr;
  std::size_t size_ = 0;
};

template <class Values>
Span(Values&& values) -> Span<std::remove_reference_t<decltype(*values.data())>>;

}  // namespace vortlet::detail

template <class Value>
inline constexpr bool std::ranges::enable_borrowed_range<vortlet::detail::Span<Value>> = true;
