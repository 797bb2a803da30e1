#pragma once

// Decimal text to the nearest float or double, whatever the locale.

#include <algorithm>
#include <charconv>
#include <concepts>
#include <cstddef>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>

#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

/// The parts of a decimal number, as views of its text.
struct Decimal {
  bool negative = false;
  std::string_view whole;
  char mark = '\0';  ///< A point, a comma or none.
  std::string_view fraction;
  bool negative_exponent = false;
  std::string_view exponent;

  /// True for the likes of 1,234 and 12.500, whose mark may separate thousands.
  [[nodiscard]] bool may_be_grouped() const {
    return fraction.size() == 3 && exponent.empty() && !whole.empty() && whole.size() <= 3 &&
           whole.front() != '0';
  }
};

inline bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

inline std::string_view take_digits(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

/// Returns whether the sign was a minus, which may be the typographic one.
inline bool take_sign(std::string_view& text) {
  return !take_prefix(text, "+") && (take_prefix(text, "-") || take_prefix(text, "\xe2\x88\x92"));
}

/// Takes either decimal mark, and Fortran's exponents: 1.0D-3 and 0.1-100.
inline std::optional<Decimal> scan_decimal(std::string_view text) {
  Decimal number;
  number.negative = take_sign(text);
  number.whole = take_digits(text);
  if (text.starts_with('.') || text.starts_with(',')) {
    number.mark = text.front();
    text.remove_prefix(1);
    number.fraction = take_digits(text);
  }
  if (number.fraction.empty() && (number.whole.empty() || number.mark == ',')) return std::nullopt;
  if (text.empty()) return number;
  if (std::string_view("eEdD").find(text.front()) != std::string_view::npos) {
    text.remove_prefix(1);
  } else if (number.fraction.empty() || text.size() != 4 || (text[0] != '+' && text[0] != '-')) {
    return std::nullopt;
  }
  number.negative_exponent = take_sign(text);
  number.exponent = take_digits(text);
  if (number.exponent.empty() || !text.empty()) return std::nullopt;
  return number;
}

inline bool is_number(std::string_view text) { return scan_decimal(text).has_value(); }

/// The value of nothing but digits, if it fits.
inline std::optional<std::size_t> scan_count(std::string_view text) {
  const std::string_view digits = take_digits(text);
  std::size_t count = 0;
  if (digits.empty() || !text.empty() ||
      std::from_chars(digits.data(), digits.data() + digits.size(), count).ec != std::errc{}) {
    return std::nullopt;
  }
  return count;
}

/// Spells -1.25 as -125e-2. The decimal mark is all that a locale changes for strtod.
inline std::string without_mark(const Decimal& number) {
  constexpr long long beyond_any_line = 1'000'000'000;
  long long exponent = 0;
  for (const char digit : number.exponent) {
    exponent = (std::min)(10 * exponent + (digit - '0'), beyond_any_line);
  }
  if (number.negative_exponent) exponent = -exponent;
  exponent -= static_cast<long long>(number.fraction.size());
  std::string text = number.negative ? "-" : "";
  text.append(number.whole).append(number.fraction).append("e").append(std::to_string(exponent));
  return text;
}

/// As to_real, with only the C library.
template <Real T>
std::optional<T> to_real_by_strtod(const Decimal& number) {
  const std::string text = without_mark(number);
  T value{};
  if constexpr (std::same_as<T, float>) {
    value = std::strtof(text.c_str(), nullptr);
  } else {
    value = std::strtod(text.c_str(), nullptr);
  }
  if (!is_finite(value)) return std::nullopt;
  return value;
}

/// The nearest T. What is too small becomes 0; what is too large, nothing.
template <Real T>
std::optional<T> to_real(const Decimal& number) {
#ifdef __cpp_lib_to_chars
  // Faster, but libc++ before 20 lacks it, and it does not tell underflow from overflow.
  const std::string text = without_mark(number);
  T value{};
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc{}) {
    return value;
  }
#endif
  return to_real_by_strtod<T>(number);
}

}  // namespace vortlet::detail
