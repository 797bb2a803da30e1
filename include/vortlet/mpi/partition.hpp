#pragma once

#include <zoltan.h>

#include <array>
#include <cstddef>
#include <memory>

#include "vortlet/mpi/communicator.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet::detail {

/// A rectangle of the plane for each rank, from Zoltan's recursive coordinate bisection.
class Partition {
 public:
  /// Collective. There must be a particle on some rank.
  template <Real T>
  Partition(const mpi::Communicator& team, const Cloud<T>& cloud) {
    float version = 0;
    Zoltan_Initialize(0, nullptr, &version);
    zoltan_.reset(Zoltan_Create(Internals::shared(team).handle));
    constexpr std::array<std::array<const char*, 2>, 8> settings{{{"DEBUG_LEVEL", "0"},
                                                                  {"LB_METHOD", "RCB"},
                                                                  {"NUM_GID_ENTRIES", "2"},
                                                                  {"RETURN_LISTS", "NONE"},
                                                                  {"KEEP_CUTS", "1"},
                                                                  {"AVERAGE_CUTS", "1"},
                                                                  {"REMAP", "0"},
                                                                  {"IMBALANCE_TOL", "1e9"}}};
    for (const auto& [name, value] : settings) Zoltan_Set_Param(zoltan_.get(), name, value);
    Objects<T> objects{&cloud, team.rank()};
    Zoltan_Set_Num_Obj_Fn(zoltan_.get(), Objects<T>::count, &objects);
    Zoltan_Set_Obj_List_Fn(zoltan_.get(), Objects<T>::list, &objects);
    Zoltan_Set_Num_Geom_Fn(zoltan_.get(), Objects<T>::dimensions, &objects);
    Zoltan_Set_Geom_Multi_Fn(zoltan_.get(), Objects<T>::coordinates, &objects);
    const int status = cut();
    team.together([&] {
      if (status < 0)
        throw RunError(message("Zoltan could not partition the cloud: error ", status));
    });
  }

  [[nodiscard]] int owner(Point<> position) const {
    std::array coordinates{position.x, position.y, 0.0};
    int rank = 0;
    Zoltan_LB_Point_Assign(zoltan_.get(), coordinates.data(), &rank);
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

  /// Only the cuts are kept, so Zoltan leaves all the lists empty.
  int cut() {
    std::array<int, 5> counts{};
    std::array<ZOLTAN_ID_PTR, 4> ids{};
    std::array<int*, 4> places{};
    return Zoltan_LB_Partition(zoltan_.get(), &counts[0], &counts[1], &counts[2], &counts[3],
                               &ids[0], &ids[1], &places[0], &places[1], &counts[4], &ids[2],
                               &ids[3], &places[2], &places[3]);
  }

  /// Zoltan frees a communicator, which it may not do once MPI has ended.
  struct Destroy {
    void operator()(Zoltan_Struct* zoltan) const {
      int ended = 0;
      MPI_Finalized(&ended);
      if (ended == 0) Zoltan_Destroy(&zoltan);
    }
  };
  std::unique_ptr<Zoltan_Struct, Destroy> zoltan_;
};

}  // namespace vortlet::detail
