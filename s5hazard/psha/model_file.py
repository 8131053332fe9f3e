"""A hazard model's keys in TOML: a file of their own, or part of a job."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, Refusals, naming
from s5hazard.core.settings import Document, Section, read_settings
from s5hazard.core.shipped import is_shipped
from s5hazard.core.text import read_text
from s5hazard.datasets.registry import DATASETS
from s5hazard.psha import model_loading as defaults
from s5hazard.psha.model import HazardModel, Steps
from s5hazard.psha.model_loading import LawChoice, ZonesChoice, load_model

_JOB_KEY = re.compile(r"(?im)^[ \t]*(sites|places|return_periods_y|periods_s)[ \t]*=")

_Weighted = Annotated[
    dict[str, float], BeforeValidator(lambda v: {v: 1} if isinstance(v, str) else v)
]


class _Steps(Section):
    ring_km: float = Steps.ring_km
    magnitude: float = Steps.magnitude
    level_log10: float = Steps.level_log10
    rupture_km: float = Steps.rupture_km


class _Band(Section):
    period_s: float
    law: _Weighted


class _Shift(Section):
    shift: float
    weight: float


class _Region(Section):
    law: _Weighted | None = None
    reach_km: float | None = None


class ModelKeys(Document):
    law: _Weighted = Field(default_factory=lambda: {defaults.DEFAULT_LAW: 1.0})
    zones: _Weighted = Field(default_factory=lambda: {defaults.DEFAULT_ZONES: 1.0})
    branches: dict[str, float] | None = None
    reach_km: float = defaults.DEFAULT_REACH_KM
    coverage_km: float = defaults.DEFAULT_COVERAGE_KM
    steps: _Steps = _Steps()
    mmax_shifts: list[_Shift] | None = None
    law_up_to: list[_Band] = Field(default_factory=list)
    regions: dict[str, _Region] = Field(default_factory=dict)
    truncation_sigmas: float | None = None
    events: Literal["point", "disc"] = "point"
    use_mechanisms: bool = True

    def model(self, base: Path, law: LawChoice | None, zones: ZonesChoice | None) -> HazardModel:
        """A `law` given here holds at every period, and in every region."""
        bands: dict[float, LawChoice] = {each.period_s: each.law for each in self.law_up_to}
        shifts = {each.shift: each.weight for each in self.mmax_shifts or ()}
        if len(bands) < len(self.law_up_to) or len(shifts) < len(self.mmax_shifts or ()):
            raise InputError(
                "a period of law_up_to, or a shift of mmax_shifts, is given twice. Keep one."
            )
        return load_model(
            law=self.law if law is None else _from_here(law, "gmpe"),
            zones=self.zones if zones is None else _from_here(zones, "zones"),
            branches=self.branches,
            mmax_shifts=None if self.mmax_shifts is None else shifts,
            law_up_to_s=bands if law is None else None,
            law_by_region={k: v.law for k, v in self.regions.items() if v.law and law is None},
            reach_km_by_region={
                k: self.reach_km if v.reach_km is None else v.reach_km
                for k, v in self.regions.items()
            },
            truncation_sigmas=self.truncation_sigmas,
            events=self.events,
            use_mechanisms=self.use_mechanisms,
            reach_km=self.reach_km,
            coverage_km=self.coverage_km,
            steps=Steps(**self.steps.model_dump()),
            relative_to=base,
        )


def read_model(
    path: str | Path,
    *,
    law: LawChoice | None = None,
    zones: ZonesChoice | None = None,
    truncation_sigmas: float | None = None,
) -> HazardModel:
    """Read a PSHA model, with its logic tree, from a TOML file or OpenQuake's job.ini.

    Parameters
    ----------
    path
        The file, which states only what differs from the S5 model. Its paths start from its own
        folder. Of a job.ini, the sources, GMPEs, reach and truncation are read, and not its sites.
    law
        A GMPE, as for `load_model`, that replaces the file's at every period and in every region.
    zones
        A source model, as for `load_model`, that replaces the file's.
    truncation_sigmas
        The number of standard deviations at which to truncate the scatter, in place of the file's.

    Returns
    -------
    HazardModel

    Raises
    ------
    InputError
        If a key is unknown or out of range, or the file is a whole job, with sites or periods.

    Examples
    --------
    >>> from pathlib import Path
    >>> import s5hazard
    >>> _ = Path("tree.toml").write_text("law = { s5 = 0.7, faccioli_2010 = 0.3 }")
    >>> s5hazard.read_model("tree.toml", truncation_sigmas=3)
    HazardModel: zones zs9, law 0.7 s5 + 0.3 faccioli_2010, cut at 3 sigma
    ...
    """
    path = Path(path)
    model = (_from_job_ini if is_openquake_job(path) else _from_toml)(path, law, zones)
    if truncation_sigmas is None:
        return model
    return replace(model, truncation_sigmas=truncation_sigmas)


def is_openquake_job(path: Path) -> bool:
    return path.suffix.lower() == ".ini"


def _from_job_ini(path: Path, law: LawChoice | None, zones: ZonesChoice | None) -> HazardModel:
    from s5hazard.psha.openquake.job_model import job_model
    from s5hazard.psha.openquake.keys import JobKeys

    refusals = Refusals()
    model = job_model(JobKeys.read(path), refusals, law, zones)
    refusals.raise_any()
    assert model is not None
    left_out = (
        f"Of {path.name}, the sites and their ground are not used, and nor are the GMPEs' own site "
        "terms unless you ask for them. So on soil the results differ from the job's."
    )
    return replace(model, notes=(*model.notes, left_out))


def _from_toml(path: Path, law: LawChoice | None, zones: ZonesChoice | None) -> HazardModel:
    if of_a_job := _JOB_KEY.search(read_text(path)):
        raise InputError(
            f"{path}: it has {of_a_job[1]}, so it is a job for "
            f"{spelt('run_hazard_job()', '`hazard`')}. For {spelt('read_model()', '--model')}, "
            "copy just its logic tree to a file."
        )
    keys = read_settings(path, ModelKeys)
    with naming(path):
        return keys.model(path.parent, law, zones)


def _from_here(choice: Any, folder: str) -> Any:
    """Start a path that is given beside a job from the working folder, not from the job's."""
    if isinstance(choice, Mapping):
        return {_from_here(each, folder): weight for each, weight in choice.items()}
    is_dataset = str(choice).strip().lower() in DATASETS and not Path(choice).exists()
    if isinstance(choice, str | Path) and not (is_shipped(choice, folder) or is_dataset):
        return Path(choice).expanduser().absolute()
    return choice
