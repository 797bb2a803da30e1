#pragma once

// Brings any storage into the one form that the operators are compiled for: a Cloud, and fields as
// spans of doubles. What has that form already is not copied.

#include <cmath>
#include <type_traits>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/particles/access.hpp"

namespace vortlet::detail {

/// Further amounts that the particles carry.
using FieldSpans = Span<const Span<const double>>;

/// Amounts that lie side by side in memory, as values of type T.
template <class Values, class T>
concept StoredAs = std::same_as<Values, Cloud<T>> ||
                   (std::is_convertible_v<const Values&, std::span<const T>>&& Field<Values>) ||
                   (Field<Values> && Values::IsVectorAtCompileTime != 0 &&
                    Values::InnerStrideAtCompileTime == 1 &&
                    requires(const Values& values, const T* first) { first = values.data(); });

template <Real T, StoredAs<T> Values>
Span<const T> span_of(const Values& values) {
  if constexpr (std::same_as<Values, Cloud<T>>) {
    return values.gamma();
  } else {
    return {values.data(), size_of(values)};
  }
}

/// The operators judge a vector by its length, since its components depend on the axes.
template <Particles3 Storage, Real T>
void copy_with_lengths(const Storage& particles, Cloud3<T, T>& cloud) {
  cloud.resize(size_of(particles));
  parallel_for(cloud.size(), [&](std::size_t i) {
    const auto p = narrow<T>(positions_of(particles)(i));
    cloud.x()[i] = p.x;
    cloud.y()[i] = p.y;
    cloud.z()[i] = p.z;
    const auto gamma = AccessTo<Storage>::gamma(particles, i);
    if constexpr (Amounts<Storage>) {
      cloud.gamma()[i] = static_cast<T>(gamma);
    } else {
      // The sum is there because std::hypot may drop a NaN.
      const double sum = static_cast<double>(gamma.x) + gamma.y + gamma.z;
      cloud.gamma()[i] =
          static_cast<T>(is_finite(sum) ? std::hypot(gamma.x, gamma.y, gamma.z) : sum);
    }
  });
}

/// What it returns lasts until the same function is called again.
template <Real T, int Dimension = 2>
class Staging {
  using Staged = CloudOf<T, Dimension>;

 public:
  template <AnyParticles Storage>
  const Staged& cloud(const Storage& particles) {
    if constexpr (std::same_as<Storage, Staged>) {
      return particles;
    } else if constexpr (Dimension == 3) {
      copy_with_lengths(particles, cloud_);
      return cloud_;
    } else {
      cloud_.resize(size_of(particles));
      T *const x = cloud_.x().data(), *const y = cloud_.y().data(),
               *const gamma = cloud_.gamma().data();
      parallel_for(cloud_.size(), [=, &particles](std::size_t i) {
        const auto p = AccessTo<Storage>::position(particles, i);
        x[i] = static_cast<T>(p.x);
        y[i] = static_cast<T>(p.y);
        gamma[i] = static_cast<T>(AccessTo<Storage>::gamma(particles, i));
      });
      return cloud_;
    }
  }

  template <Amounts... Values>
  FieldSpans fields(const Values&... values) {
    spans_.clear();
    (add(values), ...);
    return {spans_.data(), spans_.size()};
  }

  struct Input {
    const Staged* particles = nullptr;
    FieldSpans fields;
  };

  /// Both, once an operator has checked them on every member of its team.
  template <Class Operator, AnyParticles Storage, Field... Fields>
  Input checked(const Operator& checker, const Storage& particles, const Fields&... values) {
    Input input;
    checker.team().together([&] {
      input = {&cloud(particles), fields(values...)};
      checker.require_valid(*input.particles, input.fields);
    });
    return input;
  }

  /// Calls write(span) to fill `output`.
  template <Field Values, Callable<Span<double>> Write>
  void fill(Values& output, Write write) {
    if constexpr (StoredAs<Values, double>) {
      write({output.data(), size_of(output)});
    } else {
      using Value = std::remove_reference_t<decltype(entry(output, 0))>;
      output_.resize(size_of(output));
      write({output_.data(), output_.size()});
      parallel_for(output_.size(),
                   [&](std::size_t i) { entry(output, i) = static_cast<Value>(output_[i]); });
    }
  }

 private:
  template <Amounts Values>
  void add(const Values& values) {
    if constexpr (StoredAs<Values, double>) {
      spans_.push_back(span_of<double>(values));
    } else {
      copies_.make_room(spans_.size() + 1);
      Buffer<double>& copy = copies_[spans_.size()];
      copy.resize(size_of(values));
      parallel_for(copy.size(), [&](std::size_t i) { copy[i] = amounts_of(values)(i); });
      spans_.push_back({copy.data(), copy.size()});
    }
  }

  Staged cloud_;
  Buffer<Span<const double>> spans_;
  PerTask<Buffer<double>> copies_;
  Buffer<double> output_;
};

}  // namespace vortlet::detail
