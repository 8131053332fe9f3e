"""The user's copies of ESM's flatfile and of its records, each fetched once."""

import contextlib
import datetime
import logging
import math
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from s5hazard.core.errors import InputError
from s5hazard.core.files import atomic_file, file_name
from s5hazard.core.phrases import phrase
from s5hazard.datasets.copies import home_folder
from s5hazard.datasets.download import DownloadError
from s5hazard.records.metadata import Metadata
from s5hazard.records.services.esm import Esm, RefusedError
from s5hazard.records.services.service import Query, ServiceError
from s5hazard.regression.observations import Observations, is_missing
from s5hazard.regression.reading import read_observations
from s5hazard.selection.criteria import Criteria
from s5hazard.selection.flatfile_screening import Listed

# Unless a window asks for more. Weaker or farther records need factors that no one would accept.
LEAST_MAGNITUDE, FARTHEST_KM = 5.0, 200.0
_NO_LIMIT_KM = 999
_MOST_FAILURES_IN_A_ROW = 2


@dataclass
class EsmCopies:
    address: str
    folder: Path = field(default_factory=lambda: home_folder() / "esm")
    failures: list[str] = field(default_factory=list)
    _failures_in_a_row: int = 0
    _is_announced: bool = False

    def _service(self, known: Metadata | None = None) -> Esm:
        if not self._is_announced:
            self._is_announced = True
            logging.getLogger("s5hazard").info(
                phrase("Connecting to {address}.", address=self.address)
            )
        known = known or Metadata()
        query = Query(networks=known.network or "*", stations=known.station or "*")
        return Esm(query, self.address, processed=True)

    def flatfile(self, criteria: Criteria) -> Path:
        least, farthest_km = LEAST_MAGNITUDE, FARTHEST_KM
        if criteria.magnitude and (low := criteria.magnitude[0] or criteria.magnitude[1] - 1) > 0:
            least = min(math.floor(2 * low) / 2, least)
        if criteria.rhypo_km and criteria.rhypo_km[1] < _NO_LIMIT_KM:
            farthest_km = max(100 * math.ceil(criteria.rhypo_km[1] / 100), farthest_km)
        path = self.folder / f"flatfile_m{least:g}_{farthest_km:g}km.csv"
        if path.is_file():
            return path
        try:
            content = self._service().flatfile(least, farthest_km)
            with atomic_file(path) as scratch:
                scratch.write_bytes(content)
                read_observations(scratch)  # a reply that cannot be read is not kept
        except (ServiceError, InputError) as error:
            raise DownloadError(
                phrase(
                    "{address}: its flatfile could not be had ({cause}). Try again later, or "
                    "download it there and give the file.",
                    address=self.address,
                    cause=str(error).partition("\n")[0][:300],
                )
            ) from None
        return path

    def record(self, known: Metadata) -> Path | None:
        """Return the record's zip, or None if ESM lacks it, withholds it or does not answer."""
        event = known.event_id or ""
        path = self.folder / file_name(event) / f"{file_name(known.station_id or '')}.zip"
        if path.is_file():
            return path
        if self._failures_in_a_row >= _MOST_FAILURES_IN_A_ROW:
            return None
        try:
            content = next(self._service(known).parts(event)).fetch()
        except RefusedError:
            return None
        except ServiceError as error:
            self.failures.append(str(error))
            self._failures_in_a_row += 1
            return None
        self._failures_in_a_row = 0
        if content is None:
            return None
        with atomic_file(path) as scratch:
            scratch.write_bytes(content)
        return path


def read_listed(path: Path, *, vertical: bool) -> Listed:
    found = read_observations(path, component="vertical" if vertical else "geomean")
    if found.provenance.settings["layout"] != "ESM":
        raise InputError(
            phrase(
                "{path}: it is not a flatfile of ESM, so its records cannot be fetched.", path=path
            )
        )
    found = found.keeping(found.stations != "", "name no station")
    times, reaches_s = _times(found), _reaches_s(found, ["w_hp"] if vertical else ["u_hp", "v_hp"])
    metadata = []
    for row, (event, station) in enumerate(zip(found.events, found.stations, strict=True)):
        inputs = {
            name: _known(found.inputs[name][row])
            for name in ("mw", "repi_km", "rhypo_km", "rake_deg")
        }
        network, _, code = str(station).rpartition(".")
        known = Metadata(
            event_id=str(event),
            event_time=times[row],
            network=network or None,
            station=code,
            magnitude=inputs["mw"],
            repi_km=inputs["repi_km"],
            rhypo_km=inputs["rhypo_km"],
            rake_deg=inputs["rake_deg"],
            ground=str(found.grounds[row]) or None,
            longest_usable_s=_known(reaches_s[row]),
        )
        metadata.append(replace(known, mechanism=known.completed().mechanism))
    return Listed(metadata, np.array(found.measures, float), found.log_values)


def _known(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _reaches_s(found: Observations, corners: list[str]) -> list[float]:
    """The flatfile's last ordinate may be well short of a record's longest usable period."""
    if not all(each in found.table for each in corners):
        return [math.nan] * len(found)
    corners_hz = np.max([found.table.numbers(each, missing=is_missing) for each in corners], axis=0)
    return [1 / each if each > 0 else math.nan for each in corners_hz[found.rows].tolist()]


def _times(found: Observations) -> list[datetime.datetime | None]:
    cells = found.table.text("event_time") if "event_time" in found.table else []
    times: list[datetime.datetime | None] = [None] * len(found)
    for index, row in enumerate(found.rows.tolist() if cells else ()):
        with contextlib.suppress(ValueError):
            times[index] = datetime.datetime.fromisoformat(cells[row])
    return times
