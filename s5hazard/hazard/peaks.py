"""Hazard in peak ground acceleration and velocity."""

from collections.abc import Iterable

import numpy as np

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.arrays import FloatArray
from s5hazard.core.errors import InputError
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.tables.frames import TableSource, takes_frames
from s5hazard.hazard.site_terms import check_own_site_terms
from s5hazard.places.sites import Sites, as_sites
from s5hazard.psha.blocks import Execution
from s5hazard.psha.curve_runs import Curves, run_curves
from s5hazard.psha.engine import Engine
from s5hazard.psha.model import HazardModel
from s5hazard.psha.model_loading import load_model
from s5hazard.psha.periods import RETURN_PERIODS_Y, checked_return_periods_y
from s5hazard.psha.site_conditions import SiteConditions


@checks_kinds
@takes_frames("sites")
def uniform_hazard_pga(
    sites: "Sites | TableSource",
    *,
    model: HazardModel | None = None,
    return_periods_y: Iterable[float] = RETURN_PERIODS_Y,
    execution: Execution | None = None,
    progress: Progress = no_progress,
) -> FloatArray:
    """Compute the peak ground acceleration (PGA) that sites exceed once in each return period.

    The S5 site factor is for spectra, so a site on soil always takes the GMPE's own site terms.

    Parameters
    ----------
    sites
        `Sites`, or a table of sites for `read_sites`: a file, a DataFrame or a GeoDataFrame.
    model
        A `HazardModel`. The default is the S5 model, `load_model()`.
    return_periods_y
        Return periods, from 10 to 10,000 years.
    execution
        An `Execution`, to work on a cluster or to resume a long run.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    numpy.ndarray
        PGA in g, as [site, return period], with the return periods in ascending order. It is NaN
        outside the model.

    Raises
    ------
    InputError
        If a return period is out of range, or a GMPE has no PGA, or no terms for a site's soil.

    Examples
    --------
    >>> import s5hazard
    >>> site = s5hazard.Sites.at(13.40, 42.35)
    >>> print(s5hazard.uniform_hazard_pga(site, return_periods_y=[475, 2475]).round(2))
    [[0.26 0.57]]
    """
    years = checked_return_periods_y(return_periods_y)
    found, _ = peak_curves(
        as_sites(sites), model or load_model(), "pga", years, None, execution, progress
    )
    return found.levels_at[..., 0]


@checks_kinds
@takes_frames("sites")
def pga_curves(
    sites: "Sites | TableSource",
    levels_g: Iterable[float],
    *,
    model: HazardModel | None = None,
    execution: Execution | None = None,
    progress: Progress = no_progress,
) -> FloatArray:
    """Compute hazard curves of peak ground acceleration (PGA) at sites.

    The S5 site factor is for spectra, so a site on soil always takes the GMPE's own site terms.

    Parameters
    ----------
    sites
        `Sites`, or a table of sites for `read_sites`: a file, a DataFrame or a GeoDataFrame.
    levels_g
        Levels of PGA in g, positive, ascending and up to 20.
    model
        A `HazardModel`. The default is the S5 model, `load_model()`.
    execution
        An `Execution`, to work on a cluster or to resume a long run.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    numpy.ndarray
        Mean annual rates of exceedance, as [site, level]. They are NaN outside the model.

    Raises
    ------
    InputError
        If the levels are out of order, or a GMPE has no PGA, or no terms for a site's soil.

    Examples
    --------
    >>> import s5hazard
    >>> rates = s5hazard.pga_curves(s5hazard.Sites.at(13.40, 42.35), [0.05, 0.2])
    >>> print(rates.round(4))
    [[0.0371 0.0036]]
    """
    sites, model = as_sites(sites), model or load_model()
    levels = checked_levels_g(model, levels_g)
    found, _ = peak_curves(sites, model, "pga", np.empty(0), levels, execution, progress)
    return found.annual_rates[:, 0].astype(float)


def peak_curves(
    sites: Sites,
    model: HazardModel,
    measure: str,
    years: FloatArray,
    levels: FloatArray | None,
    execution: Execution | None,
    progress: Progress,
) -> tuple[Curves, FloatArray]:
    """Return the curves and their levels. Return periods need the engine's own levels."""
    model.require([measure])
    check_own_site_terms(model, sites)
    conditions = SiteConditions.of(sites, own_ground=True)
    engine = Engine(model, [measure], levels, conditions.extremes().rows())
    found = run_curves(
        engine,
        sites.lon,
        sites.lat,
        conditions,
        years=years,
        kept=[measure],
        execution=execution,
        progress=progress,
    )
    return found, engine.levels


def checked_levels_g(model: HazardModel, levels_g: Iterable[float]) -> FloatArray:
    levels = np.array(list(levels_g), float)
    if not (levels.size and np.all(np.diff(levels, prepend=0) > 0) and levels[-1] <= 20):
        raise InputError("The PGA levels must be positive and ascending. Give them in g, up to 20.")
    model.require(["pga"])
    return levels
