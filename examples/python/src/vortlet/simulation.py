"""A whole flow in two dimensions."""
from __future__ import annotations

from collections.abc import Callable, Sequence
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._arrays import Array, Point
from ._core import Body, ParameterError, WallVelocity
from .results import BodyState, Energetics, HeatTransfer, Invariants, Loads, WallHeat, WallValues

SCHEMES = "positive", "accurate", "regridded", "paper"
INTEGRATORS = "default", "euler", "ssprk2", "ssprk3", "ssprk4", "rk4", "imex"


def _checked_scheme(scheme: str | None, integrator: str, parameters: _core.Parameters,
                    walled: bool) -> str:
    heated = parameters.diffusivity is not None
    if scheme is None:
        scheme = "regridded" if walled or heated else "positive"
    for name, given, known in ("scheme", scheme, SCHEMES), ("integrator", integrator, INTEGRATORS):
        if given not in known:
            raise ParameterError(f"{name} is {given!r}, but must be one of {', '.join(known)}")
    if heated and (scheme not in ("positive", "regridded") or integrator == "imex"):
        raise ParameterError("heat needs the scheme positive or regridded, and no imex")
    if walled and (scheme == "paper" or parameters.period is not None):
        raise ParameterError("bodies work neither with the scheme paper nor with a period")
    return scheme


def _positions(x: ArrayLike, y: ArrayLike) -> Array:
    both = _arrays.column(x, "x"), _arrays.column(y, "y")
    if len(both[0]) != len(both[1]):
        raise ParameterError(f"x has {len(both[0])} entries, but y has {len(both[1])}")
    return np.column_stack(both)


