#pragma once

#include <concepts>
#include <cstddef>
#include <vector>

namespace vortlet::detail {

/// Resizes an array that has a value for each particle. Clouds grow a little in most steps, so it
/// reserves a margin, which costs no memory until it is used.
template <std::default_initializable Value>
void resize(std::vector<Value>& values, std::size_t size) {
  if (size > values.capacity()) values.reserve(size + size / 2);
  values.resize(size);
}

/// Grows a scratch array to at least `size`, with room to spare, and never shrinks it.
template <std::default_initializable Value>
void make_room(std::vector<Value>& values, std::size_t size) {
  if (values.size() < size) [[unlikely]]
    values.resize(2 * size);
}

}  // namespace vortlet::detail
