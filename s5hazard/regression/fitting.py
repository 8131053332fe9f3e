"""Fitting a GMPE at every period."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError
from s5hazard.core.notes import caution
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.laws.law import Measure
from s5hazard.laws.notes import ABSOLUTE_CAUTION
from s5hazard.regression.crossed import shared_fraction
from s5hazard.regression.estimators import UnconstrainedError, one_blas_thread
from s5hazard.regression.fit import Fit
from s5hazard.regression.observations import Observations
from s5hazard.regression.ordinates import ABSOLUTE_FROM_S
from s5hazard.regression.own_form import read_form
from s5hazard.regression.own_form_fit import fit_own_form, linear_coefficients
from s5hazard.regression.period_fit import PeriodFit, fit_period
from s5hazard.regression.samples import Samples, with_predictors
from s5hazard.regression.significance import reported_measures
from s5hazard.regression.terms import FitSettings, Predictors, coefficient_names, setting

_FEW_RECORDS = 5
_NOTABLE_OFFSET = 0.04
_NOTABLE_WIDENING = 1.25  # of a standard error
_GROSS_RESIDUAL = 2  # a hundredfold, or some six sigmas
_LARGEST_USUAL_SIGMA = 0.6
_ABSENT = {
    **{f"a{name}": f"no record is on ground {name}" for name in "BCD"},
    **{"aN": "no event is normal", "aR": "no event is reverse", "aS": "no event is strike-slip"},
}


@checks_kinds
def fit_law(
    observations: Observations,
    settings: FitSettings | None = None,
    *,
    periods_s: Sequence[Measure] | None = None,
    progress: Progress = no_progress,
) -> Fit:
    """Fit a ground-motion model (GMPE) to a flatfile by mixed-effects regression.

    By default it fits log10 SD[cm] = a1 + a2 Mw + a3 log10 Rhypo + (aB | aC | aD) in two stages.
    Each period is fitted on the records that are usable there. A period that the data cannot
    constrain is left out with a note.

    Parameters
    ----------
    observations
        The records, from `read_observations`.
    settings
        The functional form and the method. By default, `FitSettings()`.
    periods_s
        Some of the observations' periods, in s, and "pga" if wanted. By default, all.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Fit
        The coefficients with their uncertainty, and tau, phi and sigma.

    Raises
    ------
    InputError
        If the data cannot constrain a period named in `periods_s`, or any period at all. The
        message names the term and the remedy.

    References
    ----------
    Joyner and Boore (1993), for the two-stage and one-stage methods. Abrahamson and Youngs (1992),
    for the random-effects likelihood. Stafford (2014), for crossed terms.

    Examples
    --------
    Invent records with a2 = 1 and a3 = -1, and recover those values.

    >>> import numpy as np, pandas as pd, s5hazard
    >>> random, event = np.random.default_rng(1), np.repeat(np.arange(30), 20)
    >>> table = pd.DataFrame({"event_id": event, "mw": 5 + event / 15, "vs30": 800})
    >>> table["rhypo_km"] = random.uniform(10, 150, 600)
    >>> scatter = random.normal(0, 0.1, 30)[event] + random.normal(0, 0.2, 600)
    >>> table["sd_cm_T10"] = 10 ** (table.mw - 4.5 + scatter) / table.rhypo_km
    >>> settings = s5hazard.FitSettings(site="none")
    >>> fit = s5hazard.fit_law(s5hazard.read_observations(table), settings)
    >>> fit.to_dataframe()[["period_s", "a2", "a3", "tau_log10", "phi_log10"]].round(1)
       period_s   a2   a3  tau_log10  phi_log10
    0      10.0  1.0 -1.0        0.1        0.2
    """
    settings = settings or FitSettings()
    form = read_form(settings.form, settings.hold, settings.fixed) if settings.form else None
    data = with_predictors(observations, settings, form)
    samples, columns = Samples(data, settings, form), data.columns_for(periods_s)
    linear = linear_coefficients(form, samples.inputs, data.measures[columns[0]]) if form else []
    periods: dict[Measure, PeriodFit] = {}
    failures: dict[str, list[Measure]] = defaultdict(list)
    remarks: dict[str, list[Measure]] = defaultdict(list)
    gross_rows: set[int] = set()
    with one_blas_thread():
        for done, column in enumerate(columns, 1):
            measure, sample = data.measures[column], samples.at(column)
            try:
                periods[measure] = (
                    fit_own_form(*sample, settings, form=form, linear=linear, measure=measure)
                    if form
                    else fit_period(*sample, settings)
                )
            except UnconstrainedError as reason:
                failures[str(reason)].append(measure)
            else:
                for remark in (
                    *_cautions(sample[0], periods[measure], settings),
                    *periods[measure].notes,
                ):
                    remarks[remark].append(measure)
                is_gross = np.abs(periods[measure].residuals) > _GROSS_RESIDUAL
                gross_rows.update(data.rows[data.usable(measure)][is_gross].tolist())
            progress("Fitting", done, len(columns))
    if failures and (periods_s or not periods):
        reason_text, measures = next(iter(failures.items()))
        left_out = "".join(f" {each}" for each in data.notes if each.startswith("Left out"))
        raise InputError(f"{data.table.path}: at {_listed(measures)}, {reason_text}.{left_out}")
    is_short = all(isinstance(each, str) or each < ABSOLUTE_FROM_S for each in periods)
    notes = [
        *(each for each in data.notes if not (is_short and each == ABSOLUTE_CAUTION)),
        *(f"Not fitted at {_listed(measures)}: {reason}." for reason, measures in failures.items()),
        *(
            f"At {_listed(measures, len(periods))}, {remark}."
            for remark, measures in remarks.items()
        ),
    ]
    if gross_rows:
        notes.append(
            f"{len(gross_rows)} records are over {10**_GROSS_RESIDUAL} times off the GMPE, and are "
            "in the fit. Check them for a wrong unit or a code for missing values: the first is "
            f"at {data.table.where(min(gross_rows))}."
        )
    if form and form.law and form.law.distance_floor_km > settings.distance_floor_km:
        floor_km = form.law.distance_floor_km
        option = spelt(f"distance_floor_km={floor_km:g}", f"--distance-floor {floor_km:g}")
        text = (
            f"The GMPE {form.law.name} raises distances to {floor_km:g} km, and this fit does not, "
            f"so it gives more motion nearer than that. To keep that, give {option}."
        )
        notes.append(caution("method", text))
    if settings.method == "ols":
        notes.append(
            "Least squares takes an event's records as independent, so its standard errors are too "
            "small."
        )
    if settings.method != "crossed":
        notes += _repeated_station_notes(data, periods)
    return Fit(
        settings=settings,
        form=form,
        observations=data,
        periods=periods,
        notes=tuple(notes),
        provenance=data.provenance.extended(*(form.files if form else ()), **asdict(settings)),
    )


def _listed(measures: Sequence[Measure], out_of: int = 0) -> str:
    if len(measures) == out_of > 1:
        return "every period"
    if len(measures) > 6:
        return f"{len(measures)} periods from {measures[0]} to {measures[-1]} s"
    return ", ".join(each if isinstance(each, str) else f"{each:g} s" for each in measures)


def _repeated_station_notes(data: Observations, periods: Mapping[Measure, PeriodFit]) -> list[str]:
    """Say how far stations that repeat widen the site terms' errors, by Kish's design effect."""
    stations, widening = np.unique(data.stations, return_inverse=True)[1], 1.0
    for measure in reported_measures(list(periods)):
        fit, usable = periods[measure], data.usable(measure)
        is_named = data.stations[usable] != ""
        if is_named.any():
            own = stations[usable][is_named]
            within = (fit.residuals - fit.event_terms.by_record)[is_named]
            share = min(max(shared_fraction(within, own), 0), 1)
            widening = max(widening, (1 + share * (np.bincount(own)[own].mean() - 1)) ** 0.5)
    if widening < _NOTABLE_WIDENING:
        return []
    return [
        "Stations repeat, and this method takes their records as independent. The standard errors "
        f"of site terms may be up to {widening:.1f} times too small: use "
        f"{setting('method', 'crossed')}."
    ]


def _cautions(data: Predictors, fit: PeriodFit, settings: FitSettings) -> list[str]:
    remarks = []
    for name in () if settings.form else coefficient_names(settings):
        if name in _ABSENT and name not in fit.values:
            remarks.append(f"{_ABSENT[name]}, so {name} is empty, and the GMPE refuses such cases")
    if not settings.form and settings.site in ("class", "vs30-free"):
        for ground, is_on in data.on_ground.items():
            if is_on.sum() < _FEW_RECORDS:
                remarks.append(f"fewer than {_FEW_RECORDS} records are on ground {ground}")
    if fit.sigma > _LARGEST_USUAL_SIGMA:
        remarks.append(
            f"sigma is over {_LARGEST_USUAL_SIGMA:g}, about twice the usual: check the data"
        )
    if "anelastic" in settings.terms and fit.values["aQ"] > 0:
        remarks.append("aQ is positive, so far beyond its data the motion grows with distance")
    if settings.method == "two-stage" and abs(fit.event_terms.values.mean()) > _NOTABLE_OFFSET:
        remarks.append(
            f"the event terms average over {_NOTABLE_OFFSET:g} from zero, as the two stages allow "
            f"when events are few: compare with {setting('method', 'one-stage')}"
        )
    return remarks
