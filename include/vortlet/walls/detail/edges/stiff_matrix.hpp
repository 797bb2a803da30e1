#pragma once

// A sparse matrix S of exchanges between particles, and the incomplete LU factorisation of I − S
// with no fill-in, ILU(0). Both are stored by columns, since a column is what one particle gives.

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/walls/detail/edges/zone_particles.hpp"

namespace vortlet::detail {

class StiffMatrix {
 public:
  /// All `weights` are from the first `givers` of `size` particles.
  void assemble(Span<const ZoneWeight> weights, std::size_t givers, std::size_t size) {
    sorted_.clear();
    sorted_.append(weights);
    for (Index j = 0; j < givers; ++j) sorted_.push_back({j, j, 0});
    for (const auto& [from, to, rate] : weights) sorted_[weights.size() + from].rate -= rate;
    compress(givers, size);
  }

  /// For any square matrix. Each entry is in row `to` and column `from`.
  void assemble_entries(Span<const ZoneWeight> entries, std::size_t size) {
    sorted_.clear();
    sorted_.append(entries);
    for (Index j = 0; j < size; ++j) sorted_.push_back({j, j, 0});
    compress(size, size);
  }

  /// Adds S x to `sums`.
  void add_product(Span<const double> x, Span<double> sums) const {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const double amount = x[j];
      for (std::size_t k = columns_[j].first, end = columns_[j].end; k < end; ++k)
        sums[rows_[k]] += amount * values_[k];
    }
  }

  void factorise() {
    factors_.resize(values_.size());
    work_.assign(columns_.size(), 0);
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const auto [first, diagonal, end, unused] = columns_[j];
      for (std::size_t k = first; k < end; ++k)
        work_[rows_[k]] = (k == diagonal ? 1 : 0) - values_[k];
      // What this leaves outside the column's own rows is never read.
      for (std::size_t k = first; k < diagonal; ++k) subtract_lower(rows_[k], work_);
      for (std::size_t k = first; k < end; ++k)
        factors_[k] = k > diagonal ? work_[rows_[k]] / work_[j] : work_[rows_[k]];
      factors_[diagonal] = 1 / work_[j];
    }
  }

  /// Replaces b by an approximation of (I − S)⁻¹ b.
  void precondition(Span<double> b) const {
    for (std::size_t j = 0; j < columns_.size(); ++j) subtract_lower(j, b);
    for (std::size_t j = columns_.size(); j-- > 0;) {
      const double x = b[j] *= factors_[columns_[j].diagonal];
      for (std::size_t k = columns_[j].first, end = columns_[j].diagonal; k < end; ++k)
        b[rows_[k]] -= x * factors_[k];
    }
  }

 private:
  /// Places in rows_. Those from `end_of_square` on are particles that only receive.
  struct Column {
    std::size_t first, diagonal, end_of_square, end;
  };

  /// Sorts the entries into columns, and adds up those in one place.
  void compress(std::size_t givers, std::size_t size) {
    sort_by(&ZoneWeight::to, size);
    sort_by(&ZoneWeight::from, size);
    columns_.assign(givers, {});
    rows_.clear();
    values_.clear();
    for (std::size_t k = 0; k < sorted_.size(); ++k) {
      const auto [from, to, rate] = sorted_[k];
      const bool same_column = k > 0 && sorted_[k - 1].from == from;
      Column& column = columns_[from];
      if (!same_column) column.first = rows_.size();
      if (!same_column || rows_.back() != to) {
        rows_.push_back(to);
        values_.push_back(0);
      }
      values_.back() += rate;
      if (to == from) column.diagonal = rows_.size() - 1;
      if (to < givers) column.end_of_square = rows_.size();
      column.end = rows_.size();
    }
  }

  /// One column of forward substitution.
  void subtract_lower(std::size_t j, Span<double> b) const {
    const double x = b[j];
    for (std::size_t k = columns_[j].diagonal + 1, end = columns_[j].end_of_square; k < end; ++k)
      b[rows_[k]] -= x * factors_[k];
  }

  /// A counting sort, which is stable.
  void sort_by(Index ZoneWeight::*key, std::size_t size) {
    starts_.assign(size + 1, 0);
    for (const ZoneWeight& weight : sorted_) ++starts_[weight.*key + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::swap(sorted_, unsorted_);
    sorted_.resize_for_overwrite(unsorted_.size());
    for (const ZoneWeight& weight : unsorted_) sorted_[starts_[weight.*key]++] = weight;
  }

  Buffer<Column> columns_;
  Buffer<Index> rows_, starts_;
  Buffer<double> values_, factors_, work_;
  Buffer<ZoneWeight> sorted_, unsorted_;
};

}  // namespace vortlet::detail
