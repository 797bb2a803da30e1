#pragma once

// Cuts the plane into a region for each rank.

#include <zoltan.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/mpi/detail/together.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet::detail {

/// A rectangle of the plane for each rank, from Zoltan's recursive coordinate bisection. Particles
/// on a cut are shared out between its sides, so a position alone does not name their owner.
class Partition {
 public:
  /// Collective. Writes the rank of each particle to `owners`. Some rank must have a particle.
  template <Real T>
  Partition(const Channel& channel, const Cloud<T>& cloud, std::span<int> owners)
      : rank_(channel.rank()), ranks_(channel.size()) {
    Objects<T> objects{&cloud, rank_};
    float version = 0;
    const MPI_Comm handle = channel.handle();
    const int started = Zoltan_Initialize(0, nullptr, &version);
    zoltan_.reset(Zoltan_Create(handle));
    together(channel, [&] {
      check("start", zoltan_ ? started : ZOLTAN_MEMERR);
      configure(objects);
    });
    Moves arrivals, departures;
    const int status = cut(arrivals, departures);
    together(channel, [&] {
      check("partition the cloud", status);
      read_rectangle();
    });
    std::fill(owners.begin(), owners.end(), rank_);
    for (int k = 0; k < departures.count; ++k) owners[departures.local[k]] = departures.ranks[k];
  }

  /// The owner of a particle that this rank holds, if Zoltan can name one. One on a cut stays.
  [[nodiscard]] std::optional<int> owner(Point<> p) const {
    if (p.x >= own_.low.x && p.x <= own_.high.x && p.y >= own_.low.y && p.y <= own_.high.y)
      return rank_;
    std::array coordinates{p.x, p.y, 0.0};
    int rank = -1;
    const int status = Zoltan_LB_Point_Assign(zoltan_.get(), coordinates.data(), &rank);
    if (status < 0 || rank < 0 || rank >= ranks_) return std::nullopt;
    return rank;
  }

 private:
  /// Zoltan's callbacks.
  template <Real T>
  struct Objects {
    const Cloud<T>* cloud;
    int rank;

    static const Objects& from(void* data, int* error) {
      *error = ZOLTAN_OK;
      return *static_cast<const Objects*>(data);
    }
    static int count(void* data, int* error) {
      return static_cast<int>(from(data, error).cloud->size());
    }
    static int dimensions(void* /*data*/, int* error) {
      *error = ZOLTAN_OK;
      return 2;
    }
    static void list(void* data, int, int, ZOLTAN_ID_PTR global, ZOLTAN_ID_PTR local, int, float*,
                     int* error) {
      const Objects& objects = from(data, error);
      for (std::size_t i = 0; i < objects.cloud->size(); ++i) {
        global[2 * i] = static_cast<ZOLTAN_ID_TYPE>(objects.rank);
        global[2 * i + 1] = local[i] = static_cast<ZOLTAN_ID_TYPE>(i);
      }
    }
    static void coordinates(void* data, int, int, int count, ZOLTAN_ID_PTR, ZOLTAN_ID_PTR local,
                            int, double* values, int* error) {
      const Cloud<T>& cloud = *from(data, error).cloud;
      for (std::size_t k = 0; k < static_cast<std::size_t>(count); ++k) {
        values[2 * k] = cloud.x()[local[k]];
        values[2 * k + 1] = cloud.y()[local[k]];
      }
    }
  };

  /// Zoltan's lists of the particles that change ranks.
  struct Moves {
    Moves() = default;
    Moves(const Moves&) = delete;
    Moves& operator=(const Moves&) = delete;
    ~Moves() { Zoltan_LB_Free_Part(&global, &local, &ranks, &parts); }

    int count = 0;
    ZOLTAN_ID_PTR global = nullptr;
    ZOLTAN_ID_PTR local = nullptr;
    int* ranks = nullptr;
    int* parts = nullptr;
  };

  static void check(std::string_view task, int status) {
    if (status < 0) throw RunError(message("Zoltan could not ", task, ": error ", status));
  }

  template <Real T>
  void configure(Objects<T>& objects) {
    // Zoltan counts in int, and takes two numbers for each particle.
    constexpr std::size_t most = std::numeric_limits<int>::max() / 2;
    if (objects.cloud->size() > most) {
      throw RunError(message("Zoltan takes at most ", most, " particles from a rank, not ",
                             objects.cloud->size(), ": spread them over more ranks"));
    }
    constexpr std::array<std::array<const char*, 2>, 9> settings{{
        {"DEBUG_LEVEL", "0"},
        {"LB_METHOD", "RCB"},
        {"NUM_GID_ENTRIES", "2"},
        {"RETURN_LISTS", "EXPORT"},
        {"KEEP_CUTS", "1"},
        {"AVERAGE_CUTS", "1"},
        {"RCB_RECOMPUTE_BOX", "1"},  // A sheet is then cut across, and never along itself.
        {"REMAP", "0"},
        {"IMBALANCE_TOL", "1e9"},
    }};
    Zoltan_Struct* const zoltan = zoltan_.get();
    for (const auto& [name, value] : settings)
      check("take a setting", Zoltan_Set_Param(zoltan, name, value));
    for (const int status : {Zoltan_Set_Num_Obj_Fn(zoltan, Objects<T>::count, &objects),
                             Zoltan_Set_Obj_List_Fn(zoltan, Objects<T>::list, &objects),
                             Zoltan_Set_Num_Geom_Fn(zoltan, Objects<T>::dimensions, &objects),
                             Zoltan_Set_Geom_Multi_Fn(zoltan, Objects<T>::coordinates, &objects)})
      check("take a callback", status);
  }

  int cut(Moves& in, Moves& out) {
    int changed = 0, global_entries = 0, local_entries = 0;
    return Zoltan_LB_Partition(zoltan_.get(), &changed, &global_entries, &local_entries, &in.count,
                               &in.global, &in.local, &in.ranks, &in.parts, &out.count, &out.global,
                               &out.local, &out.ranks, &out.parts);
  }

  void read_rectangle() {
    int dimensions = 0;
    double low_z = 0, high_z = 0;
    check("give a rank's rectangle",
          Zoltan_RCB_Box(zoltan_.get(), rank_, &dimensions, &own_.low.x, &own_.low.y, &low_z,
                         &own_.high.x, &own_.high.y, &high_z));
  }

  /// Zoltan frees a communicator, which it may not do once MPI has ended.
  struct Destroy {
    void operator()(Zoltan_Struct* zoltan) const {
      if (!mpi_has_ended()) Zoltan_Destroy(&zoltan);
    }
  };

  int rank_;
  int ranks_;
  Box own_;
  std::unique_ptr<Zoltan_Struct, Destroy> zoltan_;
};

}  // namespace vortlet::detail
