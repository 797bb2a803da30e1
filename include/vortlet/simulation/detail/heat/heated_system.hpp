#pragma once

// The system of equations of a flow with heat and no walls. Every stage adds the terms of
// heat_transport.hpp to those of the vorticity, so there is no splitting.

#include <array>

#include "vortlet/simulation/detail/flow_system.hpp"
#include "vortlet/simulation/detail/heat/heat_transport.hpp"

namespace vortlet::detail {

template <WallsPolicy Walls, Real T, DomainPolicy Domain, TeamPolicy Team>
class HeatedSystem final : public SystemOf<NoWalls, T, Domain, Team> {
  static_assert(std::same_as<Walls, NoWalls>,
                "a Simulation with heat and walls needs vortlet/simulation/heated_flow.hpp");
  using Base = SystemOf<NoWalls, T, Domain, Team>;
  using OwnFlow = Flow<T, Domain, Team>;

 public:
  VORTLET_COLD explicit HeatedSystem(const typename Base::Setup& setup)
      : Base(setup), heat_(setup.parameters, setup.team) {}

  double first_stage(OwnFlow& flow, double time, State<T>& start, State<T>& rates) override {
    heat_.open(time, start);
    const double stable_step = Base::first_stage(flow, time, start, rates);
    heat_.measure_acceleration(flow);
    return stable_step;
  }

  double end_step(OwnFlow& /*flow*/, double time, State<T>& result) override {
    return heat_.close(time, result, 0);
  }

  Point<> commit(double /*step*/) override {
    heat_.commit();
    return {};
  }

  void tighten(StepLimits& limits) const override { heat_.tighten(limits); }

  void complete(State<T>& state) override {
    state.heated = true;
    state.extend_heat();
  }

 private:
  double diffuse(OwnFlow& flow, State<T>& state, State<T>& rates,
                 Buffer<WallStencilMoments>* /*near_walls*/) override {
    heat_.load(state);
    const std::array fields{Span<const double>(heat_.amounts)};
    const double stable_step = flow.diffuse(state, rates, nullptr, fields);
    const Stopwatch stopwatch(flow.statistics.seconds.diffusion);
    heat_.diffuse(flow);
    heat_.find_buoyancy(flow);
    heat_.write(rates);
    return stable_step;
  }

  HeatTransport<T, Domain, Team> heat_;
};

#ifdef VORTLET_COMPILED
VORTLET_IN_HEAT struct VORTLET_API
    Factory<FlowSystem<double, Plane, Solo>, HeatedSystem<NoWalls, double, Plane, Solo>>;
VORTLET_IN_HEAT struct VORTLET_API
    Factory<FlowSystem<double, Periodic, Solo>, HeatedSystem<NoWalls, double, Periodic, Solo>>;
#endif

}  // namespace vortlet::detail
