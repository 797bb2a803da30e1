#pragma once

// Copies of other ranks' nearby particles.

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/mpi/communicator.hpp"
#include "vortlet/mpi/detail/exchange.hpp"
#include "vortlet/search/detail/halo.hpp"

namespace vortlet::detail {

/// Each rank gets copies of the particles near the box around its own. Ranks whose boxes are near
/// each other get different turns for work at their borders.
template <DomainPolicy Domain>
class Halo<mpi::Communicator, Domain> {
 public:
  using Grid = CellGrid<Domain>;

  Halo(const Channel& channel, double width)
      : channel_(channel),
        width_(width),
        positions_(channel),
        values_(channel),
        links_(values_.out.size()) {}

  template <PositionOf Position>
  VORTLET_NOINLINE void fill(Grid& grid, std::size_t size, Position position) {
    distance_ = 1.001 * width_ * grid.spacing();
    if (Geometry<Domain>::periodic) period_ = grid.geometry().period();
    grading_ = grid.grading();
    double widest = 1;
    if (grading_) {
      together(channel_, [&] {
        widest = parallel_max(size, [&](std::size_t i) { return grading_->ratio(position(i)); });
      });
    }
    regions_ = gather_all(channel_, Region{bounding_box(size, position), widest});
    find_peers_and_turns();

    for (Link& link : links_) {
      link.lent.clear();
      link.borrowed.clear();
    }
    offer(0, size, position);
    copies_.clear();
    receive([&](Point<> p) {
      copies_.push_back(p);
      return static_cast<Index>(size + copies_.size() - 1);
    });
    together(channel_, [&] {
      grid.build(size + copies_.size(),
                 [&](std::size_t i) { return i < size ? position(i) : copies_[i - size]; });
    });
    for (Link& link : links_) {
      for (auto* indices : {&link.lent, &link.borrowed}) {
        for (Index& index : *indices) index = grid.slot(index);
      }
    }
  }

  [[nodiscard]] int turns() const { return turns_; }

  /// Away from the borders all ranks work at once, in the first turn.
  [[nodiscard]] int turn_of(Point<> position) const {
    const auto borders = [&](std::size_t peer) { return concerns(position, peer); };
    return std::any_of(peers_.begin(), peers_.end(), borders) ? own_turn_ : 0;
  }

  VORTLET_NOINLINE void share_added(Grid& grid, std::size_t first) {
    offer(first, grid.size(), [&](std::size_t slot) { return grid.position(slot); });
    receive([&](Point<> p) { return grid.add(p); });
  }

  void settle(std::span<double> values) {
    send(values, &Link::borrowed, &Link::lent,
         [](double& own, double received) { own += received; });
    for (const std::size_t peer : peers_) {
      for (const Index slot : links_[peer].borrowed) values[slot] = 0;
    }
  }

  void share(std::span<double> values) {
    send(values, &Link::lent, &Link::borrowed,
         [](double& copy, double received) { copy = received; });
  }

 private:
  /// The slots that this rank has in common with another, in the same order on both.
  struct Link {
    std::vector<Index> lent, borrowed;
  };
  using Side = std::vector<Index> Link::*;

  struct Region {
    Box box;
    double widest;  ///< The greatest ratio of spacings in it.
  };

  [[nodiscard]] double reach_between(std::size_t a, std::size_t b) const {
    return distance_ * std::max(regions_[a].widest, regions_[b].widest);
  }

  /// Whether work at p and work on one of the peer's particles may meet. The spacing at that
  /// particle is bounded by the peer's widest, and by how fast it can grow from p.
  [[nodiscard]] bool concerns(Point<> p, std::size_t peer) const {
    const auto within = [&](double reach) {
      return come_within({p, p}, regions_[peer].box, reach, period_);
    };
    if (!within(reach_between(static_cast<std::size_t>(channel_.rank()), peer))) return false;
    if (!grading_) return true;
    const double growth = grading_->change_over(distance_);
    return growth >= 1 || within(distance_ * grading_->ratio(p) / (1 - growth));
  }

  /// Every rank colours the same graph greedily, so all agree without another message.
  void find_peers_and_turns() {
    const auto own = static_cast<std::size_t>(channel_.rank());
    std::vector<int> turn(regions_.size());
    std::vector<int> taken;
    peers_.clear();
    for (std::size_t rank = 0; rank < regions_.size(); ++rank) {
      taken.clear();
      for (std::size_t earlier = 0; earlier < rank; ++earlier) {
        if (!come_within(regions_[earlier].box, regions_[rank].box, reach_between(earlier, rank),
                         period_))
          continue;
        taken.push_back(turn[earlier]);
        if (rank == own || earlier == own) peers_.push_back(rank == own ? earlier : rank);
      }
      while (std::count(taken.begin(), taken.end(), turn[rank]) > 0) ++turn[rank];
    }
    own_turn_ = turn[own];
    turns_ = 1 + *std::max_element(turn.begin(), turn.end());
  }

  template <PositionOf Position>
  void offer(std::size_t begin, std::size_t end, Position position) {
    positions_.clear();
    for (const std::size_t peer : peers_) {
      for (std::size_t i = begin; i < end; ++i) {
        const Point<> p = position(i);
        if (!concerns(p, peer)) continue;
        links_[peer].lent.push_back(static_cast<Index>(i));
        positions_.out[peer].push_back(p);
      }
    }
  }

  template <std::invocable<Point<>> Place>
  void receive(Place place) {
    positions_.exchange(channel_);
    for (const std::size_t peer : peers_) {
      for (const Point<> p : positions_.in[peer]) links_[peer].borrowed.push_back(place(p));
    }
  }

  template <std::invocable<double&, double> Merge>
  VORTLET_NOINLINE void send(std::span<double> values, Side from, Side to, Merge merge) {
    values_.clear();
    for (std::size_t rank = 0; rank < links_.size(); ++rank) {
      for (const Index slot : links_[rank].*from) values_.out[rank].push_back(values[slot]);
      values_.in[rank].resize((links_[rank].*to).size());
    }
    values_.exchange_sized(channel_);
    for (const std::size_t peer : peers_) {
      const std::vector<Index>& slots = links_[peer].*to;
      for (std::size_t k = 0; k < slots.size(); ++k) merge(values[slots[k]], values_.in[peer][k]);
    }
  }

  Channel channel_;
  double width_;
  double distance_ = 0;
  Period period_;
  Mail<Point<>> positions_;
  Mail<double> values_;
  std::vector<Link> links_;
  SharedGrading grading_;
  std::vector<Region> regions_;
  std::vector<std::size_t> peers_;
  std::vector<Point<>> copies_;
  int turns_ = 1;
  int own_turn_ = 0;
};

}  // namespace vortlet::detail
