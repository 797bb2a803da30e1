#pragma once

// The nodes of regridding near walls. A row of the lattice that grazes a wall would make the
// vorticity there noisy, so three rows of nodes follow each wall instead:
//   1. nodes in a solid, or within h/2 of it, are left out;
//   2. the nearest node moves to each place of a row, and those that would crowd it are left out;
//   3. the other nodes beside the rows push each other apart, which evens out the seam.
// Nodes keep their numbers in the lattice, so they go into the same tiles as all others. Those in a
// refined zone are left out, since fine_nodes.hpp has others for it.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/regridding/detail/tiles.hpp"
#include "vortlet/search/detail/cell_grid.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"
#include "vortlet/walls/detail/regridding/fine_nodes.hpp"

namespace vortlet::detail {

class WallLattice {
 public:
  /// The nodes of one tile.
  struct Patch {
    std::uint64_t in_fluid = 0;
    std::uint64_t moved = 0;
    std::uint64_t needed = 0;  ///< Even if they are empty.
    std::array<Vector, tile_size> positions;
  };

  /// It knows every node within `reach` spacings of a wall.
  WallLattice(const WallLayout& layout, const HexagonalLattice& lattice, const FineNodes& fine,
              double reach)
      : lattice_(lattice), spacing_(layout.spacing()) {
    const Refinement& refinement = layout.refinement();
    // With coarse walls, all particles look up their nodes here, so it covers all the fine part.
    const double fine_reach =
        reach + 1 + (layout.surface().has_coarse_walls() ? 4 + refinement.radius() : 0);
    for (const WallSite& site : layout.sites()) {
      if (!layout.is_coarse(site.position)) cover(layout, site.position, fine_reach);
    }
    for (const Edge& edge : refinement.edges())
      cover(layout, edge.position, refinement.radius() + reach + 1);
    for (int row = 1; row <= wall_rows; ++row) {
      for (std::size_t site = 0; site < layout.sites().size(); ++site) {
        const auto place = row_place(layout, site, row);
        if (place && !refinement.is_fixed(*place) && !layout.is_coarse(*place))
          move_node_to(*place);
      }
    }
    for (std::size_t node = 0; node < fine.size(); ++node)
      clear_around(fine.position(node), least_room * refinement.ratio(fine.position(node)));
    relax(layout, fine);
    fill_arrays();
    for (const WallSite& site : layout.sites()) {
      if (BodyAccess::has_wall_velocity(layout.bodies()[site.body])) mark_needed(site.position);
    }
  }

  /// The nodes of `start`, moved with their walls onto `lattice`.
  WallLattice(WallLattice start, const HexagonalLattice& lattice, const Placement& placement)
      : WallLattice(std::move(start)) {
    lattice_ = lattice;
    for (Patch& patch : patches_) {
      for (Vector& position : patch.positions) position = placement.moved(position);
    }
    fill_arrays();
  }

  /// Nodes are numbered patch by patch.
  [[nodiscard]] std::size_t patches() const { return patches_.size(); }
  [[nodiscard]] Node corner(std::size_t patch) const { return corners_.node(patch); }

  /// Adds the nodes in the fluid that are within `reach` of p, with their numbers as slots. Lengths
  /// are in units of `ratio` spacings.
  void find(Vector p, double ratio, double reach, Neighbours& found) const {
    const auto [low, high] = window(p, ratio * reach);
    const RingQuery query{p, 1 / (ratio * spacing_), {0, reach / std::sqrt(1 + Ring::slack)}};
    for (Node corner = corner_of(low); corner.row <= high.row;
         corner = {corner_of(low).column, corner.row + 8}) {
      const auto first =
          static_cast<std::size_t>(std::max(low.row - corner.row, std::int64_t{0})) * tile_side;
      const auto end =
          static_cast<std::size_t>(std::min(high.row - corner.row + 1, std::int64_t{8})) *
          tile_side;
      for (; corner.column <= high.column; corner.column += 8) {
        if (!patch(corner)) continue;
        const std::size_t start = corners_.find(corner) * tile_size;
        with_simd([&](auto simd) {
          scan_run(simd, metric_, {x_.data(), y_.data(), nullptr}, start + first, start + end,
                   query, found);
        });
      }
    }
  }

  /// Null far from the walls.
  [[nodiscard]] const Patch* patch(Node corner) const {
    const Index number = corners_.find(corner);
    return number == no_index ? nullptr : &patches_[number];
  }

 private:
  /// Nodes within so many spacings of the rows or of a refined zone may move. It is the reach of a
  /// stencil.
  static constexpr double seam = 2;
  static_assert(wall_rows * row_height + seam + 7.2 <= Surface::far_reach &&
                    Refinement::fixed_margin + seam + 7.2 <= Refinement::known_margin,
                "the usual weights, which reach 7.2h, must not reach a node that has moved");

  /// A node that is left out goes where no search finds it.
  void fill_arrays() {
    for (Buffer<double>* coordinates : {&x_, &y_})
      coordinates->assign(patches() * tile_size + 2 * widest_pack, 1e100);
    for (std::size_t number = 0; number < patches(); ++number) {
      for_each_place(patches_[number].in_fluid, [&](std::size_t place) {
        x_[number * tile_size + place] = patches_[number].positions[place].x;
        y_[number * tile_size + place] = patches_[number].positions[place].y;
      });
    }
  }

  [[nodiscard]] std::array<Node, 2> window(Vector p, double reach) const {
    const Vector centre = lattice_.coordinates(p),
                 half{reach * spacing_ / lattice_.pitch().x, reach * spacing_ / lattice_.pitch().y};
    const Vector low = centre - half, high = centre + half;

    return {{{node_below(low.x + 0.5), node_below(low.y) + 1},
             {node_below(high.x), node_below(high.y)}}};
  }

