#pragma once

// What the library throws, and how it builds the messages.

#include <array>
#include <charconv>
#include <concepts>
#include <stdexcept>
#include <string>
#include <string_view>

#include "vortlet/core/detail/compiler.hpp"

namespace vortlet {

/// The base of everything that the library throws.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A parameter or an argument is outside its valid range.
struct ParameterError : Error {
  using Error::Error;
};

/// A particle is not finite, or too far out for the scalar type to resolve the spacing.
struct ParticleError : Error {
  using Error::Error;
};

/// A run cannot go on: it is unstable, reached the particle limit, or a solve did not converge.
struct RunError : Error {
  using Error::Error;
};

/// A file cannot be read or written, or its content is malformed.
struct FileError : Error {
  using Error::Error;
};

namespace detail {

VORTLET_NOINLINE inline void append_text(std::string& text, std::string_view part) { text += part; }

template <class Number>
requires(std::integral<Number> || std::floating_point<Number>) VORTLET_NOINLINE
    void append_text(std::string& text, Number number) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.data(), digits.data() + 32, number).ptr);
}

template <class Part>
concept Printable = requires(std::string text, Part part) {
  append_text(text, part);
};

/// An estimate, to three digits, for a message.
inline std::string rounded(double value) {
  std::array<char, 32> digits{};
  return {
      digits.data(),
      std::to_chars(digits.data(), digits.data() + 32, value, std::chars_format::general, 3).ptr};
}

/// Joins strings and numbers, whatever the locale.
template <Printable... Parts>
VORTLET_NOINLINE std::string message(const Parts&... parts) {
  std::string text;
  (append_text(text, parts), ...);
  return text;
}

}  // namespace detail
}  // namespace vortlet
