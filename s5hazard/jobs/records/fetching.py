"""Accelerograms from a web service, into a folder that can be processed."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time
from pathlib import Path

from s5hazard.core.arguments import checks_kinds
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError, first_few, require_within
from s5hazard.core.files import atomic_file, file_name
from s5hazard.core.parallel import Progress, no_progress
from s5hazard.core.tables.reading import read_table
from s5hazard.jobs.output import Run
from s5hazard.places.grid import bounds_of
from s5hazard.records.reading import LICENCE_COLUMNS
from s5hazard.records.services import esm, fdsn
from s5hazard.records.services.service import Part, Query, Service, ServiceError
from s5hazard.render.cells import write_csv

_ACCELEROMETERS, _REACH_KM = "HN?,HG?,HL?", 150.0
_MOST_EVENTS, _MOST_FAILURES_IN_A_ROW = 500, 5


@checks_kinds
def fetch_records(
    out: str | Path,
    *,
    provider: str = "esm",
    events: str | Sequence[str] = (),
    start: str | date | None = None,
    end: str | date | None = None,
    region: str | Sequence[float] | None = None,
    min_magnitude: float | None = None,
    max_magnitude: float | None = None,
    networks: str = "*",
    stations: str = "*",
    processed: bool = False,
    server: str | None = None,
    event_provider: str | None = None,
    channels: str | None = None,
    reach_km: float | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Download accelerograms, with their stations and events, for `process_records`.

    Files that are already in the folder are not fetched again. For restricted data, put a token in
    the environment variable S5HAZARD_ESM_TOKEN or S5HAZARD_EIDA_TOKEN.

    Parameters
    ----------
    out
        The folder. It gets a folder for each event, and licences.csv.
    provider
        "esm", or a provider of FDSN's services: a name that ObsPy knows, or an address.
    events
        The provider's own ids of the earthquakes. Without them, give `start` and `min_magnitude`.
    start, end
        The first and last days of a search, or times, in UTC.
    region
        Italian regions with commas between, or a box (west, south, east, north) in degrees. The
        search takes the box round them. The default is the whole catalogue.
    min_magnitude, max_magnitude
        The limits of a search, in the magnitude that the provider prefers.
    networks, stations
        Codes with commas between, in which * and ? are wildcards.
    processed
        For ESM, whether to fetch its records that were processed by hand, and not the raw ones.
    server
        Another address for ESM's services, such as a mirror's.
    event_provider
        For FDSN, the provider of the events, if `provider` has none.
    channels
        For FDSN, the channels' codes. The default is the accelerometers, "HN?,HG?,HL?".
    reach_km
        For FDSN, the greatest distance of a station from the epicentre, 150 km by default.
    progress
        A function that is called with a stage's name, the work done and the total.

    Returns
    -------
    Run
        The files of this query that the folder holds. The notes name what had no data.

    Raises
    ------
    InputError
        If the query is incomplete or finds nothing, or ESM refuses it.
    OSError
        If some requests still fail after three more tries. What was fetched stays.
    """
    query = Query(
        events=(events,) if isinstance(events, str) else tuple(events),
        start=_instant(start, time.min),
        end=_instant(end, time.max),
        box=None if region is None else bounds_of(region),
        min_magnitude=min_magnitude,
        max_magnitude=max_magnitude,
        networks=networks.upper().replace(" ", ""),
        stations=stations.upper().replace(" ", ""),
    )
    _check(query)
    service: Service
    if provider.lower() == "esm":
        _refuse(provider, event_provider=event_provider, channels=channels, reach_km=reach_km)
        service = esm.Esm(query, server or esm.default_address(), processed=processed)
    else:
        _refuse(provider, processed=processed or None, server=server)
        require_within(
            "The reach", reach_km := _REACH_KM if reach_km is None else reach_km, 1, 2500
        )
        own_channels = (channels or _ACCELEROMETERS).upper()
        service = fdsn.Fdsn(
            query, provider, event_provider or provider, channels=own_channels, reach_km=reach_km
        )
    logging.getLogger("s5hazard").info("Connecting to %s.", " and ".join(service.addresses))
    try:
        ids = service.event_ids()
    except ServiceError as error:
        raise OSError(f"{service.addresses[0]}: {error}. Try again later.") from None
    if not 0 < len(ids) <= _MOST_EVENTS:
        raise InputError(
            f"{service.addresses[0]} has {len(ids)} such earthquakes, and a run takes from 1 to "
            f"{_MOST_EVENTS}. Change the search."
        )
    folder = _Folder(Path(out), service)
    try:
        for done, event_id in enumerate(ids):
            progress("Earthquakes", done, len(ids))
            folder.fetch(event_id)
        progress("Earthquakes", len(ids), len(ids))
    finally:
        folder.write_licences()
    return folder.outcome()


