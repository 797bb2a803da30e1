#pragma once

// The particle-mesh method on two levels, for a cloud that leaves most of its bounding box empty.
// As in Ewald summation, the kernel is split at a radius σ of a few ε:
//   K_ε = K_σ + (K_ε − K_σ).
// The first part is smooth, so a coarse mesh over the whole box sums it (mesh_sum.hpp). The second
// dies away within 4σ. Fine meshes sum it, each on one tile and a halo around it, and only where
// there are points.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "vortlet/core/detail/containers/sparse_index.hpp"
#include "vortlet/velocity/detail/mesh/mesh_sum.hpp"
#include "vortlet/velocity/kernels.hpp"

namespace vortlet::detail {

template <int Order>
class TwoLevelSum {
 public:
  VORTLET_COLD explicit TwoLevelSum(const VelocityParameters& parameters)
      : window_(Order, MeshSum<Order>::window_tolerance(parameters.tolerance)),
        coarse_(parameters),
        core_radius_(parameters.core_radius),
        per_cell_(1 / (window_.cell() * core_radius_)),
        reach_(smoothing_reach<Gaussian<2>>(parameters.tolerance) / window_.cell()),
        tight_(parameters.tolerance < 1e-6) {}

  /// Returns false, and writes nothing, where the FMM is faster.
  template <Particles Storage, Real T>
  bool sum(const Storage& sources, const Targets<T>& targets) {
    const std::size_t size = size_of(sources);
    const bool same = targets.are(sources);
    if (size < fewest_sources || !lay_out(bounding_box(size, positions_of(sources)), size) ||
        !coarse_.cover(sources) || !(same || coarse_.holds(targets)))
      return false;
    // A sample shows how many tiles there are, before anything is sorted.
    find_tiles(targets.size() / 8,
               [&](std::size_t k) { return coarse_.on_mesh(targets.positions()(8 * k)); });
    if (2 * tiles_.size() * length_ * length_ > most_nodes_a_point * (size + targets.size()))
      return false;

    coarse_.solve(sources);
    coarse_.evaluate(targets, same,
                     [&](const SortedPoints& at, Span<Point<>> sums) { add_tiles(at, sums); });
    return true;
  }

 private:
  /// Where the FMM takes about as long, on clouds such as that of the benchmark velocity/fmm_wake.
  static constexpr std::size_t most_nodes_a_point = 32, fewest_sources = 5000;
  static constexpr double widest_cut_off = 12;

  /// In cells, around a halo. It holds the windows of the outermost sources.
  static constexpr double margin = MeshWindow::width / 2.0;

  struct Worker {
    Mesh mesh;
    PerThread<KernelScratch> scratch;
  };

  /// σ leaves the coarse mesh about one node a source, and a tile is three halos
  /// wide. Both choices balance the times of the two levels.
  bool lay_out(const Box& box, std::size_t size) {
    const double nodes = box.sides().x * per_cell_ * box.sides().y * per_cell_;
    cut_off_ = std::max(std::floor(std::sqrt(nodes / static_cast<double>(size))), 3.0);
    if (!(cut_off_ <= widest_cut_off)) return false;
    coarse_.set_core_radius(cut_off_ * core_radius_);
    ratio_ = coarse_.cell() * per_cell_;
    halo_ = std::ceil(reach_ * cut_off_);
    length_ = 4 * FourierPlan::length_from(static_cast<std::size_t>(1.25 * (halo_ + margin)));
    side_ = static_cast<double>(length_) - 2 * (halo_ + margin);
    return true;
  }

  // A place is in cells of the coarse mesh.

  [[nodiscard]] Node tile_of(Point<> place) const {
    const double per_side = ratio_ / side_;
    return {static_cast<std::int64_t>(place.x * per_side),
            static_cast<std::int64_t>(place.y * per_side)};
  }

  /// In cells of a tile's own mesh.
  [[nodiscard]] Point<> on_tile(Node tile, Point<> place) const {
    return {place.x * ratio_ + (halo_ + margin - static_cast<double>(tile.column) * side_),
            place.y * ratio_ + (halo_ + margin - static_cast<double>(tile.row) * side_)};
  }

