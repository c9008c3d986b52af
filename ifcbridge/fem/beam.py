"""Timoshenko beams in space, from their flexibility.

Statics gives the section forces from the six forces at the far end, so integrating the section's
compliance gives the exact stiffness and the exact static shapes, which also weight loads and mass.
Inside this module forces are vector components on the face that looks along +x, about the centroid.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import null_space

from ifcbridge.fem.assembly import batches, block_diagonal, sum_at, times, turn_both
from ifcbridge.fem.taper import Profiles, interpolate
from ifcbridge.geometry.arrays import Flags, Floats, Ints, axes_from, rigid_link, skew

# Eight points integrate the flexibility of a beam whose depth trebles to a millionth.
_ROOTS, _WEIGHTS = legendre.leggauss(8)
POINTS, WEIGHTS = (_ROOTS + 1) / 2, _WEIGHTS / 2
_X_CROSS = skew(np.array([1.0, 0.0, 0.0]))
_ROUND_OFF = 1e-12
# From vector components to N, Vy, Vz, T, My, Mz with sagging positive and V = dM/dx.
ENGINEERS_SIGNS = np.array([1.0, -1.0, -1.0, 1.0, -1.0, 1.0])


def _integral(at: Floats, repeats: int) -> Floats:
    """The matrix from values at POINTS to their repeated integral from 0 to each of `at`."""
    series = np.linalg.inv(legendre.legvander(_ROOTS, len(_ROOTS) - 1))
    return legendre.legval(2 * at - 1, legendre.legint(series, m=repeats, lbnd=-1, scl=0.5)).T


def _lagrange(at: Floats) -> Floats:
    """The matrix from values at POINTS to those at each of `at`."""
    degree = len(_ROOTS) - 1
    return legendre.legvander(2 * at - 1, degree) @ np.linalg.inv(legendre.legvander(_ROOTS, degree))


def _carry_to(length: Floats, at: Floats) -> Floats:
    """(n, places, 6, 6): from the forces at the far end to those at fractions of the length."""
    carry = np.tile(np.eye(6), (len(length), len(at), 1, 1))
    carry[..., 3:, :3] = np.outer(length, 1 - at)[..., None, None] * _X_CROSS
    return carry


def _statics(length: Floats) -> Floats:
    """(n, 12, 6): the forces on both ends that balance those on the far end."""
    return (_carry_to(length, np.array([0.0, 1.0])) * [[[-1]], [[1]]]).reshape(-1, 12, 6)


def _far_end(strains: Floats, length: Floats) -> Floats:
    """The far end's movement relative to the start, for (n, POINTS, 6, columns) strains."""
    return np.einsum("n,g,ngij->nij", length, WEIGHTS, _carry_to(length, POINTS).mT @ strains)


def _integrate(strains: Floats, ends: Floats, length: Floats, slips: Floats, at: Floats) -> Floats:
    """(n, places, 6, columns) movements, from strains and the (n, 12, columns) movements of the ends."""
    misfit = _far_end(strains, length) - _statics(length).mT @ ends
    start = (ends + slips @ misfit)[:, None, :6]
    span = length[:, None, None, None]
    movements = start + span * np.einsum("pg,ngij->npij", _integral(at, 1), strains, optimize=True)
    turning = np.einsum("pg,ngij->npij", _integral(at, 2), strains[:, :, 3:], optimize=True)
    movements[:, :, :3] -= _X_CROSS @ (span * (at[:, None, None] * start[:, :, 3:] + span * turning))
    return movements


def _inertia(profiles: Profiles, turning: Flags) -> Floats:
    """The mass matrix of a slice of unit mass; beams that are not `turning` have no rotary inertia."""
    inertia = np.zeros((*profiles.area.shape, 6, 6))
    inertia[..., 3, 3] = profiles.i_y + profiles.i_z
    inertia[..., 4, 4], inertia[..., 5, 5] = profiles.i_y, profiles.i_z
    inertia[..., 4, 5] = inertia[..., 5, 4] = -profiles.i_yz
    inertia *= (turning[:, None] / profiles.area)[..., None, None]
    inertia[..., :3, :3] = np.eye(3)
    return inertia


def _about_shear_centre(profiles: Profiles) -> Floats:
    """Matrices that take the torque from the centroid to the shear centre."""
    shift = np.broadcast_to(np.eye(6), (*profiles.area.shape, 6, 6)).copy()
    shift[..., 3, 1] = profiles.shear_centre_z
    shift[..., 3, 2] = -profiles.shear_centre_y
    return shift


