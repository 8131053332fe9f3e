"""What is asked of a service, and how a request that fails is tried again."""

import ipaddress
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Protocol, TypeVar
from urllib.parse import urlsplit

from s5hazard.core.errors import InputError

TIMEOUT_S = 120
PAUSES_S = (1.0, 4.0, 15.0)
_LONGEST_PAUSE_S = 120.0
_Reply = TypeVar("_Reply")


class ServiceError(Exception):
    """A request has failed, and the others can go on."""


class PassingError(ServiceError):
    """The same request may succeed later."""

    def __init__(self, reason: str, wait_s: float = 0) -> None:
        super().__init__(reason)
        self.wait_s = wait_s


@dataclass(frozen=True, kw_only=True)
class Query:
    events: tuple[str, ...] = ()  # their ids, or none for a search
    start: datetime | None = None
    end: datetime | None = None
    box: tuple[float, float, float, float] | None = None  # west, south, east, north
    min_magnitude: float | None = None
    max_magnitude: float | None = None
    networks: str = "*"
    stations: str = "*"

    def search(self) -> dict[str, object]:
        """Return the parameters of an FDSN event service."""
        corners = ("minlongitude", "minlatitude", "maxlongitude", "maxlatitude")
        given = {
            "starttime": self.start and f"{self.start:%Y-%m-%dT%H:%M:%S}",
            "endtime": self.end and f"{self.end:%Y-%m-%dT%H:%M:%S}",
            "minmagnitude": self.min_magnitude,
            "maxmagnitude": self.max_magnitude,
            **dict(zip(corners, self.box or (), strict=False)),
        }
        return {key: value for key, value in given.items() if value is not None}

    def takes(self, magnitude: float | None) -> bool:
        """A service may match any of an event's magnitudes, so its own is checked again."""
        low, high = self.min_magnitude or -9, self.max_magnitude or 99
        return magnitude is None or low <= magnitude <= high


@dataclass(frozen=True)
class Part:
    """One file of an event's folder. `fetch` returns None if the service has nothing."""

    name: str
    fetch: Callable[[], bytes | None]


class Service(Protocol):
    addresses: tuple[str, ...]

    def event_ids(self) -> list[str]: ...

    def parts(self, event_id: str) -> Iterator[Part]: ...

    def licences(self, content: bytes) -> list[tuple[str, str, str]]:
        """Return the record, licence and citation of all that a fetched file covers."""


def retried(request: Callable[[], _Reply]) -> _Reply:
    for pause_s in PAUSES_S:
        try:
            return request()
        except PassingError as error:
            time.sleep(min(max(pause_s, error.wait_s), _LONGEST_PAUSE_S))
    return request()


def token_for(address: str, variable: str) -> str | None:
    """Return the token in an environment variable, unless it would travel unencrypted."""
    token, parts = os.environ.get(variable, "").strip(), urlsplit(address)
    if token and parts.scheme != "https" and not _is_loopback(parts.hostname or ""):
        raise InputError(f"{address} is not encrypted, so it gets no token. Unset {variable}.")
    return token or None


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