  /// The places of a tile, and of so many fine cells around it.
  [[nodiscard]] Box box_of(Node tile, double around) const {
    const Point<> low{static_cast<double>(tile.column) * side_ - around,
                      static_cast<double>(tile.row) * side_ - around};
    const double width = side_ + 2 * around;
    return {{low.x / ratio_, low.y / ratio_}, {(low.x + width) / ratio_, (low.y + width) / ratio_}};
  }

  template <PositionOf Place>
  void find_tiles(std::size_t size, Place place) {
    tiles_.clear();
    Node last{-1, -1};
    for (std::size_t k = 0; k < size; ++k) {
      if (const Node tile = tile_of(place(k)); tile != last) tiles_.insert(last = tile);
    }
  }

  void add_tiles(const SortedPoints& targets, Span<Point<>> sums) {
    find_tiles(sums.size(), [&](std::size_t k) { return targets.entries()[k].place; });
    workers_.run(tiles_.size(), [&](std::size_t task, Worker& worker) {
      prepare(worker);
      spread(tiles_.node(task), worker.mesh);
      with_simd([&](auto simd) { convolve(simd, worker.mesh, worker.scratch); });
      interpolate(tiles_.node(task), worker.mesh, targets, sums);
    });
  }

  void prepare(Worker& worker) const {
    Mesh& mesh = worker.mesh;
    if (mesh.cut_off != cut_off_) {
      mesh.cell = window_.cell();
      mesh.lay_out({length_, window_, false}, {length_, window_, false}, tight_);
      mesh.cut_off = cut_off_;
      with_simd([&](auto simd) { tabulate_kernel<Order>(simd, mesh, worker.scratch); });
    }
    std::fill_n(mesh.at(Mesh::source_plane, 0), mesh.pitch * length_, 0);
  }

  /// The sources in a tile and its halo.
  void spread(Node tile, Mesh& mesh) const {
    const double middle = static_cast<double>(length_) / 2;
    MeshPoints points;
    std::size_t size = 0;
    const auto flush = [&] {
      points.size = std::exchange(size, 0);
      with_simd([&](auto simd) { spread_onto(simd, mesh, window_, points); });
    };
    coarse_.sources().for_each_around(box_of(tile, halo_), [&](std::size_t number) {
      const auto [place, gamma] = coarse_.sources().entries()[number];
      const Point<> p = on_tile(tile, place);
      points.x[size] = p.x;
      points.y[size] = p.y;
      points.first[size] = gamma;
      size += std::max(std::abs(p.x - middle), std::abs(p.y - middle)) < middle - margin;
      if (size == MeshPoints::capacity) flush();
    });
    flush();
  }

  void interpolate(Node tile, Mesh& mesh, const SortedPoints& targets, Span<Point<>> sums) const {
    MeshPoints points;
    std::size_t size = 0;
    std::array<std::size_t, MeshPoints::capacity> numbers;
    const auto flush = [&] {
      points.size = std::exchange(size, 0);
      with_simd([&](auto simd) { interpolate_from(simd, mesh, window_, points); });
      // The coarse sums have σ in the place of ε.
      for (std::size_t k = 0; k < points.size; ++k) {
        sums[numbers[k]].x += cut_off_ * points.first[k];
        sums[numbers[k]].y += cut_off_ * points.second[k];
      }
    };
    targets.for_each_around(box_of(tile, 1), [&](std::size_t number) {
      const Point<> place = targets.entries()[number].place, p = on_tile(tile, place);
      points.x[size] = p.x;
      points.y[size] = p.y;
      numbers[size] = number;
      size += tile_of(place) == tile;
      if (size == MeshPoints::capacity) flush();
    });
    flush();
  }

  MeshWindow window_;
  MeshSum<2> coarse_;
  double core_radius_, per_cell_;
  double reach_;  // Of the second part in cells, for σ = ε.
  bool tight_;

  double cut_off_ = 0;          // σ/ε
  double ratio_ = 0;            // Of a coarse cell to a fine one.
  double halo_ = 0, side_ = 0;  // In cells.
  std::size_t length_ = 0;      // Of a tile's transforms.
  SparseIndex tiles_;           // Those that have targets.
  PerThread<Worker> workers_;
};

}  // namespace vortlet::detail
