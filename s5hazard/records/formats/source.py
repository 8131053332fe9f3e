"""A file being read, and what all the readers of its samples and headers share."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np

from s5hazard.core.arrays import FloatArray
from s5hazard.core.caller import spelt
from s5hazard.core.errors import InputError
from s5hazard.core.limits import MOST_SAMPLES
from s5hazard.core.text import decode
from s5hazard.core.units import ACCELERATION_IN_CM_S2, VELOCITY_IN_CM_S, unit_named
from s5hazard.motion.measures import checked_samples, integrate
from s5hazard.records.metadata import Metadata, is_magnitude, is_unset_clock, without_placeholders
from s5hazard.records.trace import DEAD, Channel, Trace, orientation

# Why a file gives no trace. "other" is a known kind of file that holds no accelerogram.
SkipKind = Literal["damaged", "unknown", "incomplete", "duplicate", "other"]

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_EVEN_STEP_S = 0.005
_PEAK_TOLERANCE = 0.02
_ROW_OF_NUMBERS = re.compile(r"\s*[-+.\d][-+.\deE\s]*")
_MOST_SPARE_LINES = 5  # UNAM's files have two


class UnreadableFileError(InputError):
    def __init__(self, path: str, reason: str, kind: SkipKind = "damaged") -> None:
        super().__init__(f"{path}: {reason}")
        self.reason, self.kind = reason, kind


@dataclass(frozen=True, eq=False)
class Source:
    """A file's content. `units`, `dt_s` and `stations` are used only if it states none."""

    path: str
    content: bytes
    units: str | None = None
    dt_s: float | None = None
    stations: Sequence[Any] = ()  # StationXML as bytes, or ObsPy inventories
    used: set[str] = field(default_factory=set)  # which of those three the reading relied on
    doubts: list[str] = field(default_factory=list)  # which go with each of its traces

    @cached_property
    def lines(self) -> list[str]:
        return decode(self.content, Path(self.path), quietly=True).lstrip("\n").split("\n")

    def fault(self, reason: str, kind: SkipKind = "damaged") -> UnreadableFileError:
        return UnreadableFileError(self.path, reason, kind)

    def check_length(self, samples: int) -> None:
        if samples > MOST_SAMPLES:
            raise self.fault(f"it has over {MOST_SAMPLES:,} samples. Cut it to the event.")

    def not_an_accelerogram(self, what: str) -> UnreadableFileError:
        return self.fault(f"it holds {what}, not an accelerogram.", "other")

    def header(self, first: int, end: int) -> "Header":
        return Header(self, "\n".join(self.lines[first:end]), first + 1)

    def block_starts(self, pattern: str) -> list[int]:
        """The lines at which the file's channels begin."""
        starts = re.compile(pattern, re.IGNORECASE).match
        return [index for index, line in enumerate(self.lines) if starts(line)]

    def fixed_width(
        self, first: int, count: int, per_line: int, width: int, indent: int = 0
    ) -> FloatArray:
        """`count` numbers in columns, which may touch, from the line with this index on."""
        self.check_length(count)
        end = first + -(-count // per_line)
        lines, span = [each[indent:] for each in self.lines[first:end]], per_line * width
        text = "".join([line[:span].ljust(span) for line in lines])[: count * width]
        text = text[: -(-len(text.rstrip()) // width) * width]
        # A file that stops inside its last number would otherwise give a shorter, wrong one.
        whole = not lines or len(lines[-1].rstrip()) % width == 0
        try:
            values = np.frombuffer(text.encode("ascii"), f"S{width}").astype(float)
        except ValueError:
            values = np.array([np.nan])
        if not np.isfinite(values).all() or not whole:
            cells = (
                [line[at : at + width] for at in range(0, len(line[:span].rstrip()), width)]
                for line in lines
            )
            raise self._bad_number(first, list(cells), count)
        return self._counted(values, count, first)

    def require_end(self, first: int, count: int, per_line: int) -> None:
        """Refuse a file whose rows of numbers run on past the count in its header."""
        end = first + -(-count // per_line)
        after = self.lines[end : end + _MOST_SPARE_LINES + 1]
        if len(after) > _MOST_SPARE_LINES and all(map(_ROW_OF_NUMBERS.fullmatch, after)):
            raise self.fault(
                f"at line {end + 1} its values run on past the {count} that its header gives. "
                "Fetch it again."
            )

    def free_format(self, first: int, count: int, end: int | None = None) -> FloatArray:
        """`count` numbers between blanks; a sign also starts a new one."""
        self.check_length(count)
        text = " ".join(self.lines[first:end])
        if not text.strip():
            return self._counted(np.array([]), count, first)
        for attempt in range(2):
            if attempt:
                text = re.sub(r"(?<=[\d.])(?=[-+])", " ", text)
            try:
                values = _numbers_in(text)
            except ValueError:
                continue
            if np.isfinite(values).all():
                return self._counted(values, count, first)
        rows = [re.sub(r"(?<=[\d.])(?=[-+])", " ", line).split() for line in self.lines[first:end]]
        raise self._bad_number(first, rows, count)

    def _counted(self, values: FloatArray, count: int, first: int) -> FloatArray:
        if values.size != count:
            raise self.fault(
                f"from line {first + 1} it has {values.size} values, where its header says "
                f"{count}. Fetch it again."
            )
        return values

    def _bad_number(self, first: int, rows: list[list[str]], count: int) -> UnreadableFileError:
        for line, cells in enumerate(rows, first + 1):
            for cell in cells:
                if not re.fullmatch(NUMBER, cell.strip()):
                    return self.fault(
                        f"line {line} has {cell.strip()[:30]!r} for a number. Mend it, or fetch it "
                        "again."
                    )
        return self.fault(
            f"from line {first + 1} it lacks some of its {count} values. Fetch it again."
        )

    def stated_units(self, own: str | None = None) -> str:
        """The file's own unit, or else the user's. Never a guess."""
        if own:
            return own
        # Such files carry no sign of what they hold but their name.
        if self.units in ACCELERATION_IN_CM_S2 and re.search(
            r"(?i)[._-](vel|dis|disp|dsp)([._-]|$)", Path(self.path).name
        ):
            raise self.not_an_accelerogram("velocity or displacement, by its name")
        if self.units is None:
            raise self.fault(
                f"it does not state its unit. Give {spelt('units=', '--units')} (g, m/s2 or "
                "cm/s2), or a units column in the metadata.",
                "incomplete",
            )
        self.used.add("units")
        return self.units

    def trace(
        self,
        samples: FloatArray,
        dt_s: float,
        unit: str,
        label: str,
        metadata: Metadata,
        *,
        times_s: FloatArray | None = None,
        stated_peak: float | None = None,
        peak_rounding: float = 0.0,
        history: Sequence[str] = (),
        defects: Sequence[str] = (),
        doubts: Sequence[str] = (),
        **channel: Any,
    ) -> Trace:
        """A checked trace in cm/s2. The header's peak is in `unit`, as the samples are."""
        self.check_length(samples.size)
        try:
            samples = checked_samples(samples, dt_s)
        except InputError as error:
            raise self.fault(str(error)) from None
        name = unit_named(unit)
        if name is None:
            raise self.fault(f"its unit, {unit!r}, is not known. Convert it to g, m/s2 or cm/s2.")
        scale = {**ACCELERATION_IN_CM_S2, **VELOCITY_IN_CM_S}[name]
        accel, steps, faults = samples * scale, [*history, f"read in {name}"], list(defects)
        if name in VELOCITY_IN_CM_S:
            accel = np.gradient(accel, dt_s)
            steps.append("differentiated")
        if stated_peak is not None:
            stated_peak = abs(stated_peak) * scale
            faults += _peak_mismatch(accel, stated_peak, peak_rounding * scale)
        if times_s is not None and np.ptp(np.diff(times_s)) < 1e-6 < times_s[1] - times_s[0]:
            dt_s = round(float(times_s[1] - times_s[0]), 6)
        elif times_s is not None:
            accel = self._evenly_sampled(times_s, accel)
            dt_s = _EVEN_STEP_S
            steps.append(f"resampled from uneven times to {dt_s:g} s")
        vertical, azimuth_deg = orientation(label)
        if is_unset_clock(channel.get("start_time")):
            channel["start_time"] = None
        described = Channel(
            **{"vertical": vertical, "azimuth_deg": azimuth_deg, **channel},
            dt_s=dt_s,
            label=label.strip(),
            metadata=without_placeholders(metadata),
            source=self.path,
            stated_peak_cm_s2=stated_peak,
            history=tuple(steps),
            defects=(*faults, *_implausible(accel)),
            doubts=tuple(dict.fromkeys([*self.doubts, *doubts])),
        )
        return Trace(accel, described)

    def _evenly_sampled(self, times_s: FloatArray, accel: FloatArray) -> FloatArray:
        """The mean over each step, which keeps the velocity and does not alias."""
        ordered = np.maximum.accumulate(times_s)
        if (ordered - times_s).max() > 0.05 or not 0 < ordered[-1] - ordered[0] < 3600:
            raise self.fault("its times do not run forwards. Fetch it again.")
        fine_s = np.arange(ordered[0], ordered[-1], _EVEN_STEP_S / 10)
        velocity = integrate(np.interp(fine_s, ordered, accel), _EVEN_STEP_S / 10)
        return np.diff(velocity[::10]) / _EVEN_STEP_S


def _numbers_in(text: str) -> FloatArray:
    if not any(mark in text for mark in ".eE"):  # counts, which are far quicker to read as such
        with contextlib.suppress(ValueError):
            return np.loadtxt([text], np.int64, comments=None, ndmin=1).astype(float)
    return np.loadtxt([text], comments=None, ndmin=1)


def _peak_mismatch(accel: FloatArray, stated: float, rounding: float) -> list[str]:
    """Check the header's peak, which some formats state about the mean and some about zero."""
    peaks = [float(np.abs(accel - zero).max()) for zero in (0.0, accel.mean())]
    if any(abs(peak - stated) <= _PEAK_TOLERANCE * stated + rounding for peak in peaks):
        return []
    return [f"its peak is {peaks[1]:.4g} cm/s2, over 2% from its header's {stated:.4g}"]


def _implausible(accel: FloatArray) -> list[str]:
    if not np.ptp(accel):
        return [DEAD]
    peak_g = np.abs(accel - accel.mean()).max() / ACCELERATION_IN_CM_S2["g"]
    return [f"its peak is {peak_g:.3g} g, over 5 g: check its unit"] if peak_g > 5 else []


@dataclass(frozen=True)
class Header:
    """Text in which values are found by pattern, in any case."""

    source: Source
    text: str
    first_line: int

    def search(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern, self.text, re.IGNORECASE | re.MULTILINE)

    def need(self, pattern: str, what: str) -> re.Match[str]:
        if found := self.search(pattern):
            return found
        raise self.source.fault(
            f"the header at line {self.first_line} lacks {what}. Fetch it again."
        )

    def dated(self, before: str, pattern: str) -> re.Match[str] | None:
        """Find a date after its label. One that is there in another form is a doubt."""
        found = self.search(before + pattern)
        if not found and (text := self.word(before + r"(.*[1-9].*)")):
            self.source.doubts.append(unread_date(text))
        return found

    def word(self, pattern: str) -> str | None:
        found = self.search(pattern)
        return (found[1].strip() or None) if found else None

    def number(self, before: str) -> float | None:
        """The number that follows a pattern on its line."""
        found = self.word(rf"{before}[ \t]*({NUMBER})")
        return None if found is None else float(found)

    def need_number(self, before: str, what: str) -> float:
        return float(self.need(rf"{before}[ \t]*({NUMBER})", what)[1])

    def position(self, before: str) -> tuple[float | None, float | None]:
        """Longitude and latitude, from a form such as `34.2N, 116.8W`."""
        found = self.search(rf"{before}([\d.]+) *([NS])[ ,-]*([\d.]+) *([EW])")
        if not found:
            return None, None
        return signed(float(found[3]), found[4]), signed(float(found[1]), found[2])


def unread_date(text: str) -> str:
    return f"its header's date {text[:40]!r} cannot be read: give event_time in a metadata table"


def names_a_structure(place: str | None) -> bool:
    """Whether a sensor's place, as a header words it, is in a building or on a bridge or a dam."""
    words = "floor|roof|basement|store?y|wall|column|building|bldg|deck|pier|bent|"
    return bool(re.search(rf"(?i)\b({words}tower|abutment|crest|span)s?\b|level \w", place or ""))


def signed(degrees: float, side: str) -> float:
    return -degrees if side.upper() in "SW" else degrees


def utc(*parts: str | float, ahead_h: float = 0) -> datetime:
    """Make a UTC time from year to seconds, as read on a clock that is `ahead_h` ahead."""
    year, month, day, hour, minute = (int(float(part)) for part in parts[:5])
    if year < 100:  # the first strong-motion record is of 1933
        year += 1900 if year >= 33 else 2000
    into_day = timedelta(hours=hour - ahead_h, minutes=minute, seconds=float(parts[5]))
    return datetime(year, month, day, tzinfo=UTC) + into_day


def period_of(frequency_hz: float | None) -> float | None:
    return 1 / frequency_hz if frequency_hz and frequency_hz > 0 else None


def best_magnitude(by_type: dict[str, float | None]) -> dict[str, Any]:
    """Return the first magnitude that is known, with its type."""
    for kind, value in by_type.items():
        if is_magnitude(value):
            return {"magnitude": value, "magnitude_type": kind}
    return {}
