"""One time history of a frame, and the damage that it leaves in each hinge."""

import functools
import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.errors import InputError
from s5hazard.core.phrases import phrase
from s5hazard.records.trace import Trace
from s5hazard.structures.damage_indices import Damage, damage_indices
from s5hazard.structures.frame import solver
from s5hazard.structures.frame.elastic import Elastic
from s5hazard.structures.frame.model import Hinge

MOST_DRIFT = 0.1  # past it, displacements are not small, and a history is stopped
_FREE_PERIODS = 2  # a peak may come after the record's end
_MOST_ITERATIONS, _MOST_HALVINGS = 60, 3
_MOST_HINGE_STEPS = 60_000_000


@dataclass(frozen=True, eq=False)
class History:
    damages: list[Damage]  # each hinge's; its energy is in kN m
    rotations: FloatArray  # each spring's peak
    moments_knm: FloatArray  # [greatest and least, hinge]
    sways_m: FloatArray  # each node's peak
    drifts: FloatArray  # each storey's peak
    step_s: float
    was_halved: bool
    stopped_at_s: float | None


@dataclass(frozen=True, eq=False)
class Shaker:
    """A frame that is ready for records."""

    elastic: Elastic
    period_s: float
    damping_per_s: float
    longest_step_s: float
    _influences: dict[float, tuple[FloatArray, ...]] = field(default_factory=dict)

    @functools.cached_property
    def _moving(self) -> IntArray:
        return np.flatnonzero(self.elastic.masses_t + self.elastic.is_horizontal)

    @functools.cached_property
    def _sway_of_node(self) -> dict[int, int]:
        """Where each node's sway is in the solver's state. A support's is the zero at the end."""
        rows = np.c_[self.elastic.to_sways[:, self._moving], np.ones(len(self.elastic.to_sways))]
        ids = [node.id for node in self.elastic.frame.nodes]
        return dict(zip(ids, rows.argmax(axis=1).tolist(), strict=True))

    def _influence(self, step_s: float) -> tuple[FloatArray, ...]:
        """Return the matrices of `solver.integrate`, which hold for one length of step."""
        if step_s not in self._influences:
            own, moving = self.elastic, self._moving
            inertia = (4 / step_s**2 + 2 * self.damping_per_s / step_s) * own.masses_t
            springs_knm = np.array([hinge.spring_knm for hinge in own.frame.hinges])
            to_moments = springs_knm[:, None] * own.to_springs
            loads = np.vstack([np.diag(own.masses_t)[moving], to_moments])
            moved = cho_solve(cho_factor(own.stiffness + np.diag(inertia)), loads.T).T
            states = np.c_[moved[:, moving], np.zeros(len(loads)), moved @ to_moments.T]
            of_inertia, of_plastic = np.split(np.ascontiguousarray(states), [len(moving)])
            of_plastic[:, len(moving) + 1 :] -= np.diag(springs_knm)
            self._influences[step_s] = of_inertia, of_plastic, -of_plastic[:, len(moving) + 1 :]
        return self._influences[step_s]

    def _springs_at_rest(self) -> FloatArray:
        springs = np.zeros((len(self.elastic.gravity_knm), solver.COLUMNS))
        springs[:, : solver.ZERO] = [
            (e.spring_knm, e.spring_hardening, e.sagging.yield_force, e.hogging.yield_force, 1, 1)
            for e in self.elastic.frame.hinges
        ]
        springs[:, solver.ROTATION] = springs[:, solver.MOMENT] = self.elastic.gravity_knm
        return springs

    def shake(self, record: Trace, scale: float, name: str) -> History:
        """If a step does not converge, the whole history is made again with half the step."""
        frame = self.elastic.frame
        columns = [each for storey in frame.storeys for each in storey.columns]
        ends = np.array([[self._sway_of_node[node.id] for node in each] for each in columns])
        free = math.ceil(_FREE_PERIODS * self.period_s / record.dt_s)
        ground_m_s2 = np.pad(np.asarray(record.accel_cm_s2, float) * scale / 100, (0, free))
        for halvings in range(_MOST_HALVINGS + 1):
            parts = math.ceil(record.dt_s / self.longest_step_s - 1e-9) * 2**halvings
            step_s, springs = record.dt_s / parts, self._springs_at_rest()
            if len(springs) * parts * len(ground_m_s2) > _MOST_HINGE_STEPS:
                raise InputError(phrase("{name} needs too many steps. Cut it shorter.", name=name))
            # Memory is taken only as far as each path is written.
            paths = np.empty((len(springs), parts * len(ground_m_s2) + 1, 2))
            of_inertia, of_plastic, relief = self._influence(step_s)
            outcome, steps, lengths, moments_knm, peaks_m, drifts = solver.integrate(
                ground_m_s2,
                parts,
                step_s,
                float(self.damping_per_s),
                self.elastic.is_horizontal[self._moving],
                of_inertia,
                of_plastic,
                relief,
                springs,
                ends,
                np.array([head.y_m - foot.y_m for foot, head in columns], float),
                MOST_DRIFT,
                _MOST_ITERATIONS,
                paths,
            )
            if outcome != solver.NOT_CONVERGED:
                break
        else:
            raise InputError(
                phrase(
                    "Under {name} times {scale:.3g}, the step at {time_s:.3f} s does not converge, "
                    "even when it is {step_s:.2g} s long. Give a shorter step, or more hardening.",
                    name=name,
                    scale=scale,
                    time_s=steps * step_s,
                    step_s=step_s,
                )
            )
        damages, rotations = [], np.abs(moments_knm).max(axis=0) / springs[:, solver.STIFFNESS]
        for at, hinge in enumerate(frame.hinges):
            path = paths[at, : lengths[at]]
            damages.append(_damage(hinge, path, springs[at, solver.MOMENT], moments_knm[:, at]))
            turns = np.abs(path[:, 0] + path[:, 1] / hinge.spring_knm)
            rotations[at] = turns.max(initial=rotations[at])
        firsts = np.cumsum([0, *(len(each.columns) for each in frame.storeys[:-1])])
        return History(
            damages=damages,
            rotations=rotations,
            moments_knm=moments_knm,
            sways_m=peaks_m[list(self._sway_of_node.values())],
            drifts=np.maximum.reduceat(drifts, firsts),
            step_s=step_s,
            was_halved=halvings > 0,
            stopped_at_s=steps * step_s if outcome == solver.OVERTURNED else None,
        )


