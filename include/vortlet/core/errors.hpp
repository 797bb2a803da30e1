#pragma once

// What the library throws, and how it builds the messages.

#include <array>
#include <charconv>
#include <concepts>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>

#include "vortlet/core/detail/compiled.hpp"

namespace vortlet {

/// The base of everything that the library throws.
struct VORTLET_API Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A parameter or an argument is outside its valid range.
struct VORTLET_API ParameterError : Error {
  using Error::Error;
};

/// A particle is not finite, or too far out for the scalar type to resolve the spacing.
struct VORTLET_API ParticleError : Error {
  using Error::Error;
};

/// A run cannot go on: it is unstable, reached the particle limit, or a solve did not converge.
struct VORTLET_API RunError : Error {
  using Error::Error;
};

/// A file cannot be read or written, or its content is malformed.
struct VORTLET_API FileError : Error {
  using Error::Error;
};

namespace detail {

/// A string or a number in a message. All messages then share the code that formats them.
class MessagePart {
 public:
  MessagePart(const char* text) : kind_(Kind::c_string), text_(text) {}
  MessagePart(std::string_view text) : kind_(Kind::view), text_(text.data()), size_(text.size()) {}
  MessagePart(float number) : kind_(Kind::single), real_(number) {}
  MessagePart(double number) : kind_(Kind::real), real_(number) {}
  template <std::signed_integral Number>
  MessagePart(Number number) : kind_(Kind::integer), integer_(number) {}
  template <std::unsigned_integral Number>
  MessagePart(Number number) : kind_(Kind::count), count_(number) {}

  VORTLET_COLD void append_to(std::string& text) const {
    std::array<char, 32> digits{};
    char *const first = digits.data(), *const last = first + digits.size();
    char* end = first;
    switch (kind_) {
      case Kind::c_string:
        text += text_;
        return;
      case Kind::view:
        text += std::string_view(text_, size_);
        return;
      case Kind::single:
        end = std::to_chars(first, last, static_cast<float>(real_)).ptr;
        break;
      case Kind::real:
        end = std::to_chars(first, last, real_).ptr;
        break;
      case Kind::integer:
        end = std::to_chars(first, last, integer_).ptr;
        break;
      case Kind::count:
        end = std::to_chars(first, last, count_).ptr;
        break;
    }
    text.append(first, static_cast<std::size_t>(end - first));
  }

 private:
  enum class Kind { c_string, view, single, real, integer, count } kind_;
  union {
    const char* text_;
    double real_;
    long long integer_;
    unsigned long long count_;
  };
  std::size_t size_ = 0;
};

template <class Part>
concept Printable = requires(const Part& part) {
  MessagePart(part);
};

VORTLET_COLD inline std::string joined(std::initializer_list<MessagePart> parts) {
  std::string text;
  for (const MessagePart& part : parts) part.append_to(text);
  return text;
}

/// An estimate, to three digits, for a message.
VORTLET_COLD inline std::string rounded(double value) {
  std::array<char, 32> digits{};
  return {
      digits.data(),
      std::to_chars(digits.data(), digits.data() + 32, value, std::chars_format::general, 3).ptr};
}

/// Joins strings and numbers, whatever the locale.
template <Printable... Parts>
VORTLET_COLD std::string message(const Parts&... parts) {
  return joined({MessagePart(parts)...});
}

}  // namespace detail
}  // namespace vortlet
