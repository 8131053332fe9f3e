"""The Engineering Strong-Motion database: a zip of its ASCII files for each event."""

import functools
import hashlib
import io
import os
import re
import string
import zipfile
import zlib
from collections.abc import Iterator, Mapping

import requests

from s5hazard.core.errors import InputError
from s5hazard.records.metadata import printable
from s5hazard.records.services.service import (
    TIMEOUT_S,
    Part,
    PassingError,
    Query,
    ServiceError,
    retried,
    token_for,
)
from s5hazard.records.terms import HEADER_BYTES, terms_in

ADDRESS, TOKEN = "https://esm-db.eu", "S5HAZARD_ESM_TOKEN"
SERVER = "S5HAZARD_ESM_SERVER"
_LONGEST_PREFIX = 2


class _TooLargeError(ServiceError):
    pass


class RefusedError(InputError):
    """The data are restricted, or the token is no longer valid."""


def default_address() -> str:
    return os.environ.get(SERVER, "").strip() or ADDRESS


class Esm:
    def __init__(self, query: Query, address: str, *, processed: bool) -> None:
        self.addresses: tuple[str, ...] = (address.rstrip("/"),)
        self._query, self._kind = query, "MP" if processed else "CV"
        self._token = token_for(address, TOKEN)

    def event_ids(self) -> list[str]:
        if self._query.events:
            return list(self._query.events)
        search = self._query.search() | {"format": "text"}
        body = retried(lambda: self._ask("fdsnws/event/1/query", search, None))
        if not body:
            return []
        heading, *rows = (e.split("|") for e in body.decode(errors="replace").strip().splitlines())
        names = [each.strip("# ").lower() for each in heading]
        try:
            own, size = (
                next(at for at, name in enumerate(names) if name in spellings)
                for spellings in (("ev_id", "eventid"), ("mag_value", "magnitude"))
            )
            return [
                row[own].strip()
                for row in rows
                if self._query.takes(float(row[size]) if row[size].strip() else None)
            ]
        except (IndexError, StopIteration, ValueError):
            raise ServiceError(f"its list of events cannot be read: {self._shown(body)}") from None

    def flatfile(self, least_magnitude: float, farthest_km: float) -> bytes:
        """Return the table of its records that were processed by hand, with their spectra."""
        asked = {
            "min-magnitude": f"{least_magnitude:g}",
            "max-epicentral-distance": f"{farthest_km:g}",
            "processing-type": self._kind,
            "spectra": "SA",
            "output-format": "csv",
        }
        if not (body := retried(lambda: self._ask("esmws/flatfile/1/query", asked, self._token))):
            raise ServiceError("the reply is empty")
        return body

    def parts(self, event_id: str) -> Iterator[Part]:
        choice = f"{self._query.networks} {self._query.stations} {bool(self._token)}"
        name = f"{self._kind}_{hashlib.sha256(choice.encode()).hexdigest()[:6]}.zip"
        yield Part(name, functools.partial(self._records, event_id, self._query.stations))

    def licences(self, content: bytes) -> list[tuple[str, str, str]]:
        found = []
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.namelist():
                with archive.open(member) as file:
                    licence, citation = terms_in(file.read(HEADER_BYTES)).values()
                found.append((member, licence or "not stated", citation or "not stated"))
        return found

    def _records(self, event_id: str, stations: str) -> bytes | None:
        """A request that is too large is split by the stations' first letters."""
        try:
            return retried(lambda: self._zip(event_id, stations))
        except _TooLargeError:
            if "," in stations:
                halves = stations.split(",")
            elif re.fullmatch(rf"\w{{0,{_LONGEST_PREFIX - 1}}}\*", stations):
                halves = [f"{stations[:-1]}{e}*" for e in string.digits + string.ascii_uppercase]
            else:
                raise
        return _merged([e for own in halves if (e := self._records(event_id, own))])

    def _zip(self, event_id: str, stations: str) -> bytes | None:
        asked = {"eventid": event_id, "network": self._query.networks, "station": stations}
        kinds = {"format": "ascii", "processing-type": self._kind, "data-type": "ACC"}
        given = {key: value for key, value in asked.items() if value != "*"}
        body = self._ask("esmws/eventdata/1/query", given | kinds, self._token)
        if not body:
            return None
        if not body.startswith(b"PK"):
            raise ServiceError(f"the reply is no zip: {self._shown(body)}")
        try:
            with zipfile.ZipFile(io.BytesIO(body)) as archive:
                if archive.testzip() is None:
                    return body if archive.namelist() else None
        except (EOFError, zipfile.BadZipFile, zlib.error):
            pass
        raise PassingError("its zip is cut short or damaged")

    def _ask(self, path: str, query: Mapping[str, object], token: str | None) -> bytes:
        try:
            reply = requests.request(
                "POST" if token else "GET",
                f"{self.addresses[0]}/{path}",
                params={key: str(value) for key, value in query.items()},
                files={"message": ("token", token)} if token else None,
                timeout=TIMEOUT_S,
                allow_redirects=not token,  # a redirect could take the token elsewhere
            )
        except requests.RequestException as error:
            raise PassingError(f"no whole reply came ({type(error).__name__})") from None
        status = reply.status_code
        if status in (200, 204, 404):
            return bytes(reply.content) if status == 200 else b""
        reason = f"status {status}: {self._shown(reply.content)}"
        if status in (401, 403):
            remedy = "Get a new token for" if token else "For restricted data, put a token in"
            raise RefusedError(f"{self.addresses[0]} refuses, with {reason}. {remedy} {TOKEN}.")
        if status == 429 or status >= 500:
            wait = reply.headers.get("Retry-After", "")
            raise PassingError(reason, float(wait) if wait.isdecimal() else 0)
        raise (_TooLargeError if status == 413 else ServiceError)(reason)

    def _shown(self, body: bytes) -> str:
        text = body.decode(errors="replace")
        for line in filter(None, map(str.strip, (self._token or "").splitlines())):
            text = text.replace(line, "[token]")
        return repr(printable(text[:200]).strip())


def _merged(zips: list[bytes]) -> bytes | None:
    merged = io.BytesIO()
    with zipfile.ZipFile(merged, "w", zipfile.ZIP_DEFLATED) as whole:
        for content in zips:
            with zipfile.ZipFile(io.BytesIO(content)) as part:
                for name in sorted(set(part.namelist()) - set(whole.namelist())):
                    whole.writestr(name, part.read(name))
    return merged.getvalue() if zips else None