def _damage(hinge: Hinge, path: FloatArray, last_knm: float, extremes_knm: FloatArray) -> Damage:
    sides = hinge.sagging, hinge.hogging
    if not len(path):
        reach = max(extremes_knm[0] / sides[0].yield_force, -extremes_knm[1] / sides[1].yield_force)
        return Damage(float(reach), energy=0, park_ang=0, roufaiel_meyer=0, cosenza_manfredi=0)
    plastic, moments_knm = np.vstack([path, (path[-1, 0], last_knm)]).T
    curvatures = moments_knm / hinge.ei_knm2 + plastic / hinge.length_m
    found = damage_indices(
        curvatures,
        np.ascontiguousarray(moments_knm),
        hinge.sagging,
        negative=hinge.hogging,
        beta=hinge.beta,
        exponent=hinge.exponent,
    )
    # Each side that has yielded has its own index, and the greater counts.
    by_side = [
        (peak + hinge.beta * found.energy / side.yield_force) / side.ultimate_x
        for side, peak in zip(sides, (curvatures.max(), -curvatures.min()), strict=True)
        if peak > side.yield_x
    ]
    park_ang = float(max(by_side, default=0))
    return replace(found, energy=found.energy * hinge.length_m, park_ang=park_ang)


def weighted_index(damages: list[Damage]) -> float:
    """Return the mean of the Park-Ang indices, weighted by the dissipated energies."""
    energy = sum(each.energy for each in damages)
    return sum(each.energy * each.park_ang for each in damages) / energy if energy > 0 else 0.0
