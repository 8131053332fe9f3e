"""The fit of a user's own form at one period.

Coefficients in which the form is linear are solved for. The others are searched for, by variable
projection (Golub and Pereyra 1973), in turns with the variances. Where both have settled, the
likelihood is at a maximum.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import optimize

from s5hazard.core.arrays import FloatArray, IntArray
from s5hazard.core.errors import InputError
from s5hazard.laws.law import Measure
from s5hazard.regression.covariance import Covariance
from s5hazard.regression.estimators import Estimate, UnconstrainedError
from s5hazard.regression.own_form import OwnForm
from s5hazard.regression.period_fit import MOST_ROUNDS, PeriodFit, Solver
from s5hazard.regression.terms import FitSettings, Predictors

# Values that a hinge in magnitude, distance or Vs30 would show at, and some that none would.
_PROBES = (-2.9, 0.37, 4.3, 5.6, 6.7, 47.0, 610.0)
# One input for each mechanism and each ground class.
_CLASSES = (
    *(("rake_deg", each) for each in (math.nan, -90.0, 0.0, 90.0)),
    *(("vs30", each) for each in (150.0, 270.0, 500.0, 1000.0)),
    ("ground_e", 1.0),
)
_SCANNED = 15
_SETTLED = 1e-4  # in deviance


@dataclass(frozen=True, eq=False)
class _Median:
    form: OwnForm
    inputs: Mapping[str, FloatArray]
    measure: Measure

    def __call__(self, values: Mapping[str, float]) -> FloatArray:
        return self.form.log_median(values, self.inputs, self.measure)

    def linear_parts(
        self, values: Mapping[str, float], linear: list[str]
    ) -> tuple[FloatArray, dict[str, FloatArray]]:
        """Return the median with the linear coefficients at zero, and a column for each."""
        zeros = {**values, **dict.fromkeys(linear, 0.0)}
        offset = self(zeros)
        with np.errstate(invalid="ignore"):
            return offset, {name: self(zeros | {name: 1.0}) - offset for name in linear}


def linear_coefficients(form: OwnForm, inputs: Mapping[str, FloatArray], at: Measure) -> list[str]:
    """Return the free coefficients in which the form is linear, all taken together."""
    median, (held, start) = _Median(form, inputs, at), form.known_at(at)
    free = [name for name in form.names if name not in (*held, *form.held)]
    values = {name: 1.3 + 0.1 * index for index, name in enumerate(form.names)} | start | held
    linear: list[str] = []
    for name in sorted(set(free) - set(form.bounds), key=lambda n: (n in start, free.index(n))):
        offset, columns = median.linear_parts(values, [*linear, name])
        with np.errstate(invalid="ignore"):
            others = offset + sum(0.7 * columns[each] for each in linear)
        probed = (values | dict.fromkeys(linear, 0.7) | {name: each} for each in _PROBES)
        known = np.isfinite([offset, *columns.values()]).all(axis=0)
        is_straight = known.any() and all(
            np.allclose(median(each)[known], others[known] + each[name] * columns[name][known])
            for each in probed
        )
        if is_straight:
            linear.append(name)
    if unstarted := [name for name in free if name not in (*linear, *start)]:
        raise InputError(
            f"{form.files[0].path}: the median is not linear in {' and '.join(unstarted)}. Give "
            "each a first value in [start], or two in [bounds]. If it is an input, check its "
            "spelling. Other columns of the flatfile enter through [indicators]."
        )
    if not linear:
        raise InputError(f"{form.files[0].path}: no coefficient is linear. Leave a constant free.")
    return [name for name in free if name in linear]


def fit_own_form(
    data: Predictors,
    y: FloatArray,
    events: IntArray,
    settings: FitSettings,
    *,
    form: OwnForm,
    linear: list[str],
    measure: Measure,
) -> PeriodFit:
    """Where a GMPE is fitted again, what the data cannot give keeps that GMPE's value."""
    if not events.size:
        raise UnconstrainedError("no record is usable")
    solver, kept = Solver(events, data.stations, settings), list[str]()
    while True:
        median = _Median(replace(form, held=(*form.held, *kept)), data.inputs, measure)
        try:
            found = _fit(median, [name for name in linear if name not in kept], y, solver)
        except UnconstrainedError as reason:
            if not (form.law and reason.coefficient and form.law.covers(measure)):
                raise
            kept.append(reason.coefficient)
        else:
            if not kept:
                return found
            note = f"the data cannot give {', '.join(kept)}, so the GMPE's own values are kept"
            levelled = _levelled(median, found.values, [each for each in kept if each in linear])
            if levelled:
                note += f", though {' and '.join(levelled)} moved with the level of the fit"
            return replace(found, values={**found.values, **levelled}, notes=(*found.notes, note))


