#pragma once

// The checksum of checkpoints.

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "vortlet/io/detail/little_endian.hpp"

namespace vortlet::detail {

/// Table k holds the remainder of each byte followed by k zero bytes.
inline auto crc32_tables() {
  constexpr std::uint32_t polynomial = 0xedb88320;
  std::array<std::array<std::uint32_t, 256>, 4> tables{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t remainder = byte;
    for (auto& table : tables) {
      for (int bit = 0; bit < 8; ++bit) remainder = (remainder >> 1) ^ (remainder & 1) * polynomial;
      table[byte] = remainder;
    }
  }
  return tables;
}

/// The CRC-32 of zlib and PNG. `earlier` is that of the bytes that came before.
inline std::uint32_t crc32_of(std::string_view bytes, std::uint32_t earlier = 0) {
  static const auto tables = crc32_tables();
  std::uint32_t crc = ~earlier;
  for (; bytes.size() >= 4; bytes.remove_prefix(4)) {
    crc ^= load_little_endian<std::uint32_t>(bytes.data());
    crc = tables[3][crc & 0xff] ^ tables[2][(crc >> 8) & 0xff] ^ tables[1][(crc >> 16) & 0xff] ^
          tables[0][crc >> 24];
  }
  for (const char byte : bytes) {
    crc = tables[0][(crc ^ static_cast<unsigned char>(byte)) & 0xff] ^ (crc >> 8);
  }
  return ~crc;
}

}  // namespace vortlet::detail