def _compliance(profiles: Profiles, modulus: Floats, shear_modulus: Floats) -> Floats:
    e, g = modulus[:, None], shear_modulus[:, None]
    bending = e * (profiles.i_y * profiles.i_z - profiles.i_yz**2)
    compliance = np.zeros((*profiles.area.shape, 6, 6))
    compliance[..., 0, 0] = 1 / (e * profiles.area)
    compliance[..., 1, 1] = 1 / (g * profiles.shear_area_y)
    compliance[..., 2, 2] = 1 / (g * profiles.shear_area_z)
    compliance[..., 3, 3] = 1 / (g * profiles.torsion_constant)
    compliance[..., 4, 4] = profiles.i_z / bending
    compliance[..., 5, 5] = profiles.i_y / bending
    compliance[..., 4, 5] = compliance[..., 5, 4] = profiles.i_yz / bending
    shift = _about_shear_centre(profiles)
    return shift.mT @ compliance @ shift


def _without_spin(releases: Flags) -> Flags:
    """(n, 12). One torsion release frees a beam of torque; a second would only let it spin."""
    released = releases.reshape(-1, 12).copy()
    released[:, 3] &= ~released[:, 9]
    return released


def falls_out(releases: Flags) -> Flags:
    """Which beams have so many releases that they can move while their nodes stay still."""
    released = _without_spin(releases)
    patterns, kinds = np.unique(released, axis=0, return_inverse=True)
    ranks = np.linalg.matrix_rank(patterns[:, :, None] * _statics(np.ones(1))) if len(patterns) else 0
    return (ranks < patterns.sum(axis=1))[kinds.ravel()]


def _release(flexibility: Floats, length: Floats, released: Flags) -> tuple[Floats, Floats]:
    """The (n, 6, 6) stiffness of the far end, and the (n, 12, 6) slips that take up a misfit there."""
    stiffness, slips = np.zeros_like(flexibility), np.zeros((len(length), 12, 6))
    # With forces multiplied by the length, statics is the same for all beams of one pattern.
    unit_statics = _statics(np.ones(1))[0]
    scale = np.where(np.arange(6) < 3, 1 / length[:, None], 1.0)
    patterns, kinds = np.unique(released, axis=0, return_inverse=True)
    for kind, pattern in enumerate(patterns):
        these = kinds.ravel() == kind
        conditions = pattern[:, None] * unit_statics
        allowed = null_space(conditions) if pattern.any() else np.eye(6)
        allowed[np.abs(allowed) < _ROUND_OFF] = 0
        basis = scale[these, :, None] * allowed
        stiffness[these] = basis @ np.linalg.solve(basis.mT @ flexibility[these] @ basis, basis.mT)
        slips[these] = np.linalg.pinv(conditions.T) * scale[these, None] / np.tile(scale[these], 2)[..., None]
    return stiffness, slips


@dataclass(frozen=True, eq=False)
class Spans:
    """Forces at places within beams, in the beams' axes."""

    beams: Ints
    at: Floats
    forces: Floats  # (k, 6), about the centroid
    on_ends: Floats  # (beams, 12): the loads on the ends that do the same work