  /// Calls visit(node, patch, place) for the nodes of the lattice in a square about p.
  template <Callable<Node, const Patch&, std::size_t> Visit>
  void for_each_around(Vector p, double reach, Visit visit) const {
    const auto [low, high] = window(p, reach);
    for (Node node = low; node.row <= high.row; node = {low.column, node.row + 1}) {
      for (const Patch* own = nullptr; node.column <= high.column; ++node.column) {
        if (!own || (node.column & 7) == 0) own = patch(corner_of(node));
        if (own) visit(node, *own, place_of(node));
      }
    }
  }

  void cover(const WallLayout& layout, Vector p, double reach) {
    const Surface& surface = layout.surface();
    const auto [low, high] = window(p, reach);
    for (Node corner = corner_of(low); corner.row <= high.row;
         corner = {corner_of(low).column, corner.row + 8}) {
      for (; corner.column <= high.column; corner.column += 8) {
        if (corners_.insert(corner) < patches_.size()) continue;
        patches_.push_back({});
        Patch& patch = patches_.back();
        for (std::size_t place = 0; place < tile_size; ++place) {
          const Vector node = patch.positions[place] = lattice_.position(node_at(corner, place));
          patch.in_fluid |=
              std::uint64_t{!surface.nearest_point(node, 0.5) && !surface.is_solid(node) &&
                            !surface.refinement().is_fixed(node) && !layout.is_coarse(node)}
              << place;
        }
      }
    }
  }

  /// Beside a permeable wall, vorticity passes from node to node (edges/zone_convection.hpp), so
  /// there must be nodes ahead of it.
  void mark_needed(Vector site) {
    constexpr double within = 8;
    for_each_around(site, within, [&](Node node, const Patch& patch, std::size_t place) {
      if ((patch.positions[place] - site).length() < within * spacing_)
        patches_[corners_.find(corner_of(node))].needed |= patch.in_fluid & std::uint64_t{1}
                                                                                << place;
    });
  }

  /// Leaves out the nodes within `room` spacings of p.
  void clear_around(Vector p, double room) {
    for_each_around(p, 1.5, [&](Node node, const Patch& patch, std::size_t place) {
      if ((patch.positions[place] - p).length() < room * spacing_)
        patches_[corners_.find(corner_of(node))].in_fluid &= ~(std::uint64_t{1} << place);
    });
  }

  /// The nearest node that has not moved yet goes there, and those that would crowd it are left
  /// out.
  void move_node_to(Vector target) {
    const auto distance = [&](const Patch& patch, std::size_t place) {
      return (patch.positions[place] - target).length() / spacing_;
    };
    std::optional<Node> nearest;
    double least = unbounded;
    bool taken = false;
    for_each_around(target, 2.5, [&](Node node, const Patch& patch, std::size_t place) {
      const bool moved = patch.moved >> place & 1;
      taken = taken || (moved && distance(patch, place) < least_room);
      if (moved || distance(patch, place) >= least) return;
      least = distance(patch, place);
      nearest = node;
    });
    if (taken || !nearest) return;
    clear_around(target, least_room);
    Patch& patch = patches_[corners_.find(corner_of(*nearest))];
    patch.positions[place_of(*nearest)] = target;
    patch.moved |= std::uint64_t{1} << place_of(*nearest);
    patch.in_fluid |= patch.moved;
  }

  /// Evens out the seam: the nodes beside the rows push each other apart.
  void relax(const WallLayout& layout, const FineNodes& fine) {
    Neighbours found;
    Buffer<Vector*> loose;
    for (Patch& patch : patches_) {
      for_each_place(patch.in_fluid & ~patch.moved, [&](std::size_t place) {
        const Vector p = patch.positions[place];
        bool beside = layout.refinement().nearest(p).beyond < Refinement::fixed_margin + seam;
        if (!beside && !layout.surface().is_near_wall(p)) return;
        for_each_neighbour(p, seam, [&](const Patch& other, std::size_t k) {
          beside = beside || (other.moved >> k & 1);
        });
        if (beside) loose.push_back(&patch.positions[place]);
      });
    }
    Buffer<Vector> next(loose.size());
    for (int pass = 0; pass < repulsion_passes; ++pass) {
      for (std::size_t i = 0; i < loose.size(); ++i) {
        const Vector p = *loose[i];
        Vector push;
        for_each_neighbour(p, repulsion, [&](const Patch& other, std::size_t k) {
          push += repelled(p - other.positions[k], spacing_);
        });
        fine.for_each_near(p, repulsion, found, [&](Index node) {
          const Vector other = fine.position(node);
          push += repelled(p - other, layout.refinement().ratio(0.5 * (p + other)) * spacing_);
        });
        next[i] = p + push;
        if (layout.surface().nearest_point(next[i], 1)) next[i] = *loose[i];
      }
      for (std::size_t i = 0; i < loose.size(); ++i) *loose[i] = next[i];
    }
  }

  template <Callable<const Patch&, std::size_t> Visit>
  void for_each_neighbour(Vector p, double radius, Visit visit) const {
    for_each_around(p, radius + 1.5, [&](Node, const Patch& patch, std::size_t place) {
      if ((patch.in_fluid >> place & 1) &&
          (patch.positions[place] - p).length() < radius * spacing_)
        visit(patch, place);
    });
  }

  HexagonalLattice lattice_;
  double spacing_;
  SparseIndex corners_;
  Buffer<Patch> patches_;
  Buffer<double> x_, y_;  // By node, for find.
  Metric<Plane> metric_{{}, 0};
};

}  // namespace vortlet::detail
