"""The operators, for a time loop of your own.

Positions have the shape (N, 2) in the plane and (N, 3) in space. A strength is a density times the
particle's area or volume. It has the shape (N,), or (N, 3) for the vorticity in space. No call
changes the arrays that it is given.
"""
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._arrays import Array
from ._core import ParameterError


def _require_dimension(dimension: int) -> None:
    if dimension not in (2, 3):
        raise ParameterError(f"the dimension is {dimension}, but must be 2 or 3")


def _particles(dimension: int, positions: ArrayLike, gamma: ArrayLike,
               fields: tuple[ArrayLike, ...]) -> list[Array]:
    """The positions, the strengths and the fields, once their shapes are checked."""
    places = _arrays.rows(positions, "positions", dimension)
    strengths = _arrays.numbers(gamma, "gamma")
    shapes = [(len(places),)] + [(len(places), 3)] * (dimension == 3)
    if strengths.shape not in shapes:
        raise ParameterError(f"gamma has the shape {strengths.shape}, but needs "
                             + " or ".join(map(str, shapes)))
    if len(fields) > 1:
        raise ParameterError("there may be one further field at most")
    return [places, strengths, *(_arrays.column(field, "the field") for field in fields)]


def _scalars(strengths: Array) -> Array:
    """The library too compares vectors by their lengths."""
    return strengths if strengths.ndim == 1 else np.sqrt(np.square(strengths).sum(axis=1))


def _components(values: Array) -> list[Array]:
    return [values] if values.ndim == 1 else [own.copy() for own in values.T]


def _by_components(function: Callable[[Array], bytearray], given: ArrayLike) -> Array:
    values = _arrays.numbers(given, "the input")
    if values.ndim not in (1, 2):
        raise ParameterError(f"the input has the shape {values.shape}, but needs one or two axes")
    results = [_arrays.array_of(function(own)) for own in _components(values)]
    return np.column_stack(results).reshape(values.shape)


class Laplacian:
    """Kirchhart and Obi's mesh-free Laplacian F. Strengths diffuse as viscosity * apply(gamma).

    The correction cancels the leading error, and gives up the sign. The weakest particles, which
    hold the undiffused share of the strength, do not diffuse.
    """

    #: The greatest viscosity times step that is stable in Euler's method, at the last update.
    a_posteriori_bound: float | None = None

    def __init__(self, spacing: float, dimension: int = 2, *, corrected: bool = False,
                 length_scale: float = 1, undiffused_share: float | None = None) -> None:
        _require_dimension(dimension)
        kinds = (_core.Laplacian2, _core.Laplacian2Corrected, _core.Laplacian3,
                 _core.Laplacian3Corrected)
        self._dimension = dimension
        self._core = kinds[2 * (dimension == 3) + bool(corrected)](_arrays.parameters(
            spacing=spacing, length_scale=length_scale, undiffused_share=undiffused_share))

    def update(self, positions: ArrayLike, gamma: ArrayLike, *field: ArrayLike) -> list[Array]:
        """Builds the stencils. Returns its arguments, followed by the empty particles they need.

        Call it at every stage of your integrator. A particle diffuses if its strength matters, or
        its amount of a further field.
        """
        places, *amounts = _particles(self._dimension, positions, gamma, field)
        data, self.a_posteriori_bound = self._core.plan(places, _scalars(amounts[0]),
                                                        amounts[1] if field else None)
        new = _arrays.array_of(data).reshape(-1, self._dimension)
        return [np.concatenate([places, new]),
                *(np.concatenate([own, np.zeros((len(new), *own.shape[1:]))]) for own in amounts)]

    def apply(self, amounts: ArrayLike) -> Array:
        """The Laplacian of what the particles carry, in one column or more. It keeps the sum."""
        return _by_components(self._core.apply, amounts)

    def apply_varying(self, amounts: ArrayLike, diffusivities: ArrayLike) -> tuple[Array, float]:
        """The rates with a diffusivity for each particle, and the longest stable Euler step."""
        given, steps = _arrays.column(diffusivities, "diffusivities"), []

        def rates_of(own: Array) -> bytearray:
            rates, step = self._core.apply_varying(own, given)
            steps.append(step)
            return rates

        return _by_components(rates_of, amounts), min(steps)

    def apply_to_values(self, values: ArrayLike) -> Array:
        """The Laplacian of a function at the particles. It is 0 at those that do not diffuse."""
        return _by_components(self._core.apply_to_values, values)


