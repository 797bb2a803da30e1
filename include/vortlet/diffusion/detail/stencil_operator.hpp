#pragma once

// Products with F and Fᵀ, and the bound ν Δt ≤ 1/max|f_ii| of the paper's section 3.3.

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/diffusion/detail/building/inserter.hpp"
#include "vortlet/search/detail/crowding.hpp"
#include "vortlet/search/detail/halo.hpp"

namespace vortlet::detail {

/// The matrix F of one set of particles, in units of 1/h² and in the order of the grid's slots.
template <int Order, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
class StencilOperator {
 public:
  VORTLET_COLD StencilOperator(const Settings& settings, const StencilRules& rules,
                               const Team& team)
      : team_(team),
        max_particles_(settings.max_particles),
        grid_(grid_for<Domain>(settings)),
        halo_(team, (1 + InsertionCandidates::reach) * rules.ring.outer),
        builder_(rules),
        walls_(rules) {
    constexpr auto most = no_index / 8;
    require("max_particles", static_cast<double>(max_particles_),
            max_particles_ > 0 && (max_particles_ <= most || !std::same_as<Team, Solo>),
            "from 1 to ", most);
  }

  /// After a build that throws, the operator has no particles.
  template <PositionOf Position>
  VORTLET_NOINLINE void build(const Geometry& geometry, Span<const std::uint8_t> diffused,
                              Position position) {
    built_ = false;
    added_.clear();
    require_within_limit(team_, diffused.size(), max_particles_);
    halo_.fill(grid_, geometry.grading, diffused.size(), position);
    team_.together([&] {
      require_uncrowded(grid_);
      walls_.solve_without_insertion(geometry, grid_, diffused, builder_);
    });
    for (int turn = 0; turn < halo_.turns(); ++turn) insert_in_turn(geometry, turn);
    require_within_limit(team_, diffused.size() + added_.size(), max_particles_);
    builder_.cover(grid_);
    if (grid_.graded()) builder_.to_common_units(grid_);
    walls_.finish(geometry, grid_, builder_);
    given_ = diffused.size();
    built_ = true;
  }

  /// The operator has no particles until the next build.
  [[nodiscard]] GridStorage<Domain> lend() {
    built_ = false;
    return {grid_, input_, output_};
  }

  /// The number of particles, with the inserted ones.
  [[nodiscard]] std::size_t size() const { return built_ ? given_ + added_.size() : 0; }
  [[nodiscard]] bool built() const { return built_; }
  [[nodiscard]] Span<const Index> inserted_slots() const { return added_; }
  [[nodiscard]] Index slot(std::size_t i) const {
    return i < given_ ? grid_.slot(i) : added_[i - given_];
  }

  [[nodiscard]] const CellGrid<Domain>& grid() const { return grid_; }
  [[nodiscard]] StencilBuilder<Order, Domain>& builder() { return builder_; }
  [[nodiscard]] const StencilBuilder<Order, Domain>& builder() const { return builder_; }
  [[nodiscard]] Span<const StencilIn<Order, Domain>> stencils() const {
    return builder_.stencils();
  }
  [[nodiscard]] Span<const double> last_input() const { return input_; }
  void add_to_owners(Span<double> by_slot) { halo_.add_to_owners(by_slot); }

  /// Fᵀ (a − Fᵀ (c₁ a − Fᵀ (c₂ a))), cut off after so many corrections. It is indexed by slot.
  template <Real T>
  VORTLET_NOINLINE Span<const double> apply_transposed(
      Span<const T> amounts, int corrections, Buffer<WallStencilMoments>* near_walls = nullptr) {
    load([&](std::size_t i) { return stencils()[slot(i)].correction(corrections) * amounts[i]; });
    multiply_input();
    for (int term = corrections; term-- > 0;) {
      parallel_for(size(), [&](std::size_t i) {
        input_[slot(i)] = stencils()[slot(i)].correction(term) * amounts[i] - output_[slot(i)];
      });
      multiply_input();
    }
    if (near_walls) walls_.list_moments(grid_, stencils(), input_, *near_walls);
    return output_;
  }

