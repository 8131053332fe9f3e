"""Downloading a dataset's pinned files. Nothing else in the product uses the network."""

import logging
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

import pooch
import requests

from s5hazard.core.errors import InputError
from s5hazard.core.phrases import join, phrase
from s5hazard.datasets.copies import Contents
from s5hazard.datasets.registry import Dataset, Edition, PinnedFile, folder_address, get_command

SILENCE_S = 20.0  # after which a server counts as not answering
LONGEST_FILE_S = 600.0


class DownloadError(InputError):
    """A download failed, and nothing was kept. The message says why, and what to do."""


class _Unreachable(DownloadError):
    """Every copy is on one host, so the next would fare no better."""


def download(dataset: Dataset, announce: Callable[[str], None]) -> tuple[Edition, Contents]:
    """The first edition that arrives whole. `announce` is told each address before it is used."""
    faults = []
    for edition in (each for each in dataset.editions if each.is_downloaded):
        for origin in edition.origins:
            announce(
                phrase(
                    "Downloading {name} from {address}",
                    name=dataset.name,
                    address=folder_address(*origin),
                )
            )
        try:
            return edition, {each.name: _fetch(edition, each) for each in edition.files}
        except DownloadError as error:
            faults.append(error.message)
            if isinstance(error, _Unreachable):
                break
    remedy = phrase(
        "Nothing was changed. Try again later, or get a copy on another machine and run {command}.",
        command=get_command(dataset.name, from_a_copy=True),
    )
    raise DownloadError(join(" ", [*faults, remedy]))


def _fetch(edition: Edition, file: PinnedFile) -> bytes:
    address = edition.address(file)
    cut = phrase("{address}: the download was cut short.", address=address)
    altered = phrase(
        "{address}: the file is not the one expected, for its checksum differs.", address=address
    )

    def bounded_download(url: str, path: str, _: object) -> None:
        with Path(path).open("wb") as output:
            bounded = _Bounded(output, file.size_bytes, too_long=altered, too_slow=cut)
            pooch.HTTPDownloader(timeout=SILENCE_S, chunk_size=16384)(url, bounded, None)
            if output.tell() < file.size_bytes:
                raise DownloadError(cut)

    pooch.get_logger().setLevel(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder:
        try:
            path = pooch.retrieve(
                address, f"sha256:{file.sha256}", file.name, folder, downloader=bounded_download
            )
        except DownloadError:
            raise
        except requests.HTTPError as error:
            status = error.response.status_code if error.response is not None else ""
            raise DownloadError(
                phrase("{address}: the server answered {status}.", address=address, status=status)
            ) from None
        except requests.exceptions.ChunkedEncodingError:
            raise DownloadError(cut) from None
        except requests.RequestException:
            raise _Unreachable(
                phrase(
                    "{address}: there is no answer. Check the network, and any proxy.",
                    address=address,
                )
            ) from None
        except ValueError:  # how pooch says that the checksum differs
            raise DownloadError(altered) from None
        return Path(path).read_bytes()


class _Bounded:
    """A file that a server can neither fill without end nor keep open for ever."""

    def __init__(self, file: BinaryIO, most_bytes: int, *, too_long: str, too_slow: str) -> None:
        self.file, self.most_bytes, self.too_long, self.too_slow = (
            file,
            most_bytes,
            too_long,
            too_slow,
        )
        self.deadline = time.monotonic() + LONGEST_FILE_S

    def write(self, chunk: bytes) -> None:
        if self.file.tell() + len(chunk) > self.most_bytes:
            raise DownloadError(self.too_long)
        if time.monotonic() > self.deadline:
            raise DownloadError(self.too_slow)
        self.file.write(chunk)

    def flush(self) -> None:
        self.file.flush()