class BeamElements:
    """A batch of beams. Movements and forces at nodes are (n, 2, 6) in global axes.

    A `load` is the (n, 3) total force on each beam, in global axes, spread along it as its area is.
    """

    def __init__(
        self,
        *,
        points: Floats,
        offsets: Floats,
        z_hint: Floats,
        ends: Profiles,
        modulus: Floats,
        shear_modulus: Floats,
        releases: Flags,
    ) -> None:
        self.centroids = points + offsets
        chord = self.centroids[:, 1] - self.centroids[:, 0]
        self.length = np.linalg.norm(chord, axis=1)
        self.axes = axes_from(chord, z_hint)
        self.ends = ends
        self._released = _without_spin(releases)
        self._to_local = block_diagonal(turn_both(self.axes)[:, None] @ rigid_link(offsets))
        self._statics = _statics(self.length) * ~self._released[:, :, None]

        profiles = interpolate(ends, POINTS)
        self._spread = profiles.area / (profiles.area @ WEIGHTS)[:, None]
        self._compliance = _compliance(profiles, modulus, shear_modulus)
        flexibility = _far_end(self._compliance @ _carry_to(self.length, POINTS), self.length)
        self._stiffness, self._slips = _release(flexibility, self.length, self._released)

        # A pin-ended rod puts no inertia on the rotation of its nodes, which may have no stiffness.
        inertia = _inertia(profiles, turning=~np.all(releases[:, :, 4:], axis=(1, 2)))
        self._load_shares, self._unit_mass = np.empty((len(chord), 12, 3)), np.empty((len(chord), 12, 12))
        for batch in batches(len(chord)):
            shapes = self._shapes(batch)
            weighted = (self._spread[batch] * WEIGHTS)[..., None, None] * shapes
            self._load_shares[batch] = weighted[:, :, :3].sum(axis=1).mT
            self._unit_mass[batch] = (weighted.mT @ inertia[batch] @ shapes).sum(axis=1)

    def stiffness(self) -> Floats:
        deformation = self._statics.mT @ self._to_local
        return deformation.mT @ self._stiffness @ deformation

    def mass(self, mass: Floats) -> Floats:
        """Consistent mass matrices of beams with these total masses."""
        return mass[:, None, None] * (self._to_local.mT @ self._unit_mass @ self._to_local)

    def spans(self, beams: Ints, at: Floats, forces: Floats) -> Spans:
        """For (k, 6) forces in global axes, at fractions `at` of the length of `beams`."""
        local = times(turn_both(self.axes[beams]), forces)
        loaded, place = np.unique(beams, return_inverse=True)
        spread = (_lagrange(at)[:, :, None] * local[:, None]).reshape(-1, 6 * len(POINTS))
        at_points = sum_at(place, spread, len(loaded)).reshape(-1, len(POINTS), 6)
        on_ends = np.zeros((len(self.length), 12))
        for batch in batches(len(loaded)):
            on_ends[loaded[batch]] = np.einsum("ngij,ngi->nj", self._shapes(loaded[batch]), at_points[batch])
        return Spans(beams, at, local, on_ends)

    def nodal_loads(self, load: Floats, spans: Spans | None = None) -> Floats:
        return self._to_nodes(
            times(self._load_shares, times(self.axes, load)) + (spans.on_ends if spans else 0)
        )

    def nodal_forces(self, movements: Floats) -> Floats:
        """What the nodes do to unloaded beams."""
        return self._to_nodes(self._end_forces(movements))

    def resultants(self, movements: Floats, load: Floats, at: Floats, spans: Spans | None = None) -> Floats:
        """(n, places, 6) vector components in the beams' axes, at fractions `at` of their length."""
        load = times(self.axes, load)
        far_end = (self._end_forces(movements) - times(self._load_shares, load))[:, 6:]
        share_beyond = 1 - self._spread @ _integral(at, 1).T
        lever = (self._spread @ (WEIGHTS * POINTS))[:, None] - at + self._spread @ _integral(at, 2).T
        resultants = times(_carry_to(self.length, at), far_end[:, None])
        resultants[..., :3] += share_beyond[..., None] * load[:, None]
        resultants[..., 3:] += (lever * self.length[:, None])[..., None] * (load @ _X_CROSS.T)[:, None]
        return resultants + self._from_spans(spans, at) if spans and len(spans.at) else resultants

    def section_forces(
        self, movements: Floats, load: Floats, at: Floats, spans: Spans | None = None
    ) -> Floats:
        """(n, places, 6): N, Vy, Vz, T, My, Mz, with T about the shear centre."""
        shift = _about_shear_centre(interpolate(self.ends, at))
        return ENGINEERS_SIGNS * times(shift, self.resultants(movements, load, at, spans))

    def translations(self, movements: Floats, load: Floats, at: Floats, spans: Spans | None = None) -> Floats:
        """(n, places, 3): how the centroid moves, in global axes."""
        strains = self._compliance @ self.resultants(movements, load, POINTS, spans)[..., None]
        ends = self._to_local @ movements.reshape(-1, 12, 1)
        return _integrate(strains, ends, self.length, self._slips, at)[:, :, :3, 0] @ self.axes

    def _from_spans(self, spans: Spans, at: Floats) -> Floats:
        """What forces within the beams add to their resultants, with the nodes held."""
        beyond = spans.at[:, None] > at
        levers = (spans.at[:, None] - at) * self.length[spans.beams, None]
        own = beyond[..., None] * spans.forces[:, None]
        own[..., 3:] += levers[..., None] * (own[..., :3] @ _X_CROSS.T)
        summed = sum_at(spans.beams, own.reshape(len(own), -1), len(self.length)).reshape(-1, len(at), 6)
        return summed - times(_carry_to(self.length, at), spans.on_ends[:, None, 6:])

    def _shapes(self, batch: slice | Ints) -> Floats:
        """(n, POINTS, 6, 12): movements along unloaded beams for unit movements of their ends."""
        length, ends = self.length[batch], np.eye(12) * ~self._released[batch][:, None]
        far_end = self._stiffness[batch] @ self._statics[batch].mT
        strains = self._compliance[batch] @ _carry_to(length, POINTS) @ far_end[:, None]
        return _integrate(strains, ends, length, self._slips[batch], POINTS)

    def _to_nodes(self, end_forces: Floats) -> Floats:
        return times(self._to_local.mT, end_forces).reshape(-1, 2, 6)

    def _end_forces(self, movements: Floats) -> Floats:
        # Going through the deformation keeps the forces in balance, however stiff the beam is.
        deformation = times(self._statics.mT, times(self._to_local, movements.reshape(-1, 12)))
        return times(self._statics, times(self._stiffness, deformation))
