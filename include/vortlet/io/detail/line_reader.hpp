#pragma once

// Numbered lines of text in any common encoding.

#include <cstddef>
#include <cstdint>
#include <deque>
#include <istream>
#include <string>
#include <string_view>
#include <utility>

#include "vortlet/core/errors.hpp"

namespace vortlet::detail {

/// A fault in a column that a file has.
struct ColumnError : FileError {
  using FileError::FileError;
};

struct NumberedLine {
  std::size_t number = 0;
  std::string text;
};

/// Reads lines as UTF-8 from UTF-8, UTF-16 or UTF-32 text, with any kind of line end.
/// Bytes of a legacy code page pass through: numbers are the same in all of them.
class LineReader {
 public:
  /// Bounds the memory that a file without line ends can take.
  static constexpr std::size_t max_length = std::size_t{1} << 20;

  LineReader(std::istream& input, std::string source) : input_(&input), source_(std::move(source)) {
    refill();
    detect_encoding();
  }

  /// The number of the line that was read last, from 1.
  [[nodiscard]] std::size_t number() const { return number_; }
  [[nodiscard]] const std::string& source() const { return source_; }

  template <Printable... Parts>
  [[noreturn]] void fail(std::size_t line, const Parts&... parts) const {
    throw FileError(message(source_, ", line ", line, ": ", parts...));
  }

  template <Printable... Parts>
  [[noreturn]] void fail_in_column(std::size_t line, std::size_t index,
                                   const Parts&... parts) const {
    throw ColumnError(message(source_, ", line ", line, ", column ", index + 1, ": ", parts...));
  }

  bool next(std::string& line) {
    if (ahead_.empty()) {
      if (!decode_line(line)) return false;
    } else {
      line = std::move(ahead_.front());
      ahead_.pop_front();
      bytes_ahead_ -= line.size() + 1;
    }
    ++number_;
    return true;
  }

  /// The line that follows `skipped` further ones. Null at the end, or too far ahead to hold.
  const std::string* peek(std::size_t skipped) {
    constexpr std::size_t max_bytes_ahead = 65536;
    for (std::string line; ahead_.size() <= skipped;) {
      if (bytes_ahead_ > max_bytes_ahead || !decode_line(line)) return nullptr;
      bytes_ahead_ += line.size() + 1;
      ahead_.push_back(line);
    }
    return &ahead_[skipped];
  }

 private:
  bool decode_line(std::string& line) {
    constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
    constexpr char dos_end_of_file = '\x1a';
    line.clear();
    if (!has_unit()) return false;
    ++decoded_;
    while (has_unit()) {
      const std::uint32_t unit = take_unit();
      if (unit == '\r' && has_unit() && peek_unit() == '\n') take_unit();
      if (unit == '\r' || unit == '\n' || (unit == dos_end_of_file && !has_unit())) break;
      if (unit == 0)
        fail(decoded_, "it has a zero byte, so this is no text file, or a damaged one");
      if (line.size() >= max_length) fail(decoded_, "it is longer than ", max_length, " bytes");
      append_unit(unit, line);
    }
    // Joined files have a mark on a later line too.
    while (line.starts_with(byte_order_mark)) line.erase(0, byte_order_mark.size());
    return true;
  }

  void refill() {
    constexpr std::size_t block_size = 65536;  // Whole units, so that none straddles two blocks.
    block_.resize(block_size);
    input_->read(block_.data(), block_size);
    if (input_->bad())
      throw FileError(message("cannot read '", source_, "' after line ", decoded_));
    block_.resize(static_cast<std::size_t>(input_->gcount()));
    position_ = 0;
  }

  /// Without a byte-order mark, the zero bytes of a first ASCII character tell.
  void detect_encoding() {
    if (block_.starts_with("PK\x03\x04") || block_.starts_with("\x1f\x8b")) {
      fail(1, "this is a workbook or a compressed file; save or unpack it as CSV text");
    }
    for (const std::size_t size : {4U, 2U}) {
      for (const bool big_endian : {false, true}) {
        unit_size_ = size;
        big_endian_ = big_endian;
        if (block_.size() < size) continue;
        const std::uint32_t first = peek_unit();
        if (first == 0xfeff || (first > 0 && first < 0x80)) return;
      }
    }
    unit_size_ = 1;
  }

  bool has_unit() {
    if (position_ == block_.size()) refill();
    if (block_.empty()) return false;
    if (block_.size() - position_ < unit_size_) fail(decoded_, "the file ends inside a character");
    return true;
  }

  [[nodiscard]] std::uint32_t peek_unit() const {
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < unit_size_; ++i) {
      const std::size_t offset = big_endian_ ? i : unit_size_ - 1 - i;
      unit = (unit << 8) | static_cast<unsigned char>(block_[position_ + offset]);
    }
    return unit;
  }

  std::uint32_t take_unit() {
    const std::uint32_t unit = peek_unit();
    position_ += unit_size_;
    return unit;
  }

  /// No name or number has a character beyond the basic plane, so those are only replaced.
  void append_unit(std::uint32_t unit, std::string& line) const {
    const auto put = [&](std::uint32_t byte) { line += static_cast<char>(byte); };
    if (unit_size_ == 1 || unit < 0x80) return put(unit);
    if (unit > 0xffff || (unit >= 0xd800 && unit < 0xe000)) return put('?');
    if (unit < 0x800) {
      put(0xc0 | (unit >> 6));
    } else {
      put(0xe0 | (unit >> 12));
      put(0x80 | ((unit >> 6) & 0x3f));
    }
    put(0x80 | (unit & 0x3f));
  }

  std::istream* input_;
  std::string source_;
  std::string block_;
  std::size_t position_ = 0;
  std::size_t unit_size_ = 1;
  bool big_endian_ = false;
  std::size_t decoded_ = 0;
  std::size_t number_ = 0;
  std::deque<std::string> ahead_;
  std::size_t bytes_ahead_ = 0;
};

}  // namespace vortlet::detail