@dataclass
class _Folder:
    path: Path
    service: Service
    files: list[Path] = field(default_factory=list)
    kept: int = 0
    empty: list[str] = field(default_factory=list)
    restricted: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    failures_in_a_row: int = 0

    def fetch(self, event_id: str) -> None:
        try:
            for part in self.service.parts(event_id):
                self._fetch_part(event_id, part)
        except ServiceError as error:
            self._fail(f"{event_id}: {error}")

    def _fetch_part(self, event_id: str, part: Part) -> None:
        target, name = self.path / file_name(event_id) / part.name, f"{event_id}/{part.name}"
        if target.is_file():
            self.files.append(target)
            self.kept += 1
            return
        try:
            content = part.fetch()
            if content is not None:
                self.service.licences(content)  # a file that cannot be read is not kept
        except fdsn.RestrictedError:
            self.restricted.append(name)
            return
        except ServiceError as error:
            self._fail(f"{name}: {error}")
            return
        self.failures_in_a_row = 0
        if content is None:
            self.empty.append(name)
            return
        with atomic_file(target) as scratch:
            scratch.write_bytes(content)
        self.files.append(target)

    def _fail(self, reason: str) -> None:
        self.failures.append(reason)
        self.failures_in_a_row += 1
        if self.failures_in_a_row >= _MOST_FAILURES_IN_A_ROW:
            raise self._failure()

    def _failure(self) -> OSError:
        return OSError(
            f"{len(self.failures)} requests failed: {first_few(self.failures, 3)}. The "
            f"{len(self.files)} files that came are kept: run it again for the rest."
        )

    def write_licences(self) -> None:
        """Those of earlier queries into the same folder stay."""
        target, names = self.path / "licences.csv", [self._name(each) for each in self.files]
        if not names:
            return
        rows: list[tuple[str, ...]] = [
            (name, *terms)
            for name, path in zip(names, self.files, strict=True)
            for terms in self.service.licences(path.read_bytes())
        ]
        if target.is_file():
            table = read_table(target, LICENCE_COLUMNS, may_be_empty=True)
            earlier = ([table.cell(at, e) for e in LICENCE_COLUMNS] for at in range(len(table)))
            rows += [tuple(row) for row in earlier if row[0] not in names]
        with atomic_file(target) as scratch:
            write_csv(scratch, LICENCE_COLUMNS, sorted(rows))

    def _name(self, path: Path) -> str:
        return path.relative_to(self.path).as_posix()

    def outcome(self) -> Run:
        if self.failures:
            raise self._failure()
        notes = [
            f"{what} {len(names)} files: {first_few(names)}."
            for what, names in (
                ("The provider has no data for", self.empty),
                (f"Without a valid token in {fdsn.TOKEN}, access is refused to", self.restricted),
            )
            if names
        ]
        if not any(each.suffix in (".zip", ".mseed") for each in self.files):
            raise InputError(" ".join(["No record was found.", *notes, "Check the ids and codes."]))
        if self.kept:
            notes.append(f"{self.kept} files were there already, and were not fetched again.")
        notes.append("Each record's terms and citation are in licences.csv.")
        return Run((*self.files, self.path / "licences.csv"), tuple(notes))


def _instant(given: str | date | None, time_of_day: time) -> datetime | None:
    if isinstance(given, str):
        try:
            given = (datetime if len(given) > 10 else date).fromisoformat(given.replace("/", "-"))
        except ValueError:
            raise InputError(
                f"{given!r} is no date with the year first. Write 2016-10-30."
            ) from None
    if isinstance(given, datetime):
        return given.astimezone(UTC) if given.tzinfo else given.replace(tzinfo=UTC)
    return None if given is None else datetime.combine(given, time_of_day, UTC)


def _check(query: Query) -> None:
    is_search = query.start is not None and query.min_magnitude is not None
    if query.search() if query.events else not is_search:
        raise InputError(
            f"Give either {spelt('events=', '--event')}, or a search with at least "
            f"{spelt('start=', '--start')} and {spelt('min_magnitude=', '--min-magnitude')}."
        )
    if query.start and query.end and query.end < query.start:
        raise InputError("The search ends before it starts. Exchange the two dates.")


def _refuse(provider: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            flag = "--" + name.removesuffix("_km").replace("_", "-")
            raise InputError(
                f"{spelt(f'{name}=', flag)} has no effect for {provider}. Leave it out."
            )
