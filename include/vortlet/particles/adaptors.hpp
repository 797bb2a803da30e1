#pragma once

// Ready access to vectors, vectors of structs and Eigen matrices.

#include <concepts>
#include <cstddef>
#include <span>
#include <tuple>
#include <vector>

#include "vortlet/core/detail/eigen.hpp"
#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/particles/access.hpp"

namespace vortlet {

/// A view of particles kept in separate vectors. Any further vectors grow with them.
template <Real T, std::default_initializable... Extra>
class Columns {
 public:
  Columns(std::vector<T>& x, std::vector<T>& y, std::vector<T>& gamma, std::vector<Extra>&... extra)
      : columns_(x, y, gamma, extra...) {}

 private:
  friend struct Access<Columns>;
  std::tuple<std::vector<T>&, std::vector<T>&, std::vector<T>&, std::vector<Extra>&...> columns_;
};

template <Real T, std::default_initializable... Extra>
struct Access<Columns<T, Extra...>> {
  using View = Columns<T, Extra...>;

  static std::size_t size(const View& view) {
    const std::size_t size = std::get<0>(view.columns_).size();
    std::apply(
        [&](auto&... column) { (detail::require_size("a column", column.size(), size), ...); },
        view.columns_);
    return size;
  }
  static Point<T> position(const View& view, std::size_t i) {
    return {std::get<0>(view.columns_)[i], std::get<1>(view.columns_)[i]};
  }
  static T gamma(const View& view, std::size_t i) { return std::get<2>(view.columns_)[i]; }
  static void append(const View& view, std::span<const Point<T>> positions) {
    std::size_t next = size(view);
    std::apply([&](auto&... column) { (column.resize(next + positions.size()), ...); },
               view.columns_);
    for (const Point<T>& p : positions) {
      std::get<0>(view.columns_)[next] = p.x;
      std::get<1>(view.columns_)[next++] = p.y;
    }
  }
};

/// A view of particles kept as a vector of structs. New ones are value-initialised.
template <std::default_initializable Record, Real T>
class Records {
 public:
  Records(std::vector<Record>& records, T Record::*x, T Record::*y, T Record::*gamma)
      : records_(&records), x_(x), y_(y), gamma_(gamma) {}

 private:
  friend struct Access<Records>;
  std::vector<Record>* records_;
  T Record::*x_;
  T Record::*y_;
  T Record::*gamma_;
};

template <std::default_initializable Record, Real T>
struct Access<Records<Record, T>> {
  using View = Records<Record, T>;

  static std::size_t size(const View& view) { return view.records_->size(); }
  static Point<T> position(const View& view, std::size_t i) {
    const Record& record = (*view.records_)[i];
    return {record.*view.x_, record.*view.y_};
  }
  static T gamma(const View& view, std::size_t i) { return (*view.records_)[i].*view.gamma_; }
  static void append(const View& view, std::span<const Point<T>> positions) {
    for (const Point<T>& p : positions) {
      Record& record = view.records_->emplace_back();
      record.*view.x_ = p.x;
      record.*view.y_ = p.y;
      record.*view.gamma_ = 0;
    }
  }
};

/// An Eigen matrix holds x, y, gamma and any further fields of one particle in each row, or in
/// each column if only its number of rows is fixed.
template <Real T, int Rows, int Cols, int Options>
requires(Rows == Eigen::Dynamic
             ? Cols == Eigen::Dynamic || Cols >= 3
             : Cols == Eigen::Dynamic &&
                   Rows >= 3) struct Access<Eigen::Matrix<T, Rows, Cols, Options>> {
  using Matrix = Eigen::Matrix<T, Rows, Cols, Options>;

  static std::size_t size(const Matrix& matrix) {
    const auto fields = static_cast<double>(table(matrix).cols());
    detail::require("the matrix's number of fields", fields, fields >= 3, "at least 3");
    return static_cast<std::size_t>(table(matrix).rows());
  }
  static Point<T> position(const Matrix& matrix, std::size_t i) {
    const auto row = static_cast<Eigen::Index>(i);
    return {table(matrix)(row, 0), table(matrix)(row, 1)};
  }
  static T gamma(const Matrix& matrix, std::size_t i) {
    return table(matrix)(static_cast<Eigen::Index>(i), 2);
  }
  static void append(Matrix& matrix, std::span<const Point<T>> positions) {
    Eigen::Index next = table(matrix).rows();
    const Eigen::Index size = next + std::ssize(positions);
    matrix.conservativeResize(by_rows ? size : matrix.rows(), by_rows ? matrix.cols() : size);
    for (const Point<T>& p : positions) {
      table(matrix).row(next).setZero();
      table(matrix)(next, 0) = p.x;
      table(matrix)(next++, 1) = p.y;
    }
  }

 private:
  static constexpr bool by_rows = Rows == Eigen::Dynamic;

  static decltype(auto) table(auto& matrix) {
    if constexpr (by_rows) {
      return (matrix);
    } else {
      return matrix.transpose();
    }
  }
};

}  // namespace vortlet
