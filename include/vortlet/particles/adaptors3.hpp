#pragma once

// Ready access to vectors, vectors of structs and Eigen matrices, in three dimensions. A strength
// has one component or three.

#include <array>
#include <concepts>
#include <cstddef>
#include <span>
#include <tuple>
#include <vector>

#include "vortlet/core/detail/eigen.hpp"
#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/particles/access.hpp"

namespace vortlet {

/// A view of separate vectors, as Columns3(std::tie(x, y, z, gamma), extra...) or with three
/// components of gamma. The extra vectors grow with the others.
template <Real T, std::size_t Count, std::default_initializable... Extra>
requires(Count == 4 || Count == 6) class Columns3 {
 public:
  template <std::same_as<std::vector<T>>... Own>
  explicit Columns3(std::tuple<Own&...> own, std::vector<Extra>&... extra)
      : own_(std::apply([](auto&... column) { return std::array{&column...}; }, own)),
        extra_(extra...) {}

 private:
  friend struct Access<Columns3>;
  using Scalar = T;
  static constexpr std::size_t count = Count;

  [[nodiscard]] T& at(std::size_t i, std::size_t k) const { return (*own_[k])[i]; }

  [[nodiscard]] std::size_t size() const {
    for_each(
        [&](auto& column) { detail::require_size("a column", column.size(), own_[0]->size()); });
    return own_[0]->size();
  }

  void resize(std::size_t size) const {
    for_each([&](auto& column) { column.resize(size); });
  }

  template <detail::Callable<std::vector<T>&> Work>
  void for_each(Work work) const {
    for (std::vector<T>* column : own_) work(*column);
    std::apply([&](auto&... column) { (work(column), ...); }, extra_);
  }

  std::array<std::vector<T>*, Count> own_;
  std::tuple<std::vector<Extra>&...> extra_;
};

template <Real T, std::movable... Others, std::default_initializable... Extra>
Columns3(std::tuple<std::vector<T>&, Others&...>, std::vector<Extra>&...)
    -> Columns3<T, 1 + sizeof...(Others), Extra...>;

/// A view of a vector of structs, by the members for x, y, z and the components of gamma. New
/// records are value-initialised.
template <std::default_initializable Record, Real T, std::size_t Count>
requires(Count == 4 || Count == 6) class Records3 {
 public:
  template <std::same_as<T Record::*>... Others>
  Records3(std::vector<Record>& records, T Record::*x, Others... others)
      : records_(&records), members_{x, others...} {}

 private:
  friend struct Access<Records3>;
  using Scalar = T;
  static constexpr std::size_t count = Count;

  [[nodiscard]] T& at(std::size_t i, std::size_t k) const { return (*records_)[i].*members_[k]; }
  [[nodiscard]] std::size_t size() const { return records_->size(); }
  void resize(std::size_t size) const { records_->resize(size); }

  std::vector<Record>* records_;
  std::array<T Record::*, Count> members_;
};

template <std::default_initializable Record, Real T, std::same_as<T Record::*>... Others>
Records3(std::vector<Record>&, T Record::*, Others...)
    -> Records3<Record, T, 1 + sizeof...(Others)>;

/// A view of an Eigen matrix with x, y, z, gamma and any further fields of one particle in each
/// row, or in each column if only its number of rows is fixed. Make it with matrix3.
template <std::size_t Count, detail::Class Matrix>
requires(Count == 4 || Count == 6) class Matrix3 {
 public:
  explicit Matrix3(Matrix& matrix) : matrix_(&matrix) {}

 private:
  friend struct Access<Matrix3>;
  using Scalar = typename Matrix::Scalar;
  static constexpr std::size_t count = Count;
  static constexpr bool by_rows = Matrix::RowsAtCompileTime == Eigen::Dynamic;

  [[nodiscard]] Scalar& at(std::size_t i, std::size_t k) const {
    return (*matrix_)(static_cast<Eigen::Index>(by_rows ? i : k),
                      static_cast<Eigen::Index>(by_rows ? k : i));
  }

  [[nodiscard]] std::size_t size() const {
    const auto fields = static_cast<double>(by_rows ? matrix_->cols() : matrix_->rows());
    detail::require("the matrix's number of fields", fields, fields >= Count, "at least ", Count);
    return static_cast<std::size_t>(by_rows ? matrix_->rows() : matrix_->cols());
  }

  void resize(std::size_t size) const {
    const auto particles = static_cast<Eigen::Index>(size);
    matrix_->conservativeResizeLike(
        Matrix::Zero(by_rows ? particles : matrix_->rows(), by_rows ? matrix_->cols() : particles));
  }

  Matrix* matrix_;
};

/// `Components` is the number of those of gamma.
template <std::size_t Components, detail::Class Matrix>
Matrix3<3 + Components, Matrix> matrix3(Matrix& matrix) {
  return Matrix3<3 + Components, Matrix>(matrix);
}

namespace detail {

template <Class View>
inline constexpr bool is_view3 = false;
template <Real T, std::size_t Count, std::default_initializable... Extra>
inline constexpr bool is_view3<Columns3<T, Count, Extra...>> = true;
template <std::default_initializable Record, Real T, std::size_t Count>
inline constexpr bool is_view3<Records3<Record, T, Count>> = true;
template <std::size_t Count, Class Matrix>
inline constexpr bool is_view3<Matrix3<Count, Matrix>> = true;

}  // namespace detail

template <detail::Class View>
requires detail::is_view3<View>
struct Access<View> {
  using T = typename View::Scalar;

  static std::size_t size(const View& view) { return view.size(); }
  static Point3<T> position(const View& view, std::size_t i) {
    return {view.at(i, 0), view.at(i, 1), view.at(i, 2)};
  }
  static auto gamma(const View& view, std::size_t i) {
    if constexpr (View::count == 4) {
      return view.at(i, 3);
    } else {
      return Point3<T>{view.at(i, 3), view.at(i, 4), view.at(i, 5)};
    }
  }
  static void append(const View& view, std::span<const Point3<T>> positions) {
    std::size_t next = view.size();
    view.resize(next + positions.size());
    for (const Point3<T>& p : positions) {
      const std::array<T, 6> values{p.x, p.y, p.z};
      for (std::size_t k = 0; k < View::count; ++k) view.at(next, k) = values[k];
      ++next;
    }
  }
};

}  // namespace vortlet
