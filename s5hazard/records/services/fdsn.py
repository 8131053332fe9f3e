"""Any provider of FDSN's services, through ObsPy: QuakeML, StationXML and miniSEED."""

import functools
import io
import math
import warnings
from collections.abc import Iterator
from typing import Any

import obspy
from obspy.clients.fdsn import Client, header

from s5hazard.core.errors import InputError, choices_hint
from s5hazard.core.files import file_name
from s5hazard.core.geodesy import EARTH_RADIUS_KM
from s5hazard.core.nested import check_xml
from s5hazard.records.catalogue import event_name
from s5hazard.records.formats import seismic
from s5hazard.records.formats.source import Source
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

TOKEN = "S5HAZARD_EIDA_TOKEN"
_BEFORE_S, _AFTER_S = 60, 300  # of the origin
_LASTING = (
    header.FDSNBadRequestException,
    header.FDSNRequestTooLargeException,
    header.FDSNNotImplementedException,
)
_REFUSED = (header.FDSNForbiddenException, header.FDSNUnauthorizedException)


class RestrictedError(ServiceError):
    pass


def address_of(provider: str) -> str:
    if provider.startswith(("http://", "https://")):
        return provider.rstrip("/")
    if provider.upper() not in header.URL_MAPPINGS:
        hint = choices_hint(provider.upper(), ["ESM", *header.URL_MAPPINGS])
        raise InputError(f"Unknown provider {provider!r}. {hint}")
    return str(header.URL_MAPPINGS[provider.upper()])


class Fdsn:
    def __init__(
        self, query: Query, provider: str, event_provider: str, *, channels: str, reach_km: float
    ) -> None:
        self._data, self._catalogue = address_of(provider), address_of(event_provider)
        self.addresses = tuple(dict.fromkeys((self._catalogue, self._data)))
        self._query, self._channels, self._reach_km = query, channels, reach_km
        self._token = token_for(self._data, TOKEN)
        self._events: dict[str, Any] = {}
        self._clients: dict[tuple[str, bool], Any] = {}

    def event_ids(self) -> list[str]:
        if self._query.events:
            return list(self._query.events)
        body = self._ask(self._catalogue, "get_events", **self._query.search())
        for event in _parsed(obspy.read_events, body, "QUAKEML") if body else ():
            size = event.preferred_magnitude() or next(iter(event.magnitudes), None)
            if self._query.takes(size and size.mag):
                self._events[event_name(str(event.resource_id))] = event
        return list(self._events)

    def parts(self, event_id: str) -> Iterator[Part]:
        if event_id not in self._events:
            body = self._ask(self._catalogue, "get_events", eventid=event_id)
            found = _parsed(obspy.read_events, body, "QUAKEML") if body else ()
            if not found:
                raise ServiceError("the provider knows no such event")
            self._events[event_id] = found[0]
        event = self._events[event_id]
        origin = event.preferred_origin() or next(iter(event.origins), None)
        if origin is None:
            raise ServiceError("it has no origin")
        yield Part("event.xml", lambda: _written(obspy.Catalog([event]), "QUAKEML"))
        span = {"starttime": origin.time - _BEFORE_S, "endtime": origin.time + _AFTER_S}
        body = self._ask(
            self._data,
            "get_stations",
            network=self._query.networks,
            station=self._query.stations,
            channel=self._channels,
            latitude=origin.latitude,
            longitude=origin.longitude,
            maxradius=math.degrees(self._reach_km / EARTH_RADIUS_KM),
            level="station",
            **span,
        )
        networks = _parsed(obspy.read_inventory, body, "STATIONXML") if body else ()
        for network, station in sorted({(e.code, own.code) for e in networks for own in e}):
            codes = {"network": network, "station": station, "channel": self._channels, **span}
            stem = f"{network}.{station}.{self._channels.replace('?', 'x').replace('*', 'X')}"
            describe = functools.partial(self._ask, self._data, "get_stations", level="response")
            yield Part(file_name(f"{stem}.xml"), functools.partial(describe, **codes))
            yield Part(file_name(f"{stem}.mseed"), functools.partial(self._waveforms, codes))

    def licences(self, content: bytes) -> list[tuple[str, str, str]]:
        """FDSN states no licence, but says whether the data are open, and the network's DOI."""
        if b"FDSNStationXML" not in content[:2000]:
            return []
        return [
            (
                f"{network.code}.{station.code}",
                "access is "
                + (station.restricted_status or network.restricted_status or "unknown"),
                "; ".join(network.identifiers) or f"the network {network.code}",
            )
            for network in _parsed(obspy.read_inventory, content, "STATIONXML")
            for station in network
        ]

    def _waveforms(self, codes: dict[str, Any]) -> bytes | None:
        def whole() -> bytes | None:
            body = self._once(self._data, "get_waveforms", location="*", **codes)
            try:
                if body:
                    seismic.stream_in(Source("the reply", body))
            except InputError:
                raise PassingError("its miniSEED is cut short or damaged") from None
            return body

        return retried(whole)

    def _ask(self, address: str, method: str, **query: Any) -> bytes | None:
        return retried(lambda: self._once(address, method, **query))

    def _once(self, address: str, method: str, **query: Any) -> bytes | None:
        body, token = io.BytesIO(), self._token if method == "get_waveforms" else None
        try:
            if (key := (address, bool(token))) not in self._clients:
                # Only a token needs the list of services, which costs three more requests.
                self._clients[key] = Client(
                    address, timeout=TIMEOUT_S, eida_token=token, _discover_services=bool(token)
                )
            getattr(self._clients[key], method)(filename=body, **query)
        except header.FDSNNoDataException:
            return None
        except _REFUSED:
            raise RestrictedError(f"access is refused: put a valid token in {TOKEN}") from None
        except Exception as error:  # ObsPy passes on whatever its sockets raise
            # With a token, the message might repeat it.
            reason = (
                type(error).__name__ if token else printable(" ".join(str(error).split())[:200])
            )
            raise (ServiceError if isinstance(error, _LASTING) else PassingError)(reason) from None
        return body.getvalue() or None


def _parsed(read: Any, body: bytes, kind: str) -> Any:
    try:
        check_xml(body, "the reply")
        with warnings.catch_warnings(action="ignore"):
            return read(io.BytesIO(body), format=kind)
    except Exception:  # ObsPy raises whatever the broken element causes
        raise ServiceError(f"the reply is not valid {kind}") from None


def _written(content: Any, kind: str) -> bytes:
    file = io.BytesIO()
    content.write(file, format=kind)
    return file.getvalue()
