#pragma once

// Each tile of the lattice goes to the rank whose particles' box is nearest to it.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "vortlet/mpi/communicator.hpp"
#include "vortlet/mpi/detail/exchange.hpp"
#include "vortlet/regridding/detail/hooks.hpp"

namespace vortlet::detail {

template <>
class TileExchange<mpi::Communicator> {
 public:
  TileExchange(const Channel& channel, const Period& period)
      : channel_(channel), period_(period), nodes_(channel), amounts_(channel) {}

  void exchange(const HexagonalLattice& lattice, const Box& own, Tiles& tiles) {
    if (channel_.size() == 1) return;
    boxes_ = gather_all(channel_, own);
    together(channel_, [&] { post(lattice, tiles); });
    nodes_.exchange(channel_);
    for (std::size_t rank = 0; rank < boxes_.size(); ++rank)
      amounts_.in[rank].resize(nodes_.in[rank].size() * tiles.fields());
    amounts_.exchange_sized(channel_);
    together(channel_, [&] {
      for (std::size_t rank = 0; rank < boxes_.size(); ++rank) {
        for (std::size_t next = 0; const Node node : nodes_.in[rank])
          tiles.add(node, [&](std::size_t /*field*/) { return amounts_.in[rank][next++]; });
      }
    });
  }

 private:
  [[nodiscard]] double squared_gap(const Box& box, std::size_t rank) const {
    return boxes_[rank].empty() ? unbounded : squared_gap_of_images(box, boxes_[rank], period_);
  }

  void post(const HexagonalLattice& lattice, Tiles& tiles) {
    const auto own = static_cast<std::size_t>(channel_.rank());
    const auto centre = [&](std::size_t tile) {
      const Point<> p =
          lattice.position(node_at(tiles.corner(tile), tile_size / 2 + tile_side / 2));
      return Box{p, p};
    };
    // A rank that is nearer to a tile than this one is within twice that distance of this one.
    double farthest = 0;
    for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
      if (tiles.kept(tile) != 0) farthest = std::max(farthest, squared_gap(centre(tile), own));
    }
    rivals_.clear();
    for (std::size_t rank = 0; rank < boxes_.size() && tiles.size() > 0; ++rank) {
      if (squared_gap(boxes_[own], rank) <= 4.01 * farthest) rivals_.push_back(rank);
    }
    nodes_.clear();
    amounts_.clear();
    for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
      const std::size_t owner =
          *std::min_element(rivals_.begin(), rivals_.end(), [&](std::size_t a, std::size_t b) {
            return squared_gap(centre(tile), a) < squared_gap(centre(tile), b);
          });
      if (owner == own) continue;
      for_each_place(std::exchange(tiles.kept(tile), 0), [&](std::size_t place) {
        nodes_.out[owner].push_back(node_at(tiles.corner(tile), place));
        for (std::size_t field = 0; field < tiles.fields(); ++field)
          amounts_.out[owner].push_back(tiles.values(tile, field)[place]);
      });
    }
  }

  Channel channel_;
  Period period_;
  Mail<Node> nodes_;
  Mail<double> amounts_;
  std::vector<Box> boxes_;
  std::vector<std::size_t> rivals_;
};

}  // namespace vortlet::detail