def _levelled(median: _Median, values: Mapping[str, float], kept: list[str]) -> dict[str, float]:
    """Return new values for the constants of classes that no record is in.

    The other classes' constants have moved, so an old value would be of another level. Each class
    keeps instead the GMPE's own difference from the records' mean.
    """
    assert median.form.law is not None
    own, found = {**values, **median.form.law.coefficients_at(median.measure)}, {}
    own = {name: own[name] for name in values}
    for name in kept:
        for key, value in () if median.linear_parts(values, [name])[1][name].any() else _CLASSES:
            inputs = {**median.inputs, key: np.full(median.inputs["mw"].shape, value)}
            in_class = replace(median, inputs=inputs)
            column = in_class.linear_parts(values, [name])[1][name]
            if column[0] and np.allclose(column, column[0]):
                rise = in_class(values) - in_class(own) - (median(values) - median(own))
                if abs(shift := rise.mean() / column[0]) > 1e-6:
                    found[name] = values[name] - float(shift)
                break
    return found


def _fit(median: _Median, linear: list[str], y: FloatArray, solver: Solver) -> PeriodFit:
    form, notes = median.form, []
    held, start = form.known_at(median.measure)
    values = {name: each for name, each in start.items() if name not in linear} | held
    if lacking := [name for name in form.names if name not in (*values, *linear)]:
        raise UnconstrainedError(
            f"the GMPE does not reach there, or has no {lacking[0]} to hold or start from"
        )
    if searched := [name for name in values if name not in held]:
        values = _search(median, values, linear, searched, y, solver.with_likelihood())
        if solver.settings.method == "two-stage":
            notes.append(f"the two stages take {' and '.join(searched)} from a one-stage fit")
    estimate, values = _fitted(median, values, linear, y, solver)
    slopes = {}
    for name in searched:
        step = 1e-5 * max(abs(values[name]), 1e-3)
        if any(abs(values[name] - end) < 100 * step for end in form.bounds.get(name, ())):
            notes.append(f"{name} is at one of its bounds, and has no standard error")
        else:
            slopes[name] = (median(values | {name: values[name] + step}) - median(values)) / step
    spread, names = estimate, linear
    if slopes:  # whose uncertainty widens that of the others
        offset, columns = median.linear_parts(values, linear)
        spread, names = solver.solve(columns | slopes, y - offset)
    errors = dict(zip(names, np.sqrt(np.diag(spread.covariance)).tolist(), strict=True))
    for name in slopes:
        if errors[name] > 2 * abs(values[name]):
            notes.append(f"{name} is barely constrained, and would be better held at a value")
    return PeriodFit(
        values=values,
        errors=errors,
        freedom=dict(zip(names, spread.freedom.tolist(), strict=True)),
        estimate=estimate,
        residuals=y - median(values),
        events=solver.events,
        notes=tuple(notes),
    )


def _fitted(
    median: _Median, values: dict[str, float], linear: list[str], y: FloatArray, solver: Solver
) -> tuple[Estimate, dict[str, float]]:
    offset, columns = median.linear_parts(values, linear)
    if not (is_finite := np.isfinite([offset, *columns.values()]).all(axis=0)).all():
        row = int(np.argmin(is_finite))
        read = sorted(median.form.equation.inputs)
        case = ", ".join(f"{name} = {median.inputs[name][row]:.4g}" for name in read)
        raise UnconstrainedError(
            f"the form has no value at {case}: change it or its start, or leave such records out"
        )
    estimate, names = solver.solve(columns, y - offset)
    return estimate, values | dict(zip(names, estimate.coefficients.tolist(), strict=True))


def _search(
    median: _Median,
    values: dict[str, float],
    linear: list[str],
    searched: list[str],
    y: FloatArray,
    solver: Solver,
) -> dict[str, float]:
    def at(point: FloatArray) -> dict[str, float]:
        return values | dict(zip(searched, point.tolist(), strict=True))

    def misfits(covariance: Covariance, point: FloatArray) -> FloatArray:
        offset, columns = median.linear_parts(at(point), linear)
        both = np.column_stack([*columns.values(), y - offset])
        if not np.isfinite(both).all():
            return np.full(len(covariance.whitened(y[:, None])), math.inf)
        white = covariance.whitened(both)
        return np.asarray(
            white[:, -1]
            - white[:, :-1] @ np.linalg.lstsq(white[:, :-1], white[:, -1], rcond=None)[0]
        )

    ends = np.array([median.form.bounds.get(name, (-math.inf, math.inf)) for name in searched])
    point, deviance = np.array([values[name] for name in searched]), math.inf
    for turn in range(MOST_ROUNDS):
        estimate, _ = _fitted(median, at(point), linear, y, solver)
        if abs(deviance - estimate.deviance) < _SETTLED:
            return at(point)
        deviance, misfit = estimate.deviance, partial(misfits, solver.covariance(estimate))
        # A hinge has a local best between any two magnitudes, so its whole range is tried first.
        for index in np.flatnonzero(np.isfinite(ends[:, 0])) if turn == 0 else ():
            trials = np.tile(point, (_SCANNED + 1, 1))
            trials[1:, index] = np.linspace(ends[index, 0], ends[index, 1], _SCANNED + 2)[1:-1]
            point = min(trials, key=lambda each: float(np.sum(misfit(each) ** 2)))
        point = optimize.least_squares(misfit, point, bounds=ends.T, x_scale="jac", ftol=1e-10).x
    raise UnconstrainedError(
        f"the search for {' and '.join(searched)} does not settle: give bounds, or hold one"
    )
