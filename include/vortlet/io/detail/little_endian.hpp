#pragma once

// Numbers as little-endian bytes, on any machine.

#include <algorithm>
#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <string>
#include <string_view>

namespace vortlet::detail {

template <class E>
concept Arithmetic = std::integral<E> || std::floating_point<E>;

template <Arithmetic E>
void store_little_endian(E value, char* destination) {
  auto bytes = std::bit_cast<std::array<char, sizeof(E)>>(value);
  if constexpr (std::endian::native == std::endian::big) std::reverse(bytes.begin(), bytes.end());
  std::copy(bytes.begin(), bytes.end(), destination);
}

template <Arithmetic E>
E load_little_endian(const char* source) {
  std::array<char, sizeof(E)> bytes{};
  std::copy_n(source, sizeof(E), bytes.begin());
  if constexpr (std::endian::native == std::endian::big) std::reverse(bytes.begin(), bytes.end());
  return std::bit_cast<E>(bytes);
}

template <Arithmetic E>
std::string little_endian_bytes(E value) {
  std::string bytes(sizeof(E), '\0');
  store_little_endian(value, bytes.data());
  return bytes;
}

/// Passes the bytes of value_at(0) to value_at(count - 1) to `write`, a block at a time.
template <Arithmetic E, Callable<std::size_t> ValueAt, Callable<std::string_view> Write>
void encode_little_endian(std::size_t count, const ValueAt& value_at, const Write& write) {
  constexpr std::size_t block_size = 8192;
  std::string block;
  for (std::size_t first = 0; first < count; first += block_size) {
    const std::size_t size = (std::min)(block_size, count - first);
    block.resize(size * sizeof(E));
    for (std::size_t i = 0; i < size; ++i) {
      store_little_endian<E>(value_at(first + i), &block[i * sizeof(E)]);
    }
    write(block);
  }
}

}  // namespace vortlet::detail
