#pragma once

// A solid, and on which side of its outline the fluid is.

#include <utility>

#include "vortlet/geometry/outline.hpp"

namespace vortlet {

class Body {
 public:
  /// The fluid is outside the outline.
  explicit Body(Outline outline) : outline_(std::move(outline)) {}

  /// The fluid is inside the outline.
  static Body container(Outline outline) {
    Body body(std::move(outline));
    body.is_container_ = true;
    return body;
  }

  [[nodiscard]] const Outline& outline() const { return outline_; }
  [[nodiscard]] bool is_container() const { return is_container_; }

  friend bool operator==(const Body&, const Body&) = default;

 private:
  Outline outline_;
  bool is_container_ = false;
};

}  // namespace vortlet