class Removal:
    """Merges crowded and negligible particles into their neighbours, and keeps the moments.

    It takes the arguments of the Laplacian that it serves.
    """

    def __init__(self, spacing: float, dimension: int = 2, *, corrected: bool = False,
                 length_scale: float = 1, undiffused_share: float | None = None) -> None:
        _require_dimension(dimension)
        kinds = _core.Removal2, _core.Removal2Corrected, _core.Removal3, _core.Removal3Corrected
        self._dimension = dimension
        self._core = kinds[2 * (dimension == 3) + bool(corrected)](_arrays.parameters(
            spacing=spacing, length_scale=length_scale, undiffused_share=undiffused_share))

    def apply(self, positions: ArrayLike, gamma: ArrayLike, *field: ArrayLike) -> list[Array]:
        """Returns its arguments for the particles that stay, in their order."""
        places, strengths, *more = _particles(self._dimension, positions, gamma, field)
        indices, data = self._core.apply(places, _scalars(strengths), more[0] if more else None,
                                         more + _components(strengths))
        stays = _arrays.array_of(indices) >= 0
        columns = [_arrays.array_of(own) for own in data]
        strengths = np.column_stack(columns[len(more):]).reshape(strengths.shape)
        return [own[stays] for own in (places, strengths, *columns[:len(more)])]


class NeighbourSearch:
    """Finds the particles from inner_radius to outer_radius spacings around each."""

    def __init__(self, positions: ArrayLike, spacing: float, *, inner_radius: float = 0.5,
                 outer_radius: float = 2) -> None:
        in_space = np.shape(positions)[1:] == (3,)
        places = _arrays.rows(positions, "positions", 3 if in_space else 2)
        self._core = (_core.Search3 if in_space else _core.Search2)(
            places, np.zeros(len(places)), _arrays.parameters(
                spacing=spacing, inner_radius=inner_radius, outer_radius=outer_radius))

    def complete(self, particle: int) -> NDArray[np.intp]:
        """The indices of all its neighbours, in ascending order."""
        return np.array(self._core.complete(particle), dtype=np.intp)

    def small(self, particle: int) -> NDArray[np.intp]:
        """The closest in each 45° segment, or in space those within 0.82 of the outer radius."""
        return np.array(self._core.small(particle), dtype=np.intp)


def regrid(positions: ArrayLike, gamma: ArrayLike, *field: ArrayLike, spacing: float,
           length_scale: float = 1) -> list[Array]:
    """Returns its arguments for the nodes of a lattice in the plane, with the same moments."""
    places, strengths, *more = _particles(2, positions, gamma, field)
    x, y, *amounts = (_arrays.array_of(own) for own in _core.regrid(
        _arrays.parameters(spacing=spacing, length_scale=length_scale), places, strengths,
        more[0] if more else None) if own is not None)
    return [np.column_stack([x, y]), *amounts]


def biot_savart(positions: ArrayLike, gamma: ArrayLike, points: ArrayLike, *, core_radius: float,
                tolerance: float = 1e-6) -> Array:
    """The velocity of Gaussian blobs in the plane, by the fast multipole method.

    The last axis of the points holds x and y, and that of the result u and v.
    """
    places, strengths = _particles(2, positions, gamma, ())
    at = _arrays.points(points)
    x, y = _components(at.reshape(-1, 2))
    both = _core.biot_savart(places, strengths, x, y, core_radius, tolerance)
    return np.column_stack([_arrays.array_of(own) for own in both]).reshape(at.shape)
