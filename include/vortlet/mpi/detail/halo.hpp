#pragma once

// Copies of other ranks' nearby particles.

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/mpi/communicator.hpp"
#include "vortlet/mpi/detail/exchange.hpp"
#include "vortlet/mpi/detail/regions.hpp"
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
  VORTLET_NOINLINE void fill(Grid& grid, const SharedGrading& grading, std::size_t size,
                             Position position, std::size_t watched = 0) {
    distance_ = 1.001 * width_ * grid.spacing();
    if (Metric<Domain>::periodic) period_ = grid.metric().period();
    grading_ = grading;
    double widest = 1;
    if (grading_) {
      together(channel_, [&] {
        widest = parallel_max(size + watched,
                              [&](std::size_t i) { return grading_->ratio(position(i)); });
      });
    }
    regions_ = {
        gather_all(channel_, Region{bounding_box(size + watched, position), widest * distance_}),
        period_};
    regions_.list_peers(own_rank(), peers_);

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
      grid.build(
          size + copies_.size(),
          [&](std::size_t i) { return i < size ? position(i) : copies_[i - size]; }, grading);
    });
    for (Link& link : links_) {
      for (auto* indices : {&link.lent, &link.borrowed}) {
        for (Index& index : *indices) index = grid.slot(index);
      }
    }
  }

  [[nodiscard]] int turns() const { return regions_.turns(); }

  /// Away from the borders all ranks work at once, in the first turn.
  [[nodiscard]] int turn_of(Point<> position) const {
    const auto borders = [&](std::size_t peer) { return concerns(position, peer); };
    return std::any_of(peers_.begin(), peers_.end(), borders) ? regions_.turn_of(own_rank()) : 0;
  }

  VORTLET_NOINLINE void exchange_added(Grid& grid, std::size_t first) {
    offer(first, grid.size(), [&](std::size_t slot) { return grid.position(slot); });
    receive([&](Point<> p) { return grid.add(p); });
  }

  void add_to_owners(std::span<double> values) {
    send(values, &Link::borrowed, &Link::lent,
         [](double& own, double received) { own += received; });
    for (const std::size_t peer : peers_) {
      for (const Index slot : links_[peer].borrowed) values[slot] = 0;
    }
  }

  void update_copies(std::span<double> values) {
    send(values, &Link::lent, &Link::borrowed,
         [](double& copy, double received) { copy = received; });
  }

 private:
  /// The slots that this rank has in common with another, in the same order on both.
  struct Link {
    std::vector<Index> lent, borrowed;
  };
  using Side = std::vector<Index> Link::*;

  [[nodiscard]] std::size_t own_rank() const { return static_cast<std::size_t>(channel_.rank()); }

  /// Whether work at p and work on one of the peer's particles may meet. The spacing at that
  /// particle is bounded by the peer's widest, and by how fast it can grow from p.
  [[nodiscard]] bool concerns(Point<> p, std::size_t peer) const {
    const auto within = [&](double reach) {
      return come_within({p, p}, regions_.of(peer).box, reach, period_);
    };
    if (!within(std::max(regions_.of(own_rank()).reach, regions_.of(peer).reach))) return false;
    if (!grading_) return true;
    const double growth = grading_->change_over(distance_);
    return growth >= 1 || within(distance_ * grading_->ratio(p) / (1 - growth));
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

  template <Callable<Point<>> Place>
  void receive(Place place) {
    positions_.exchange(channel_, peers_);
    for (const std::size_t peer : peers_) {
      for (const Point<> p : positions_.in[peer]) links_[peer].borrowed.push_back(place(p));
    }
  }

  template <Callable<double&, double> Merge>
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
  Regions regions_;
  std::vector<std::size_t> peers_;
  std::vector<Point<>> copies_;
};

}  // namespace vortlet::detail