  [[nodiscard]] StencilRows rows(int corrections) const {
    StencilRows rows{
        {}, {}, grid_.slots().first(size()), grid_.particles(), grid_.spacing(), corrections};
    if constexpr (dimension_of<Domain> == 3) {
      rows.in_space = stencils();
    } else if constexpr (Order == 1) {
      rows.first_order = stencils();
    } else {
      rows.second_order = stencils();
    }
    return rows;
  }

  /// F v − c₁ F² v + c₂ F³ v, likewise.
  Span<const double> differentiate(Span<const double> values, int corrections) {
    load([&](std::size_t i) { return values[i]; });
    return sum_powers(
        corrections,
        [&](std::size_t s, const StencilIn<Order, Domain>& f) { return f.difference(s, input_); },
        -1);
  }

  /// Half of a bound on the operator's l¹ norm, and so on its spectral radius: the greatest entry
  /// of (I + c₁ |F| + c₂ |F|²) |diag F|, which is max|f_ii| without corrections.
  VORTLET_NOINLINE double stiffness(int corrections) {
    if (corrections == 0)
      return team_.max(
          parallel_max(grid_.size(), [&](std::size_t s) { return stencils()[s].outflow(); }));
    load([](std::size_t) { return 0.5; });
    const auto magnitudes = [&](std::size_t s, const StencilIn<Order, Domain>& f) {
      return 2 * f.outflow() * input_[s] + f.difference(s, input_);
    };
    const Span<const double> bounds = sum_powers(corrections, magnitudes, 1);
    return team_.max(parallel_max(bounds.size(), [&](std::size_t s) { return bounds[s]; }));
  }

 private:
  void insert_in_turn(const Geometry& geometry, int turn) {
    const std::size_t first = grid_.size();
    team_.together([&] {
      in_turn_.clear();
      for (const Index particle : builder_.waiting()) {
        if (halo_.turn_of(grid_.position(grid_.slot(particle))) == turn)
          in_turn_.push_back(particle);
      }
      // The check after the last turn reports too many.
      inserter_.run(geometry, grid_, in_turn_, builder_, walls_, first + max_particles_);
    });
    for (auto added = static_cast<Index>(first); added < grid_.size(); ++added)
      added_.push_back(added);
    halo_.exchange_added(grid_, first);
  }

  template <Callable<std::size_t> Value>
  void load(Value value) {
    input_.resize(grid_.size());
    output_.resize(grid_.size());
    if (grid_.size() > size()) std::fill(input_.begin(), input_.end(), 0);
    parallel_for(size(), [&](std::size_t i) { input_[slot(i)] = value(i); });
  }

  /// Σ sign^k c_k M^(k+1) v for the loaded v, where row(slot, stencil) is a row of M times input_.
  template <Callable<std::size_t, const StencilIn<Order, Domain>&> Row>
  Span<const double> sum_powers(int corrections, Row row, double sign) {
    total_.resize(grid_.size());
    double factor = 1;
    for (int term = 0; term <= corrections; ++term, factor *= sign) {
      halo_.update_copies(input_);
      for_each_stencil([&](std::size_t s, const StencilIn<Order, Domain>& f) {
        output_[s] = row(s, f);
        total_[s] = term == 0 ? output_[s] : total_[s] + factor * f.correction(term) * output_[s];
      });
      std::swap(input_, output_);
    }
    return total_;
  }

  VORTLET_NOINLINE void multiply_input() {
    product_(stencils(), input_, output_);
    halo_.add_to_owners(output_);
  }

  template <Callable<std::size_t, const StencilIn<Order, Domain>&> Work>
  void for_each_stencil(Work work) const {
    parallel_for(grid_.size(), [&](std::size_t s) { work(s, stencils()[s]); });
  }

  Team team_;
  std::size_t max_particles_;
  CellGrid<Domain> grid_;
  Halo<Team, Domain> halo_;
  StencilBuilder<Order, Domain> builder_;
  WallStencils<Walls, Order, Domain> walls_;
  Inserter<Order, Domain, Walls> inserter_;
  TransposedProduct<Order, dimension_of<Domain>> product_;
  bool built_ = false;
  std::size_t given_ = 0;
  Buffer<Index> added_, in_turn_;
  Buffer<double> input_, output_, total_;
};

}  // namespace vortlet::detail
