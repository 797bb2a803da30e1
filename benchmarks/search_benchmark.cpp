#include <array>
#include <cstddef>
#include <nanoflann.hpp>

#include "support/clouds.hpp"
#include "support/suite.hpp"
#include "vortlet/search/neighbour_search.hpp"

namespace suite {
namespace {

using vortlet::Cloud;
constexpr auto ring = vortlet::detail::paper_ring;

/// Builds a cell grid and counts the neighbours of every particle.
class GridSearch {
 public:
  explicit GridSearch(double spacing)
      : grid_(vortlet::detail::grid_for<vortlet::Plane>(spacing, {}, ring)) {}

  std::size_t count(const Cloud<>& cloud) {
    grid_.build(cloud.size(), vortlet::detail::positions_of(cloud));
    std::size_t pairs = 0;
    for (std::size_t slot = 0; slot < cloud.size(); ++slot) {
      grid_.find(grid_.position(slot), ring, found_);
      pairs += found_.size;
    }
    return pairs;
  }

 private:
  vortlet::detail::CellGrid<vortlet::Plane> grid_;
  vortlet::detail::Neighbours found_;
};

/// The same with nanoflann's k-d tree. The names of the members are nanoflann's.
class TreeSearch {
 public:
  explicit TreeSearch(double spacing) : area_(spacing * spacing) {}

  std::size_t count(const Cloud<>& cloud) {
    cloud_ = &cloud;
    pairs_ = 0;
    using Metric = nanoflann::L2_Simple_Adaptor<double, TreeSearch>;
    const nanoflann::KDTreeSingleIndexAdaptor<Metric, TreeSearch, 2> tree(2, *this, {16});
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const std::array centre{cloud.x()[i], cloud.y()[i]};
      tree.findNeighbors(*this, centre.data(), {});
    }
    return pairs_;
  }

  [[nodiscard]] std::size_t kdtree_get_point_count() const { return cloud_->size(); }
  [[nodiscard]] double kdtree_get_pt(std::size_t i, std::size_t axis) const {
    return axis == 0 ? cloud_->x()[i] : cloud_->y()[i];
  }
  bool kdtree_get_bbox(auto& /*box*/) const { return false; }
  [[nodiscard]] double worstDist() const { return ring.squared_ceiling() * area_; }
  [[nodiscard]] static bool full() { return true; }
  static void sort() {}
  bool addPoint(double squared_distance, std::size_t /*i*/) {
    pairs_ += squared_distance > ring.squared_floor() * area_;
    return true;
  }

 private:
  double area_;
  const Cloud<>* cloud_ = nullptr;
  std::size_t pairs_ = 0;
};

template <std::constructible_from<double> Search, std::constructible_from<double> Other,
          bool Sheared>
void search(benchmark::State& state, std::size_t size) {
  const Cloud<> cloud = Sheared ? sheared_cloud(size) : jittered_cloud(size);
  Search timed(spacing_for(size));
  std::size_t pairs = timed.count(cloud);
  measure(state, cloud.size(), [&] { pairs = timed.count(cloud); });
  check(pairs == Other(spacing_for(size)).count(cloud), "the number of neighbours");
}

}  // namespace

void add_search_benchmarks() {
  add("search/grid", search<GridSearch, TreeSearch, false>, all_sizes);
  add("search/nanoflann", search<TreeSearch, GridSearch, false>, all_sizes);
  add("search/grid_sheared", search<GridSearch, TreeSearch, true>, middle_size);
  add("search/nanoflann_sheared", search<TreeSearch, GridSearch, true>, middle_size);
}

}  // namespace suite