class Simulation:
    """A viscous flow that starts at time 0, from particles at (x, y) with the circulations gamma.

    The arrays that it gives are copies, so they stay as they are when it goes on. Particles change
    their number and their order in every step. A call that raises an error leaves the simulation as
    it was before that call's last step.

    spacing        the distance between particles, or at the walls if it varies
    viscosity      the kinematic viscosity
    bodies         the solids, and at most one container or channel
    scheme         "positive", "accurate", "regridded" or "paper". The default is "regridded" with
                   bodies or heat, and "positive" otherwise.
    integrator     "euler", "ssprk2", "ssprk3", "ssprk4", "rk4" or "imex", in place of the scheme's
    stream         the velocity of the fluid far away
    stream_at      a function of time, whose (u, v) is added to the stream
    coarsening     the growth of the spacing per unit of distance from the bodies; try 0.05
    wake_cutoff    particles farther than this from the bodies are dropped
    period         the sides of a periodic box. With math.inf as the second, it is a strip.
    diffusivity    that of a temperature, which the particles then carry
    temperature    that of each particle at the start, which stands for the area spacing²
    buoyancy       the acceleration of the fluid for a unit temperature
    length_scale   the size of the flow, which the tolerances refer to

    The other arguments are those of vortlet::Parameters, in docs/reference.md.
    """

    def __init__(self, x: ArrayLike = (), y: ArrayLike = (), gamma: ArrayLike = (), *,
                 spacing: float, viscosity: float = 0, bodies: Sequence[Body] = (),
                 scheme: str | None = None, integrator: str = "default", stream: Point = (0, 0),
                 stream_at: Callable[[float], Point] | None = None, coarsening: float = 0,
                 wake_cutoff: float | None = None, period: Point | None = None,
                 diffusivity: float | None = None, temperature: ArrayLike | None = None,
                 buoyancy: Point = (0, 0), length_scale: float = 1, time_step: float | None = None,
                 max_time_step: float | None = None, blob_radius: float | None = None,
                 undiffused_share: float | None = None, max_particles: int = 100_000_000,
                 keep_symmetry: bool = False, refine_edges: bool = True) -> None:
        if period is not None and np.size(period) == 2 and period[1] == np.inf:
            period = period[0], _core.no_period
        if not all(isinstance(body, Body) for body in bodies):
            raise TypeError("each of the bodies must be a Body, such as Body(circle(1))")
        parameters = _arrays.parameters(
            spacing=spacing, viscosity=viscosity, stream=stream, coarsening=coarsening,
            wake_cutoff=wake_cutoff, period=period, diffusivity=diffusivity, buoyancy=buoyancy,
            length_scale=length_scale, time_step=time_step, max_time_step=max_time_step,
            blob_radius=blob_radius, undiffused_share=undiffused_share, max_particles=max_particles,
            keep_symmetry=keep_symmetry, refine_edges=refine_edges)
        scheme = _checked_scheme(scheme, integrator, parameters, len(bodies) > 0)
        self._method, self._heated = f"{scheme} 0 {integrator}", diffusivity is not None
        positions, heat = _positions(x, y), None
        if temperature is not None:
            self._require_heat()
            heat = _arrays.column(temperature, "temperature") * (spacing * spacing)
            if len(heat) != len(positions):
                raise ParameterError("temperature needs an entry for each particle")
        try:
            self._core = _core.start(scheme, integrator, parameters, bodies, stream_at, positions,
                                     _arrays.column(gamma, "gamma"), heat)
        except ParameterError as error:
            if "Heated" in str(error):
                raise ParameterError(f"{error}. In Python, a diffusivity selects that") from None
            raise

    @classmethod
    def resume(cls, path: str | PathLike[str], *, bodies: Sequence[Body] = (),
               stream_at: Callable[[float], Point] | None = None,
               scheme: str | None = None) -> Simulation:
        """Goes on from a checkpoint, with the same bits.

        A checkpoint holds the shapes of the bodies, but not their motions, wall velocities or
        temperatures, nor stream_at. Give those again. Give the scheme only for a checkpoint from a
        C++ program of your own.
        """
        saved = _core.Checkpoint(path)
        words = saved.note.decode(errors="replace").split(maxsplit=4)
        order, integrator = "0", "default"
        if len(words) >= 4 and words[0] in ("python", "simulate") and scheme in (None, words[1]):
            scheme, order, integrator = words[1:4]
        bodies = bodies or saved.bodies
        scheme = _checked_scheme(scheme, integrator, saved.parameters, len(bodies) > 0)
        self = cls.__new__(cls)
        self._method = f"{scheme} {order} {integrator}"
        self._heated = saved.parameters.diffusivity is not None
        self._core = _core.resume(scheme, int(order), integrator, saved, bodies, stream_at)
        return self

    def __repr__(self) -> str:
        return f"<vortlet.Simulation of {self.size} particles at time {self.time:g}>"

    def advance_to(self, time: float,
                   observer: Callable[[Simulation], object] | None = None) -> None:
        """Takes steps until exactly this time. Other threads run meanwhile.

        observer(simulation) follows each step, and stops the loop if it returns False. Ctrl-C stops
        it too, and the simulation can then go on from its last step.
        """
        while self._core.step_towards(time):
            answer = observer(self) if observer else None
            if answer is False or answer is np.False_:
                return

    def set_motion(self, body: int,
                   velocity: Point | Callable[[float], tuple[float, float, float]] = (0, 0),
                   spin: float = 0) -> None:
        """Gives a body another motion from the next step on, with the arguments of Body.moving.

        It must have had one from the start, if only that of rest: Body(outline).moving().
        """
        if not callable(velocity):
            u, v = velocity
            self._core.set_motion(body, (u, v, spin))
        elif spin != 0:
            raise ParameterError("a function of time gives the spin too")
        else:
            self._core.set_motion(body, velocity)

    def set_wall_velocity(self, body: int,
                          velocity: WallVelocity | Callable[[float, Point], Point]) -> None:
        """Gives a body another wall velocity from the next step on, such as speed * jet.

        It must have had one of the same shape from the start, however small.
        """
        self._core.set_wall_velocity(body, velocity)

    def add_particles(self, x: ArrayLike, y: ArrayLike, gamma: ArrayLike) -> None:
        """Adds vorticity between steps."""
        self._core.add_particles(_positions(x, y), _arrays.column(gamma, "gamma"))

    def add_tracers(self, points: ArrayLike) -> None:
        """Adds points that follow the fluid. The last axis holds x and y."""
        self._core.add_tracers(_arrays.points(points))

    @property
    def time(self) -> float:
        """The present time."""
        return self._core.time()

    @property
    def steps(self) -> int:
        """The number of steps so far."""
        return self._core.steps()

    @property
    def size(self) -> int:
        """The number of particles."""
        return self._core.size()

    @property
    def x(self) -> Array:
        """The x of each particle."""
        return _arrays.frozen(self._core.x())

    @property
    def y(self) -> Array:
        """The y of each particle."""
        return _arrays.frozen(self._core.y())

    @property
    def gamma(self) -> Array:
        """The circulation of each particle: its vorticity times its area."""
        return _arrays.frozen(self._core.gamma())

    @property
    def heat(self) -> Array:
        """The heat of each particle: its temperature times its area."""
        self._require_heat()
        return _arrays.frozen(self._core.heat())

    @property
    def tracers(self) -> Array:
        """A row of x and y for each tracer, in the order in which they were added."""
        return _arrays.frozen(self._core.tracers()).reshape(-1, 2)

    def velocity_at(self, points: ArrayLike) -> Array:
        """The velocity, with the stream. The last axis holds x and y, and then u and v."""
        at = _arrays.points(points)
        return _arrays.array_of(self._core.velocity_at(at)).reshape(at.shape)

    def vorticity_at(self, points: ArrayLike) -> Array:
        """The vorticity at points, whose last axis holds x and y."""
        return self._field(self._core.vorticity_at, points)

    def pressure_at(self, points: ArrayLike) -> Array:
        """The pressure at points. It is zero far away and in a solid."""
        return self._field(self._core.pressure_at, points)

    def stream_function_at(self, points: ArrayLike) -> Array:
        """The stream function at points. Its derivative along y is u."""
        return self._field(self._core.stream_function_at, points)

    def temperature_at(self, points: ArrayLike) -> Array:
        """The temperature at points. It is zero in a solid."""
        self._require_heat()
        return self._field(self._core.temperature_at, points)

    def in_fluid(self, points: ArrayLike) -> NDArray[np.bool_]:
        """Whether no solid is at each of the points."""
        return self._field(self._core.in_fluid, points) > 0

    def invariants(self) -> Invariants:
        """The circulation and the momenta of all vorticity."""
        return Invariants(*self._core.invariants())

    def energetics(self) -> Energetics:
        """The energy and the enstrophy."""
        return Energetics(*self._core.energetics())

    def total_heat(self) -> float:
        """The heat of all the fluid."""
        self._require_heat()
        return self._core.total_heat()

    def warnings(self) -> list[str]:
        """The reasons to doubt the result, such as a boundary layer that is not resolved."""
        return self._core.warnings()

    def loads(self, body: int = 0) -> Loads:
        """The force and the torque on a body. They are zero before the first step."""
        return Loads(*self._core.loads(body))

    def body_state(self, body: int = 0) -> BodyState:
        """Where a body is, and how it moves."""
        return BodyState(*self._core.body_state(body))

    def heat_from(self, body: int = 0) -> HeatTransfer:
        """The heat that a body gives to the fluid."""
        self._require_heat()
        return HeatTransfer(*self._core.heat_from(body))

    def wall_values(self) -> WallValues:
        """The vorticity and the pressure along the walls."""
        table = _arrays.array_of(self._core.wall_values()).reshape(-1, 5)
        return WallValues(table[:, 0].astype(np.intp), table[:, 1:3], *table[:, 3:].T)

    def wall_heat(self) -> WallHeat:
        """The temperature and the heat flux along the walls."""
        self._require_heat()
        table = _arrays.array_of(self._core.wall_heat()).reshape(-1, 6)
        return WallHeat(table[:, 0].astype(np.intp), table[:, 1:3], *table[:, 3:].T)

    def write_snapshot(self, path: str | PathLike[str]) -> None:
        """Writes the particles as .csv or .vtp."""
        self._core.write_snapshot(path)

    def write_image(self, path: str | PathLike[str], low: Point, high: Point,
                    spacing: float) -> None:
        """Writes the fields as .vti, on a grid between two corners."""
        self._core.write_image(path, low, high, spacing)

    def write_checkpoint(self, path: str | PathLike[str]) -> None:
        """Saves the run, for Simulation.resume."""
        self._core.write_checkpoint(path, f"python {self._method}")

    @staticmethod
    def _field(function: Callable[[Array], bytearray], points: ArrayLike) -> Array:
        at = _arrays.points(points)
        return _arrays.array_of(function(at)).reshape(at.shape[:-1])

    def _require_heat(self) -> None:
        if not self._heated:
            raise ParameterError("this flow has no heat: give it a diffusivity")
